// From an edit of uart.c to the shell's prompt: in Chromium, against GCC's recompile and link and QEMU's boot.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { serveFolder } from '#emulator/cli/serve.ts';
import { openListing } from '../browser/book.ts';
import { bootQemu } from '../support/guest.ts';
import { binutil, referencePath } from '../support/references.ts';
import { unpackExported } from '../unit/site/exported.ts';
import { against, fromRoot, medians, needs, scratch, seconds } from './support/measure.ts';

needs('qemu', 'gcc', 'make', 'chromium');

const LINE = 'WriteReg(THR, c);';
/** Each edit is new to every cache, and turns the prompt into a letter that is nowhere else on the screen. */
let edits = 0;
function nextEdit() {
  const prompt = String.fromCharCode(65 + (edits++ % 26));
  return { prompt, line: `WriteReg(THR, c == '$' ? '${prompt}' : c); // ${edits}` };
}

const folder = unpackExported(scratch, 'kernel');
const make = () =>
  execFileSync(referencePath('make'), ['-s', '-C', folder, `PREFIX=${binutil('')}`], { stdio: 'pipe' });
make();
const uart = readFileSync(join(folder, 'uart.c'), 'utf8');
const at = uart.indexOf(LINE, uart.indexOf('void uartstart'));

async function withGcc() {
  const { prompt, line } = nextEdit();
  writeFileSync(join(folder, 'uart.c'), uart.slice(0, at) + line + uart.slice(at + LINE.length));
  const start = performance.now();
  make();
  using guest = bootQemu({
    kernel: join(folder, 'build/kernel'),
    disk: join(folder, 'build/fs.img'),
    harts: 3,
    memory: 16,
  });
  await guest.waitFor(`shell\n${prompt} `);
  return performance.now() - start;
}

const server = await serveFolder(fromRoot('dist'), 0);
const browser = await chromium.launch({ executablePath: referencePath('chromium') });
const TYPING_MS = 2000;

/** Timed inside the page until the console shows the prompt: from the click on Run, or from a last key just before it. */
async function editAndRun(listing, present, from: 'click' | 'key' = 'click') {
  const { prompt, line } = nextEdit();
  const page = listing.root.page();
  await listing.replace(present, line);
  await page.waitForTimeout(TYPING_MS);
  const timed = await listing.root.evaluateHandle(
    (root, [wanted, from]) => ({
      ms: new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error('No prompt came.')), 20_000);
        const run = () => {
          const start = performance.now();
          const shown = () => new RegExp(`shell\\s*${wanted}`).test(root.querySelector('[data-terminal]')?.textContent);
          new MutationObserver(() => shown() && resolve(performance.now() - start)).observe(root, {
            childList: true,
            subtree: true,
          });
          setTimeout(() => root.querySelector('.controls .primary').click());
        };
        if (from === 'click') run();
        else root.addEventListener('input', run, { once: true });
      }),
    }),
    [prompt, from],
  );
  if (from === 'key') await page.keyboard.type(' ');
  return { ms: await timed.evaluate(({ ms }) => ms), line };
}

let session: { listing; line: string } | undefined;

async function firstEdit() {
  await session?.listing.root.page().close();
  const page = await browser.newPage({ baseURL: server.url, serviceWorkers: 'block' });
  const listing = await openListing(page, 'console-output/', 'uartstart');
  const { ms, line } = await editAndRun(listing, LINE);
  session = { listing, line };
  return ms;
}

const laterEdit = (from) => async () => {
  const { ms, line } = await editAndRun(session.listing, session.line, from);
  session.line = line;
  return ms;
};

const ms = await medians({ withGcc, firstEdit, laterEdit: laterEdit('click'), atOnce: laterEdit('key') }, 5);
console.table({
  'GCC and QEMU': seconds(ms.withGcc),
  'Chromium, first Run on the page': against(ms.firstEdit, ms.withGcc),
  'Chromium, a later edit': against(ms.laterEdit, ms.withGcc),
  'Chromium, from the last key with Run at once': against(ms.atOnce, ms.withGcc),
});
await browser.close();
server.close();
