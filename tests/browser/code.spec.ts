import type { Locator, Page } from '@playwright/test';
import { faults } from './accessibility.ts';
import { expect, openListing, test } from './book.ts';

const open = async (page: Page, id = 'uartstart', chapter = 'console-output/') => {
  const listing = await openListing(page, chapter, id);
  const pane = listing.root.locator('.code-pane');
  await pane.scrollIntoViewIfNeeded();
  await pane.locator('.gutter').waitFor();
  return Object.assign(listing, {
    pane,
    card: pane.getByRole('dialog'),
    line: (text) => pane.locator('.cm-line', { hasText: text }),
  });
};

/** The place and colour of each character of some code, by line. */
const layoutOf = (code: Locator) =>
  code.locator('.line:visible, .cm-line').evaluateAll((lines) =>
    lines.map((line) => {
      const characters = [];
      for (const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT); texts.nextNode(); ) {
        const node = texts.currentNode as Text;
        for (const [index, text] of [...node.data].entries()) {
          const range = new Range();
          range.setStart(node, index);
          range.setEnd(node, index + 1);
          const { x, y, height } = range.getBoundingClientRect();
          characters.push({
            text,
            x,
            y: y + height / 2,
            colour: text.trim() && getComputedStyle(node.parentElement).color,
          });
        }
      }
      return characters;
    }),
  );

/** The point just after the `|` in a piece of code. */
async function pointAt(code: Locator, marked: string): Promise<[number, number]> {
  for (const line of await layoutOf(code)) {
    const start = line
      .map(({ text }) => text)
      .join('')
      .indexOf(marked.replace('|', ''));
    const character = line[start + marked.indexOf('|')];
    if (start >= 0) return [character.x + 2, character.y];
  }
  throw new Error(`No line holds ${marked}`);
}

async function lookUp(page: Page, code: Locator, marked: string) {
  const point = await pointAt(code, marked);
  await page.keyboard.down('ControlOrMeta');
  await page.mouse.click(...point);
  await page.keyboard.up('ControlOrMeta');
}

/** Holds back every script that the page has yet to load, until the function that it gives is called. */
async function holdScripts(page: Page) {
  const { promise, resolve } = Promise.withResolvers<void>();
  await page.route('**/*.js', (route) => promise.then(() => route.continue()));
  return resolve;
}

test('a click edits at that very place, moves nothing, and loses no key', async ({ page }) => {
  const { pane, editor, line } = await open(page);
  const before = await layoutOf(pane);
  const box = await pane.boundingBox();

  await page.mouse.move(...(await pointAt(pane, '|wakeup')));
  await page.mouse.down();
  await page.mouse.move(...(await pointAt(pane, 'wakeup|(')), { steps: 3 });
  await page.mouse.up();
  expect(await page.evaluate(() => String(getSelection()))).toBe('wakeup');
  await expect(pane.getByRole('textbox')).toHaveCount(0);

  const release = await holdScripts(page);
  await page.mouse.click(...(await pointAt(pane, 'THR, c|)')));
  await page.keyboard.type(' + (1x');
  await page.keyboard.press('Backspace');
  await page.keyboard.type(')');
  await expect(editor).toHaveCount(0);
  release();
  await expect(editor).toBeFocused();
  await page.keyboard.type('*2');
  await expect(line('THR')).toHaveText('WriteReg(THR, c + (1)*2);');

  for (const _ of ' + (1)*2') await page.keyboard.press('Shift+ArrowLeft');
  await page.keyboard.press('Delete');
  const after = await layoutOf(pane);
  const near = (lines) => lines.flat().map((each) => ({ ...each, x: expect.closeTo(each.x, 0) }));
  expect(after.flat()).toEqual(near(before));
  expect(await pane.boundingBox()).toEqual(box);
});

test('problems show beside their lines as the reader types, and names complete', async ({ page }) => {
  const listing = await open(page);
  const { pane, line } = listing;
  await page.mouse.click(...(await pointAt(pane, '|WriteReg')));
  await expect(listing.editor).toBeFocused();
  const box = await pane.boundingBox();
  await page.keyboard.type('c += uart_tx_lo');
  await expect(pane.getByRole('option', { selected: true })).toHaveText(/^uart_tx_lockstruct spinlock$/);
  await page.keyboard.type('ck.');
  await expect(pane.getByRole('option')).toHaveText([/^cpu/, /^locked/, /^name/]);
  await pane.getByRole('option', { name: 'locked' }).click();
  await page.keyboard.type(' - nope; ');

  const problem = pane.locator('.code-problem p');
  await expect(problem).toContainText('nope');
  await expect(pane.locator('.cm-lintRange-error')).toHaveText('nope');
  expect(Math.abs((await problem.boundingBox()).y - (await line('nope').boundingBox()).y)).toBeLessThan(45);
  expect(await problem.evaluate((each) => each.scrollWidth <= each.clientWidth)).toBe(true);
  expect((await pane.locator('.code-view').boundingBox()).y).toBe(box.y + 40);
  expect(await faults(page, '[data-listing="uartstart"] .code-pane')).toEqual([]);

  // A renamed function breaks its callers, which lie outside the listing.
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText('void uartstart(int now) {}');
  await pane
    .locator('.code-elsewhere')
    .getByRole('button', { name: /uart\.c:\d+/ })
    .last()
    .click();
  await expect(listing.card).toContainText('uartstart');
});

test('Run starts the image that was compiled while the reader typed', async ({ page }) => {
  await page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    window.compiles = 0;
    Worker.prototype.postMessage = function (...args) {
      if (args[0].path?.[0] === 'compile') window.compiles++;
      postMessage.apply(this, args);
    };
  });
  const listing = await open(page);
  await listing.setSpeed('real time');
  await listing.replace('WriteReg(THR, c);', "WriteReg(THR, c == 's' ? 'z' : c);");
  await expect.poll(() => page.evaluate(() => window.compiles)).toBe(1);
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(listing.terminal).toContainText('ztarting the zhell');
  expect(await page.evaluate(() => window.compiles)).toBe(1);
});

test('added, changed and removed lines are marked, and a suggestion is seen', async ({ page }) => {
  const listing = await open(page);
  const changes = listing.pane.locator('[data-change]');
  await listing.press('Make this change');
  await expect(changes.first()).toBeInViewport();
  await expect(listing.editor).not.toBeFocused();
  await listing.press('Reset');
  await expect(changes).toHaveCount(0);

  await listing.replace('    wakeup(&uart_tx_r); // a writer may be waiting for that slot\n', '');
  await listing.replace('return;', 'return ;');
  await listing.replace('{\n  while', '{\n  // <b>mine</b>\n  while');
  await expect(changes.getByRole('img')).toHaveCount(3);
  await expect(changes.nth(0).getByRole('img')).toHaveAccessibleName(/^Line \d+ was added$/);
  await expect(changes.nth(1).getByRole('img')).toHaveAccessibleName(/was changed from: return;/);
  await expect(changes.nth(2)).toContainText('wakeup(&uart_tx_r);');
  await expect(listing.line('mine')).toHaveText('// <b>mine</b>');
});

test('the margin counts runs of each line, goes back in time, and marks the calling line', async ({ page }) => {
  const listing = await open(page);
  const { pane } = listing;
  const lines = await pane.locator('.line').allTextContents();
  const first = Number(await pane.locator('[data-line]').first().getAttribute('data-line'));
  const line = first + lines.findIndex((text) => text.includes('wakeup('));
  const count = pane.locator(`[data-count="${line}"]`);
  const breakpoint = pane.getByRole('button', { name: `Breakpoint at line ${line}` });
  const left = (await pane.locator('.code-text').boundingBox()).x;

  await breakpoint.click();
  await listing.press('Run');
  await expect(count).toHaveAccessibleName(`Line ${line} has not run`);
  await expect(pane.locator('.current-line')).toHaveAttribute('data-line', `${line}`);
  await listing.press('Step');
  await expect(pane.locator('.calling-line')).toHaveAttribute('data-line', `${line}`);
  await expect(count).toHaveAccessibleName(`Line ${line} ran 1× in a process`);
  await listing.press('Step back');
  await expect(count).toHaveText('0');

  await page.mouse.move(...(await pointAt(pane, 'THR, |c')));
  await expect(listing.card).toContainText(`c = ${'i'.charCodeAt(0)}`);

  await breakpoint.click();
  await listing.press('Continue');
  await expect(count).toHaveAccessibleName(/\d+× in a process, \d+× in an interrupt handler$/);
  await expect(pane.locator('.code-glow').first()).toHaveAttribute('data-tone', /^hart-\d$/);
  await expect(pane.locator('.code-legend')).toHaveText(/in a process.*in a handler/);
  expect((await pane.locator('.code-text').boundingBox()).x).toBe(left);

  await listing.replace('int c', '\nint c');
  await expect(pane.locator('[data-count]')).toHaveCount(0);
  await expect(pane.locator('.code-legend')).toContainText('Changed since it ran');
});

test('a name opens its definition and callers, which open in turn, with a way back', async ({ page }) => {
  const { pane, card, editor } = await open(page);
  await page.mouse.move(...(await pointAt(pane, 'LSR_TX|_IDLE')));
  await expect(card).toContainText('The whole transmit FIFO is empty');
  await expect(card).toContainText('#define LSR_TX_IDLE');
  await page.keyboard.press('Escape');
  await expect(card).toBeHidden();

  await lookUp(page, pane, 'wa|keup(');
  await expect(card).toContainText('void wakeup(void *chan)');
  await expect(editor).toHaveCount(0);
  await card
    .getByRole('list', { name: 'Called from' })
    .getByRole('button', { name: /^consoleintr/ })
    .click();
  await expect(card).toHaveAccessibleName('About consoleintr');
  await page.mouse.click(...(await pointAt(card, 'wakeup(&c|ons.r')));
  await expect(card).toContainText('Typed bytes wait here');
  expect(await faults(page, '[data-listing="uartstart"] .code-pane')).toEqual([]);
  await card.getByRole('button', { name: 'Back to consoleintr' }).click();
  await card.getByRole('button', { name: 'Back to wakeup' }).click();
  await expect(card).toHaveAccessibleName('About wakeup');
});

test('the keyboard alone looks names up, edits and opens the whole file, in Chinese and in the dark', {
  tag: '@sweep',
}, async ({ page }) => {
  await page.emulateMedia({ colorScheme: 'dark' });
  const { pane, card, editor, line } = await open(page, 'uartstart', 'zh-cn/console-output/');
  const selected = () => page.evaluate(() => String(getSelection()));
  await pane.getByRole('group', { name: /uartstart/ }).focus();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('ArrowDown');
  await expect.poll(selected).toBe('uart_tx_r');
  await page.keyboard.press('Alt+Enter');
  await expect(card).toContainText('uint64 uart_tx_r;');
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Enter');
  await expect(card).toContainText('typedef');
  await page.keyboard.press('Backspace');
  await expect(card).toHaveAccessibleName('关于 uart_tx_r');
  await page.keyboard.press('Escape');

  await page.keyboard.press('Enter');
  await page.keyboard.type('1 && ');
  await expect(line('while')).toContainText('while (1 && uart_tx_r');
  await page.keyboard.press('F12');
  await expect(card).toContainText('用到它的地方');
  await page.keyboard.press('Escape');
  await expect(editor).toBeFocused();
  await page.keyboard.type('0 + ');
  await expect(line('while')).toContainText('while (1 && 0 + uart_tx_r');

  await pane.getByRole('button', { name: '整个文件' }).press('Enter');
  await expect(pane.locator('.code-around').first()).toContainText('void uartputc_sync');
  await expect(pane.locator('.code-around').last()).toContainText('void uartintr');
  await expect(pane.locator('[data-line]').first()).toHaveText('1');
  await expect(line('void uartstart')).toBeInViewport();
  const parts = ['.code-header', '.code-region', '.code-around:last-child .line:nth-child(-n + 6)'];
  expect(await faults(page, ...parts.map((part) => `[data-listing="uartstart"] ${part}`))).toEqual([]);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true });

  test('a swipe scrolls the code, and a tap edits it and offers to look up the name', async ({ page }) => {
    const { pane, card, editor } = await open(page);
    const [x, y] = await pointAt(pane, 'TX_|IDLE');
    const input = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => input.send('Input.dispatchTouchEvent', { type, touchPoints });
    await touch('touchStart', { x, y });
    for (const moved of [20, 40, 60]) await touch('touchMove', { x: x - moved, y });
    await touch('touchEnd');
    await expect.poll(() => pane.locator('.code-view').evaluate((view) => view.scrollLeft)).toBeGreaterThan(0);
    await expect(pane.getByRole('textbox')).toHaveCount(0);

    // A tap on code that is still gliding only stops it.
    await expect(async () => {
      await pane.locator('.code-view').evaluate((view) => view.scrollTo(0, 0));
      await page.touchscreen.tap(...(await pointAt(pane, 'TX_|IDLE')));
      await expect(pane.getByRole('textbox')).toBeAttached({ timeout: 2000 });
    }).toPass();
    await expect(editor).toBeFocused();
    await pane.getByRole('button', { name: 'Look up LSR_TX_IDLE' }).tap();
    await expect(card).toBeInViewport({ ratio: 1 });
    await expect(card).toContainText('transmit FIFO');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  });
});
