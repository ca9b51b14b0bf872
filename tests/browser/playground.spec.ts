import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { buildImage } from '#site/build/programs.ts';
import { fromFirstRelease } from '../support/first-release.ts';
import { courseTree, writeTree } from '../unit/course/sample.ts';
import { seriousFaults } from './accessibility.ts';
import { expect, ListingOnPage, openListing, test } from './book.ts';

const PROMPTED = /the shell\s*\$/;

class Playground extends ListingOnPage {
  constructor(page) {
    super(page, page.locator('[data-playground]'));
  }

  async command(line: string, prompt = PROMPTED): Promise<void> {
    await expect(this.terminal).toContainText(prompt);
    await this.terminal.click();
    await this.root.page().keyboard.type(`${line}\n`);
  }

  async download(button: string): Promise<Buffer> {
    const [download] = await Promise.all([this.root.page().waitForEvent('download'), this.press(button)]);
    return readFileSync(await download.path());
  }

  /** As a file manager would. */
  drop(files: Record<string, Uint8Array>): Promise<void> {
    const encoded = Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')]);
    return this.root.evaluate((element, given) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of given) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
      }
      element.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    }, encoded);
  }
}

/** Runs in the page. */
async function storedEdits(): Promise<string> {
  const resultOf = (request) =>
    new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
  const database = await resultOf(indexedDB.open('trapline'));
  const { edits } = await resultOf(database.transaction('trees').objectStore('trees').get('work/my-xv6'));
  database.close();
  return edits.join();
}

async function openPlayground(page) {
  await page.goto('playground/');
  const playground = new Playground(page);
  await expect(playground.terminal).toContainText(PROMPTED);
  return playground;
}

test('a reader adds a program, changes the board, sees the diff, and takes the work out and in again', async ({
  page,
}) => {
  const playground = await openPlayground(page);
  const { root, terminal } = playground;
  await playground.press('New program');
  await page.keyboard.type('greet\n');
  await expect(playground.editor).toContainText('hello from greet');
  await root.getByText('--harts 3').click();
  await root.getByLabel('Harts').fill('2');
  await page.keyboard.press('Enter');
  await expect(playground.status).toHaveText('Running');
  await playground.command('greet');
  await expect(terminal).toContainText('hello from greet');
  await playground.toggle('Harts');
  await expect(playground.instrument('harts')).toContainText(/hart\s1/i);
  await expect(playground.instrument('harts')).not.toContainText(/hart\s2/i);

  await playground.press('Changes (1)');
  await expect(root.locator('.diff ins').nth(4)).toContainText('hello from greet');
  const built = unzipSync(await playground.download('Download kernel and disk'));
  expect(Buffer.from(built['fs.img']).includes('hello from greet')).toBe(true);
  expect(Buffer.from(built.kernel).toString('latin1', 1, 4)).toBe('ELF');

  const buffer = await playground.download('Download sources');
  await playground.press('Reset all');
  await expect(root.getByRole('button', { name: 'Changes (0)' })).toBeVisible();
  await root.getByLabel('Import sources').setInputFiles({ name: 'kernel.zip', mimeType: 'application/zip', buffer });
  await expect(root.getByRole('button', { name: 'Changes (1)' })).toBeVisible();
  await page.reload();
  await playground.command('greet');
  await expect(terminal).toContainText('hello from greet');

  await page.setViewportSize({ width: 375, height: 700 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  expect(await seriousFaults(page)).toEqual([]);
});

test("a listing opens in the playground with its edits, and asks before it displaces the reader's own", async ({
  page,
}) => {
  const playground = new Playground(page);
  const carryOver = async (replacement) => {
    const listing = await openListing(page, 'console-output/', 'uartstart');
    await listing.press('Reset');
    await listing.replace('WriteReg(THR, c);', `WriteReg(THR, c == 's' ? '${replacement}' : c);`);
    await listing.press('Open in the playground');
  };
  await carryOver('5');
  await expect(playground.terminal).toContainText('5tarting the 5hell');
  await expect(playground.editor.getByText('Moves bytes from the ring')).toBeInViewport();
  await carryOver('z');
  await playground.press('Keep mine');
  await expect(playground.terminal).toContainText('5tarting the 5hell');

  const board = playground.root.locator('.board-form summary');
  const mine = await board.textContent();
  const [{ fragment }] = JSON.parse(String(fromFirstRelease('links.json'))).slice(2);
  await page.goto(`playground/#${fragment})`);
  await playground.press('Open the link’s code');
  await expect(board).toContainText(/--harts\s2/);
  await playground.press('Undo');
  await expect(board).toHaveText(mine);
  await playground.drop({ 'kernel.zip': fromFirstRelease('kernel.zip') });
  await expect(board).toContainText(/--harts\s2/);
  await playground.press('Undo');
  await expect(board).toHaveText(mine);
  await expect(playground.root.getByRole('button', { name: 'Changes (1)' })).toBeVisible();
});

test('a dropped kernel boots with the settings that it needs, and can be debugged by symbol', {
  tag: '@sweep',
}, async ({ page }) => {
  const { kernel, disk } = buildImage({
    program: 'kernel',
    defines: {},
    edits: [
      { file: 'start.c', find: 'csr_write(pmpcfg0, 0x1f);', replace: '' },
      { file: 'virtio_disk.c', find: 'version = Virtio(VIRTIO_VERSION);', replace: 'version = 1;' },
    ],
  });
  const playground = await openPlayground(page);
  const alert = playground.root.getByRole('alert');
  const forX86 = Uint8Array.from(kernel).fill(62, 18, 19);
  for (const [files, sentence] of [
    [{ kernel: new Uint8Array() }, 'The kernel is an empty file.'],
    [{ kernel: forX86 }, /^The kernel is built for x86-64/],
    [{ kernel: Uint8Array.from(kernel).fill(1, 4, 5) }, /^The kernel is a 32-bit ELF file/],
    [{ kernel: kernel.subarray(0, 5000) }, /^The kernel is cut off/],
    [{ 'work.zip': Buffer.from('PK\x03\x04<b>') }, /^work.zip is cut off/],
  ]) {
    await playground.drop(files);
    await expect(alert).toHaveText(sentence);
  }

  const sent = [];
  page.on('request', (request) => request.method() !== 'GET' && sent.push(request.url()));
  await playground.drop({ 'fs.img': disk, '<i>kernel': kernel });
  await expect(playground.root.locator('.own-kernel')).toContainText(/<i>kernel.*--pmp 0 --virtio 1/s);
  await expect(playground.terminal).toContainText(PROMPTED);
  await playground.toggle('Debugger');
  await playground.instrument('debugger').getByLabel('Name', { exact: true }).fill('consoleintr');
  await page.keyboard.press('Enter');
  await playground.command('');
  await expect(playground.status).toHaveText('Paused');
  await expect(playground.instrument('debugger')).toContainText('uartintr');
  const steps = await playground.steps();
  await playground.press('Step back');
  await expect.poll(() => playground.steps()).toBeLessThan(steps);
  expect(sent).toEqual([]);

  await playground.root
    .getByLabel('Choose the disk')
    .setInputFiles({ name: 'k', mimeType: '', buffer: Buffer.from(kernel) });
  await expect(alert).toHaveText('The disk is an ELF program, not a disk image.');
});

test("a course's tree is built, edited, debugged, kept over a reload, and taken out again", async ({ page }, info) => {
  const playground = await openPlayground(page);
  const { root, terminal, editor } = playground;
  const sent = [];
  page.on('request', (request) => request.method() !== 'GET' && sent.push(request.url()));
  const files = courseTree();
  files['kernel/main.c'] = files['kernel/main.c'].replace('kernel: booting', 'course: booting');
  files['kernel/uart.c'] = `#define SHOWN c\n${files['kernel/uart.c'].replaceAll('(THR, c)', '(THR, SHOWN)')}`;
  await root.getByLabel('Import a folder').setInputFiles(writeTree(info.outputPath('my-xv6'), files));
  await expect(terminal).toContainText(/course: booting.*the shell\s*\$/s);

  await editor.press('ControlOrMeta+Home');
  await page.keyboard.press('Shift+End');
  await page.keyboard.insertText("#define SHOWN c == 's' ? '5' : c");
  await playground.press('Run');
  await expect(terminal).toContainText(/the 5hell\s*\$/);

  await editor.press('ControlOrMeta+End');
  await page.keyboard.insertText('int broken = gone;');
  await expect(root.locator('.code-editor')).toContainText(/['`‘]gone['`’]/);
  await page.keyboard.press('ControlOrMeta+z');
  // IndexedDB takes a moment, which a reader gives it and a test would not.
  await expect.poll(() => page.evaluate(storedEdits)).not.toContain('int broken');

  await page.reload();
  await expect(terminal).toContainText(/the 5hell\s*\$/);
  await playground.toggle('Processes');
  await expect(playground.instrument('processes')).toContainText('SLEEPING');
  await playground.toggle('Debugger');
  await playground.instrument('debugger').getByLabel('Name', { exact: true }).fill('consoleintr');
  await page.keyboard.press('Enter');
  await playground.command('', /5hell/);
  await expect(playground.status).toHaveText('Paused');
  await expect(root.locator('.debugger-source')).toHaveAccessibleName(/kernel\/console\.c/);

  // A new file follows the ones that it comes with. Alone, it has the page ask.
  await playground.drop({ 'extra.c': Buffer.from('int extra;\n'), 'cat (1).c': Buffer.from('int main() {}\n') });
  await expect(root).toContainText('Replaced: user/cat.c (by cat (1).c). New: user/extra.c (by extra.c).');
  await playground.press('Undo');
  await playground.drop({ 'extra.c': Buffer.from('int extra;\n') });
  await playground.press('kernel/extra.c');
  expect(String(await playground.download('Download patch')).match(/^\+\+\+ .*/gm)).toEqual([
    '+++ b/kernel/uart.c',
    '+++ b/kernel/extra.c',
  ]);
  expect(strFromU8(unzipSync(await playground.download('Download sources'))['my-xv6/kernel/uart.c'])).toContain("'5'");
  expect(sent).toEqual([]);

  await page.setViewportSize({ width: 375, height: 700 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  expect(await seriousFaults(page)).toEqual([]);
});

for (const year of [2020, 2025]) {
  test(`upstream xv6 of ${year} reaches its shell`, async ({ page }) => {
    test.skip(!process.env.XV6_BUILDS, 'set XV6_BUILDS to run this');
    const read = (file) => readFileSync(join(process.env.XV6_BUILDS, `xv6-${year}`, file));
    const playground = await openPlayground(page);
    await playground.drop({ kernel: read('kernel/kernel'), 'fs.img': read('fs.img') });
    await playground.command('cat README | wc', /starting sh\s*\$/);
    await playground.toggle('Timeline');
    await expect(playground.terminal).toContainText(/\d+ \d+ \d{4}/);
    await expect(playground.instrument('timeline')).toContainText(/hart\s2/i);
  });
}
