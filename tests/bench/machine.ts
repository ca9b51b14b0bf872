// Wall time against QEMU. A process is timed from its launch; a Chromium worker from when it has the images.
import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { chromium } from '@playwright/test';
import { build } from 'esbuild';
import { serveFolder } from '#emulator/cli/serve.ts';
import { bootQemu, TRAPLINE } from '../support/guest.ts';
import { referencePath } from '../support/references.ts';
import {
  against,
  bootInstalled,
  buildGuest,
  fromRoot,
  medians,
  needs,
  PATIENCE_MS,
  scratch,
  seconds,
} from './support/measure.ts';

needs('qemu', 'gcc', 'chromium');

const toChecksum = [{ until: '\n' }];
const toPrompt = [{ until: '$ ' }];
const images = (folder, kernel = 'kernel') => ({ kernel: join(folder, kernel), disk: join(folder, 'fs.img') });

execFileSync(process.execPath, [TRAPLINE, 'build', '-o', join(scratch, 'book')]);
const workloads = [
  { name: 'mixed integer work', kernel: buildGuest('mixed.c', 10), script: toChecksum, sameOutput: true },
  { name: 'traps with satp switches', kernel: buildGuest('traps.S', 30), script: toChecksum, sameOutput: true },
  { name: 'one lock, 3 harts', kernel: buildGuest('locks.c', 50), harts: 3, script: toChecksum, sameOutput: true },
  { name: "the book's kernel to its prompt", ...images(join(scratch, 'book')), harts: 3, memory: 16, script: toPrompt },
];
// Upstream xv6 is not part of this project: see tests/differential/upstream-xv6.test.ts.
if (process.env.XV6_BUILDS) {
  for (const file of ['kernel/kernel', 'fs.img']) {
    cpSync(join(process.env.XV6_BUILDS, 'xv6-2022', file), join(scratch, 'xv6', file));
  }
  const xv6 = images(join(scratch, 'xv6'), 'kernel/kernel');
  const usertests = [...toPrompt, { type: 'usertests -q\n', until: 'ALL TESTS PASSED' }];
  workloads.push({ name: 'xv6 to its prompt', ...xv6, script: toPrompt });
  workloads.push({ name: 'xv6 usertests -q', ...xv6, script: usertests, runs: 1 });
}

async function inProcess(boot, { script, ...options }) {
  const start = performance.now();
  using guest = boot(options);
  for (const { type = '', until } of script) {
    guest.type(type);
    await guest.waitFor(until, PATIENCE_MS);
  }
  return { ms: performance.now() - start, output: guest.stdout };
}

const entryPoints = [fromRoot('tests/bench/support/in-worker.ts')];
await build({ entryPoints, outfile: join(scratch, 'worker.js'), bundle: true, minify: true });
writeFileSync(join(scratch, 'index.html'), '<!doctype html><title>Benchmark</title>');
const server = await serveFolder(scratch, 0);
const browser = await chromium.launch({ executablePath: referencePath('chromium') });

async function inChromium({ kernel, disk, ...rest }) {
  const page = await browser.newPage();
  await page.goto(server.url);
  const result = await page.evaluate(
    (job) =>
      new Promise((resolve, reject) => {
        const worker = new Worker('worker.js');
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => reject(new Error(message));
        worker.postMessage(job);
      }),
    { ...rest, kernel: relative(scratch, kernel), disk: disk && relative(scratch, disk) },
  );
  await page.close();
  return result;
}

const rows = {};
for (const { name, sameOutput, runs, ...job } of workloads) {
  const outputs = new Set();
  const timed = (run) => async () => {
    const { ms, output } = await run();
    if (!output.includes(job.script.at(-1).until)) throw new Error(`${name} did not finish: ${output.slice(-200)}`);
    outputs.add(output);
    return ms;
  };
  const ms = await medians(
    {
      qemu: timed(() => inProcess(bootQemu, job)),
      node: timed(() => inProcess(bootInstalled, job)),
      chromium: timed(() => inChromium(job)),
    },
    runs,
  );
  if (sameOutput && outputs.size > 1) throw new Error(`The machines disagree on ${name}: ${[...outputs]}`);
  rows[name] = { QEMU: seconds(ms.qemu), Node: against(ms.node, ms.qemu), Chromium: against(ms.chromium, ms.qemu) };
}
console.table(rows);
await browser.close();
server.close();
