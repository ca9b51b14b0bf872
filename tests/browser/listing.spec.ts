import { expect, ListingOnPage, openListing, test } from './book.ts';

const SEND = 'WriteReg(THR, c);';
const open = (page) => openListing(page, 'introduction/', 'by-interrupt');

test('a reader runs uartstart, edits it to send capitals, and runs it again', async ({ page }) => {
  const listing = await openListing(page, 'console-output/', 'uartstart');
  await listing.runInRealTime();
  await expect(listing.terminal).toContainText('starting the shell');

  await listing.replace(SEND, `if (c >= 'a' && c <= 'z') c -= 'a' - 'A'; ${SEND}`);
  await listing.press('Run');
  await expect(listing.terminal).toContainText('THIS IS A SMALL KERNEL');
  await expect(listing.terminal).not.toContainText('shell');

  const other = new ListingOnPage(page, 'uartputc');
  await other.runInRealTime();
  await expect(other.terminal).toContainText('starting the shell');

  await listing.press('Reset');
  await expect(listing.editor).not.toContainText("'A'");
  await listing.press('Run');
  await expect(listing.terminal).toContainText('starting the shell');
});

test("a syntax error is marked at its line, and the reader's text is kept", async ({ page }) => {
  const listing = await open(page);
  await listing.replace(SEND, 'WriteReg(THR, c); c = = 1;');
  await listing.press('Run');
  const marked = listing.editor.locator('.cm-line:has(.cm-lintRange-error)');
  await expect(marked).toHaveText('WriteReg(THR, c); c = = 1;');

  const lines = await listing.editor.locator('.cm-line').allTextContents();
  const numbers = await listing.root
    .locator('.gutter [data-line]')
    .evaluateAll((all) => all.map(({ dataset }) => dataset.line));
  const line = numbers[lines.findIndex((text) => text.includes('= ='))];
  await expect(listing.root.locator('.diagnostics')).toContainText(`uart.c:${line}:`);
});

test('the editor takes text from an input method', async ({ page }) => {
  const listing = await open(page);
  await listing.press('Edit');
  await expect(listing.editor).toBeFocused();
  await page.keyboard.type('// ');
  const input = await page.context().newCDPSession(page);
  await input.send('Input.imeSetComposition', { text: 'ni', selectionStart: 2, selectionEnd: 2 });
  await input.send('Input.insertText', { text: '你好' });
  await expect(listing.editor.locator('.cm-line').first()).toHaveText(/^\/\/ 你好\/\/ Queues/);
});

test('an endless loop leaves the page alive, rests off screen, and stops', async ({ page }) => {
  const listing = await open(page);
  await listing.replace(SEND, 'for (;;) {}');
  await listing.press('Run');
  await listing.setSpeed('flat out');
  await expect.poll(() => listing.steps()).toBeGreaterThan(5_000_000);
  const standsStill = async () => {
    const before = await listing.steps();
    await page.waitForTimeout(400);
    return before === (await listing.steps());
  };

  await page.evaluate(() => scrollTo(0, 0));
  await expect.poll(standsStill).toBe(true);
  await listing.terminal.scrollIntoViewIfNeeded();
  await expect.poll(standsStill).toBe(false);

  await listing.press('Stop');
  await expect(listing.status).toHaveText('Stopped');
  await expect.poll(standsStill).toBe(true);
});

test('a guest that prints for ever can be stopped, and its output is only text', async ({ page }) => {
  const listing = await open(page);
  const text = String.raw`"\033]8;;page\007<b>link</b>\033]8;;\007\n"`;
  const wait = 'while (!(ReadReg(LSR) & LSR_TX_IDLE)) {}';
  await listing.replace(SEND, `for (;;) for (char *s = ${text}; *s; s++) { ${wait} WriteReg(THR, *s); }`);
  await listing.press('Run');
  await listing.setSpeed('flat out');
  await expect(listing.terminal).toContainText('<b>link</b>'.repeat(5));
  await expect(listing.terminal.locator('a, b, [class*="xterm-underline"]')).toHaveCount(0);
  await listing.press('Stop');
  await expect(listing.status).toHaveText('Stopped');
});

test('a worker that hangs is ended by Stop, and one that crashes is reported', { tag: '@sweep' }, async ({ page }) => {
  const listing = await open(page);
  await listing.press('Run');
  await expect(listing.terminal).toContainText('Hello');
  await page.workers()[0].evaluate(() => {
    performance.now = () => {
      for (;;);
    };
  });
  await listing.terminal.click();
  await page.keyboard.type('x');
  await listing.press('Stop');
  await expect.poll(() => page.workers().length).toBe(0);

  await listing.press('Run');
  await expect(listing.status).toHaveText('Waiting for input');
  await page.workers()[0].evaluate(() => {
    performance.now = () => {
      throw new Error('out of luck');
    };
  });
  await listing.terminal.click();
  await page.keyboard.type('x');
  await expect(listing.root.getByRole('alert')).toContainText('out of luck');
  await listing.press('Run');
  await expect(listing.status).toHaveText('Running');
});

test('the instruments show the machine, and the console takes typing', async ({ page }) => {
  const listing = await open(page);
  await listing.press('Run');
  await expect(listing.instrument('uart_tx_buf')).toContainText('32 of 32 waiting');
  await expect(listing.instrument('uart').locator('[data-register="LSR"]')).toContainText('TX_IDLE=0');
  await expect(listing.status).toHaveText('Waiting for input');
  await expect(listing.instrument('uart').locator('[data-register="LSR"]')).toContainText('0x60');

  await listing.terminal.click();
  await page.keyboard.type('ab');
  const input = await page.context().newCDPSession(page);
  await input.send('Input.imeSetComposition', { text: 'ni', selectionStart: 2, selectionEnd: 2 });
  await input.send('Input.insertText', { text: '你' });
  await expect(listing.terminal).toContainText('Type something: ab你');
  await page.keyboard.press('Control+d');
  await expect(listing.status).toHaveText('Powered off with status 0');
  await page.keyboard.press('Tab');
  await expect(listing.root.getByRole('button', { name: 'Use the whole width' })).toBeFocused();

  await listing.toggle('Input ring');
  await expect(listing.instrument('cons.buf')).toContainText('cons.w = 6');
});

test('a page keeps only its latest machines', { tag: '@sweep' }, async ({ page }) => {
  await page.goto('console-output/');
  for (const id of ['uartputc', 'uartstart', 'devintr']) {
    const listing = new ListingOnPage(page, id);
    await listing.press('Run');
    await expect(listing.terminal).toContainText('booting');
  }
  await expect.poll(() => page.workers().length).toBe(2);
  await expect(new ListingOnPage(page, 'uartputc').status).toHaveText('Stopped');
});

test('Run goes on from the boot of the latest edit, and never from an earlier one', async ({ page }) => {
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    globalThis.rehearsed = 0;
    Worker.prototype.postMessage = function (message, ...rest) {
      const count = ({ data }) => data.id === message.id && globalThis.rehearsed++;
      if (message.path?.[0] === 'rehearse') this.addEventListener('message', count);
      return post.call(this, message, ...rest);
    };
  });
  const prompting = (letter) => `WriteReg(THR, c == '$' ? '${letter}' : c);`;
  const listing = await openListing(page, 'console-output/', 'uartstart');
  await listing.replace('WriteReg(THR, c);', prompting('A'));
  await page.waitForFunction(() => globalThis.rehearsed === 1);
  await listing.press('Run');
  await expect(listing.terminal).toContainText(/shell\s*A/);

  await listing.replace(prompting('A'), prompting('B'));
  await page.waitForFunction(() => globalThis.rehearsed === 2);
  await listing.replace(prompting('B'), prompting('C'));
  await listing.press('Run');
  await expect(listing.terminal).toContainText(/shell\s*C/);
});
