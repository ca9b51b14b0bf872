import { expect, skipWithout, test } from './book.ts';
import { click, openFirefox, openWebKit, type } from './webdriver.ts';

const [DOWN, END] = ['\ue015', '\ue010'];
const LISTING = '[data-listing=uartputc]';

for (const [name, open, needed] of [
  ['Firefox', openFirefox, ['firefox']],
  ['WebKit', openWebKit, ['webkit', 'xvfb']],
] as const) {
  test(`in ${name}, a listing is edited and run`, async ({ bookUrl }, { outputDir }) => {
    skipWithout(...needed);
    await using browser = await open(outputDir);
    const textOf = (selector) =>
      expect.poll(() => browser.evaluate(`document.querySelector('${selector}')?.textContent ?? ''`));
    await browser.goto(`${bookUrl}console-output/#listing-uartputc`);
    await textOf(`${LISTING} .gutter`).not.toBe('');
    await textOf('main > [role=alert]').toBe('');
    expect(await browser.evaluate("getComputedStyle(document.querySelector('header')).backgroundColor")).toMatch(
      /^rgb\(/,
    );

    await click(browser, `${LISTING} button`, 'Edit');
    await expect.poll(() => browser.evaluate('document.activeElement.className')).toContain('cm-content');
    await type(browser, `${DOWN.repeat(4)}${END} if (c == 's') c = '5';`);
    await textOf('.cm-content').toContain("acquire(&uart_tx_lock); if (c == 's') c = '5';");
    await click(browser, `${LISTING} .primary`, 'Run');
    await textOf(`${LISTING} .xterm-rows`).toMatch(/5tarting\sthe\s5hell/);
  });
}
