import { readFiles } from '#site/build/files.ts';
import { expect, test } from './book.ts';
import { newInScripts, newInStyles } from './compatibility.ts';

/** What dist/ may use though one of the oldest browsers lacks it, and why that is harmless. */
const IN_SCRIPTS = {
  'CodeMirror tests for it first': [
    ...['EditContext', 'getTextFormats', 'updateCharacterBounds', 'updateSelectionBounds', 'updateText'],
    ...['getComposedRanges', 'isInputPending'],
  ],
  'xterm.js tests for it first': ['requestIdleCallback', 'cancelIdleCallback'],
  'Pagefind tests for it first': ['Intl.Segmenter', 'Error.captureStackTrace'],
  'It is reached only through `CSS.highlights?.`': ['Highlight'],
};
const IN_STYLES = {
  'fallbacks.css stands in': [
    ...['round()', '.cell:has', '.machine:has', '.code-editor:has', '.file-picker:has', '.poke-map:has'],
    ...['.instrument:has', 'starlight-theme-select:has', 'contain-intrinsic-width'],
  ],
  'A second cue is lost': [':highlight', '.diagram:has', '.experiment:has', '.path-lane:has', '.timeline:has'],
  'Things are spaced or aligned less well': [
    ...['grid-template-rows: subgrid', 'lh', 'rx', 'scrollbar-width', 'text-autospace', 'text-size-adjust'],
    ...['.playground:has', '.code-footer:has', '.code-margin:has', '.sl-markdown-content:has'],
    '-webkit-user-drag',
  ],
  'Without scripts dead controls show, and with them all the notes of a diagram': ['@media (scripting)'],
  'It is the old one, in `clip`': ['rect()'],
  'It is for print': [
    ...['.with-gutter:has', ':details-content', 'content-visibility', 'break-after: avoid', 'orphans', 'widows'],
    'print-color-adjust: exact',
  ],
  'The build adds it with a prefix': ['solid', 'dashed', 'dotted', 'double', 'wavy'].map(
    (style) => `text-decoration: ${style}`,
  ),
};
/** Pagefind writes interfaces of its own that no page loads. */
const UNUSED = /^pagefind\/pagefind-.*(ui|highlight)\./;

function built(ending: 'js' | 'css', tag: RegExp): Map<string, string> {
  const inline = [...readFiles('dist', /\.html$/)].flatMap(([page, html]) =>
    Array.from(html.matchAll(tag), ([, text]) => [text, page] as const),
  );
  const files = [...readFiles('dist', new RegExp(`\\.${ending}$`))].filter(([file]) => !UNUSED.test(file));
  return new Map([
    ...files,
    ...Array.from(new Map(inline), ([text, page], index) => [`${page} ${index}`, text] as const),
  ]);
}

const unexcused = (found: Map<string, string>, excuses: object) =>
  Object.fromEntries([...found].filter(([name]) => !Object.values(excuses).flat().includes(name)));

test('no script, worker or style needs more than the oldest supported browsers have', () => {
  expect
    .soft(unexcused(newInScripts(built('js', /<script(?![^>]*json)[^>]*>(.*?)<\/script>/gs)), IN_SCRIPTS))
    .toEqual({});
  expect(unexcused(newInStyles(built('css', /<style[^>]*>(.*?)<\/style>/gs)), IN_STYLES)).toEqual({});
});

test('that check knows a newer feature from a guarded or an old one', () => {
  const script = `Object.groupBy(a); a.union(b); a.values().map(f); new Highlight(); AbortSignal.any([]); /a/v;
    a.toSorted(); a.showPopover?.(); Object.values(a).map(f); ({ difference() {} }).difference();`;
  expect([...newInScripts(new Map([['a.js', script]])).keys()].sort()).toEqual(
    ['Object.groupBy', 'union', 'Iterator.map', 'Highlight', 'AbortSignal.any', '/a/v'].sort(),
  );
  const style = `.a:has(b) { color: light-dark(red, blue); height: 2lh; display: grid; b { field-sizing: content } }
    @starting-style {} @supports (top: round(1px)) { a { top: round(1px) } }`;
  expect([...newInStyles(new Map([['a.css', style]])).keys()].sort()).toEqual(
    ['.a:has', 'light-dark()', 'lh', 'nesting', 'field-sizing', '@starting-style'].sort(),
  );
});

test('an older browser is told so, in the page’s language', async ({ page }) => {
  await page.goto('xv6/');
  await expect(page.getByRole('alert')).toHaveCount(0);
  await page.addInitScript(() => delete window.DecompressionStream);
  await page.reload();
  await expect(page.getByRole('alert')).toContainText('needs Safari 16.4, Chrome or Edge 111, Firefox 115');
  await page.goto('zh-cn/xv6/');
  await expect(page.getByRole('alert')).toContainText('这个浏览器版本太旧');
});
