// The tab's peak resident memory while every demo of a chapter is run in turn. It reads Linux's /proc.
import { readFileSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { serveFolder } from '#emulator/cli/serve.ts';
import { readFiles } from '#site/build/files.ts';
import { referencePath } from '../support/references.ts';
import { fromRoot, needs } from './support/measure.ts';

needs('chromium');

const CHAPTERS =
  process.env.BENCH_CHAPTERS?.split(',') ??
  [...readFiles(fromRoot('content'), /^[^/]+\.mdx$/)]
    .filter(([, source]) => source.includes('<Listing'))
    .map(([file]) => file.replace('.mdx', ''));
const MILLISECONDS_EACH = 2000;

async function runEveryDemo(page) {
  const demos = await page.locator('[data-listing], [data-experiment]').all();
  for (const demo of demos) {
    await demo.getByRole('button', { name: 'Run', exact: true }).click();
    await demo.getByLabel('Speed').selectOption({ label: 'real time' });
    await page.waitForTimeout(MILLISECONDS_EACH);
  }
  return demos.length;
}

/** A tab's workers are threads of its renderer. */
async function peakMegabytes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  const peaks = processInfo
    .filter(({ type }) => type === 'renderer')
    .map(({ id }) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1]));
  return Math.max(...peaks) / 1024;
}

const server = await serveFolder(fromRoot('dist'), 0);
const rows = {};
for (const chapter of CHAPTERS) {
  const browser = await chromium.launch({ executablePath: referencePath('chromium') });
  const page = await browser.newPage();
  await page.goto(`${server.url}${chapter}/`);
  const loaded = await peakMegabytes(browser);
  const demos = await runEveryDemo(page);
  rows[chapter] = { demos, loaded: `${loaded.toFixed(0)} MB`, peak: `${(await peakMegabytes(browser)).toFixed(0)} MB` };
  await browser.close();
}
server.close();
console.table(rows);
