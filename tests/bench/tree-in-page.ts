// A course's tree from the drop to its prompt, and from an edit of uart.c to the prompt: in Chromium, against its own
// Makefile with GCC and QEMU. BENCH_TREE is the folder of a clean tree. Without it, the tree is our own sample.
import { execFileSync, spawn } from 'node:child_process';
import { appendFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { serveFolder } from '#emulator/cli/serve.ts';
import { referencePath } from '../support/references.ts';
import { courseTree, writeTree } from '../unit/course/sample.ts';
import { against, fromRoot, medians, needs, PATIENCE_MS, scratch, seconds } from './support/measure.ts';

needs('qemu', 'gcc', 'make', 'chromium');

const tree = process.env.BENCH_TREE ?? writeTree(join(scratch, 'sample'), courseTree());
const TYPING_MS = 2000;
let count = 0;
const nextEdit = () => `int added${count++};\n`;

/** Until the first prompt of `make -j2 qemu`. */
async function makeQemu(cwd: string): Promise<number> {
  const start = performance.now();
  execFileSync(referencePath('make'), ['-j2', 'kernel/kernel', 'fs.img'], { cwd, stdio: 'pipe' });
  const make = spawn(referencePath('make'), ['qemu'], { cwd, detached: true, stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = new Promise((resolve) => make.on('close', resolve));
  let output = '';
  for await (const piece of make.stdout) {
    output += piece;
    if (!output.endsWith('$ ')) continue;
    const ms = performance.now() - start;
    // Its whole group, so that QEMU goes too.
    process.kill(-make.pid);
    await ended;
    return ms;
  }
  throw new Error(`make qemu gave no prompt:\n${output}`);
}

const server = await serveFolder(fromRoot('dist'), 0);
const browser = await chromium.launch({ executablePath: referencePath('chromium') });

/** Timed inside the page, from the event that `act` causes until a new prompt. */
async function untilPrompt(page, event: string, act: () => Promise<unknown>): Promise<number> {
  await page.evaluate((type) => {
    globalThis.timed = new Promise((resolve) => {
      const watch = () => {
        const start = performance.now();
        let hasCleared = false;
        new MutationObserver(() => {
          const hasPrompt = document.querySelector('[role=log]')?.textContent.endsWith('$ ');
          hasCleared ||= !hasPrompt;
          if (hasCleared && hasPrompt) resolve(performance.now() - start);
        }).observe(document.body, { childList: true, subtree: true, characterData: true });
      };
      addEventListener(type, watch, { capture: true, once: true });
    });
  }, event);
  await act();
  return page.evaluate(() => globalThis.timed);
}

let [cwd, page] = ['', undefined];

async function edit(pause: number): Promise<number> {
  // As QEMU has ended by now. The idle harts of some years spin.
  await page.getByRole('button', { name: 'Pause' }).click();
  await page.locator('.cm-content').press('ControlOrMeta+End');
  await page.keyboard.insertText(nextEdit());
  await page.waitForTimeout(pause);
  return untilPrompt(page, 'click', () => page.getByRole('button', { name: 'Run', exact: true }).click());
}

const ms = await medians({
  makeCold() {
    cwd = join(scratch, `make-${count++}`);
    cpSync(tree, cwd, { recursive: true });
    return makeQemu(cwd);
  },
  makeEdit() {
    appendFileSync(join(cwd, 'kernel/uart.c'), nextEdit());
    return makeQemu(cwd);
  },
  async drop() {
    page = await browser.newPage({ baseURL: server.url, serviceWorkers: 'block' });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto('playground/');
    await page.getByRole('log').getByText('$').waitFor({ state: 'attached' });
    return untilPrompt(page, 'change', () => page.getByLabel('Import a folder').setInputFiles(tree));
  },
  editAfterPause: () => edit(TYPING_MS),
  async editAtOnce() {
    const time = await edit(0);
    await page.close();
    return time;
  },
});
const row = (ours: number, peer: number) => ({ 'make -j2 and QEMU': seconds(peer), Chromium: against(ours, peer) });
console.table({
  'From nothing': row(ms.drop, ms.makeCold),
  'An edit to uart.c, Run two seconds later': row(ms.editAfterPause, ms.makeEdit),
  'An edit to uart.c, Run at once': row(ms.editAtOnce, ms.makeEdit),
});
await browser.close();
server.close();
