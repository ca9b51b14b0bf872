import type { AstroIntegration } from 'astro';
import { defineStrings } from '../i18n/language.ts';

/** The oldest browsers that the book is built for. tests/browser/oldest-browsers.spec.ts holds dist/ to them. */
export const OLDEST = { safari: '16.4', chrome: '111', firefox: '115' };

export const TARGETS = [...Object.entries(OLDEST).map(([name, version]) => name + version), `ios${OLDEST.safari}`];

/** Has scripts, workers and styles rewritten for those. Astro's own target is the newest, and no option changes it. */
export function browserTargets(): AstroIntegration {
  const build = { target: TARGETS, cssTarget: TARGETS };
  return {
    name: 'browser-targets',
    hooks: { 'astro:build:setup': ({ updateConfig }) => updateConfig({ build, environments: { client: { build } } }) },
  };
}

const { safari, chrome, firefox } = OLDEST;
const tooOld = defineStrings(
  `This browser is too old for this book, so pages may look wrong and listings may not run. It needs Safari ${safari}, Chrome or Edge ${chrome}, Firefox ${firefox}, or later.`,
  `这个浏览器版本太旧，页面可能显示不正常，代码也可能无法运行。本书需要 Safari ${safari}、Chrome 或 Edge ${chrome}、Firefox ${firefox} 或更新的版本。`,
);

/** What came with Safari 16.4, with Chrome 111 and with Firefox 115. */
const IS_NEW_ENOUGH =
  "window.DecompressionStream && CSS.supports('color', 'color-mix(in srgb, red, red)') && [].toSorted";
/** It can count on none of the book's styles. */
const NOTICE_STYLE = 'margin:1em;padding:0.75em 1em;border:2px solid #855600;background:#fff4d6;color:#201d19';

/** For the page's head. No tool rewrites it, so it keeps to what any browser can parse. */
export const TELL_OLD_BROWSERS = `if (!(${IS_NEW_ENOUGH})) addEventListener('DOMContentLoaded', function () {
  var notice = document.createElement('p'), main = document.querySelector('main');
  notice.setAttribute('role', 'alert');
  notice.style.cssText = '${NOTICE_STYLE}';
  notice.textContent = document.documentElement.lang === 'en' ? '${tooOld.en}' : '${tooOld['zh-cn']}';
  main.insertBefore(notice, main.firstChild);
})`;
