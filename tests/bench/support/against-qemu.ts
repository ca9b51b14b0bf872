// Wall time against QEMU. A process is timed from its launch; a Chromium worker from when it has the images.
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { chromium } from '@playwright/test';
import { build } from 'esbuild';
import { serveFolder } from '#emulator/cli/serve.ts';
import { bootQemu } from '../../support/guest.ts';
import { referencePath } from '../../support/references.ts';
import { against, bootInstalled, fromRoot, medians, PATIENCE_MS, scratch, seconds } from './measure.ts';

/** Its files lie in `scratch`. Without a script, it must power off with status 0 and print the same everywhere. */
export interface Workload {
  name: string;
  kernel: string;
  disk?: string;
  harts?: number;
  memory?: number;
  script?: { type?: string; until: string }[];
  runs?: number;
}

async function inProcess(boot, { script, ...options }) {
  const start = performance.now();
  using guest = boot(options);
  for (const { type = '', until } of script ?? []) {
    guest.type(type);
    await guest.waitFor(until, PATIENCE_MS);
  }
  const { status } = script ? { status: 0 } : await guest.ended(PATIENCE_MS);
  return { ms: performance.now() - start, output: guest.stdout, status };
}

async function inChromium(browser, url: string, { kernel, disk, ...rest }) {
  const page = await browser.newPage();
  await page.goto(url);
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

/** Prints a table, and gives each workload's times. BENCH_ONLY is a regular expression for the names to run. */
export async function raceQemu(workloads: Workload[]): Promise<Record<string, Record<string, number>>> {
  const entryPoints = [fromRoot('tests/bench/support/in-worker.ts')];
  await build({ entryPoints, outfile: join(scratch, 'worker.js'), bundle: true, minify: true });
  writeFileSync(join(scratch, 'index.html'), '<!doctype html><title>Benchmark</title>');
  const server = await serveFolder(scratch, 0);
  const browser = await chromium.launch({ executablePath: referencePath('chromium') });
  const [times, rows] = [{}, {}];
  for (const { name, runs, ...job } of workloads.filter(({ name }) => name.match(process.env.BENCH_ONLY ?? ''))) {
    const outputs = new Set();
    const timed = (run) => async () => {
      const { ms, output, status } = await run();
      if (status !== 0) throw new Error(`${name} did not succeed: ${output.slice(-200)}`);
      outputs.add(output);
      return ms;
    };
    const contenders = {
      qemu: timed(() => inProcess(bootQemu, job)),
      node: timed(() => inProcess(bootInstalled, job)),
      chromium: timed(() => inChromium(browser, server.url, job)),
    };
    const ms = await medians(contenders, runs);
    if (!job.script && outputs.size > 1) throw new Error(`The machines disagree on ${name}: ${[...outputs]}`);
    times[name] = ms;
    rows[name] = { QEMU: seconds(ms.qemu), Node: against(ms.node, ms.qemu), Chromium: against(ms.chromium, ms.qemu) };
  }
  console.table(rows);
  await browser.close();
  server.close();
  return times;
}
