import { cpSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { serveFolder } from '#emulator/cli/serve.ts';
import { pathsIn } from '#site/build/files.ts';
import { writeServiceWorker } from '#site/build/offline.ts';
import { expect, ListingOnPage, openListing, test } from './book.ts';

const SEND = 'WriteReg(THR, c);';

async function editAndRun(listing: ListingOnPage) {
  await listing.replace(SEND, `if (c >= 'a' && c <= 'z') c -= 32; ${SEND}`);
  await listing.press('Run');
  await expect(listing.terminal).toContainText('HELLO');
}

/** Resolves when the browser has tried the worker that the server now has, with what became of it. */
const updateWorker = (page: Page) =>
  page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    await registration.update();
    const worker = registration.installing ?? registration.waiting ?? registration.active;
    while (!['activated', 'redundant'].includes(worker.state)) {
      await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
    }
    return worker.state;
  });

/** As a build would: the pages change, and the editor's script is replaced by one of another name. */
async function publishSecondEdition(book: string) {
  const files = pathsIn(book).filter((file) => /\.(html|js)$/.test(file));
  for (const file of files) {
    const text = readFileSync(`${book}/${file}`, 'utf8');
    if (file.endsWith('.html')) writeFileSync(`${book}/${file}`, text.replace('</h1>', ', second edition</h1>'));
  }
  const editor = files.find((file) => file.startsWith('_astro/editing.'));
  renameSync(`${book}/${editor}`, `${book}/_astro/renamed.js`);
  await writeServiceWorker(book);
}

test.describe('with its service worker', () => {
  test.use({ serviceWorkers: 'allow' });

  test('one visit under a sub-path keeps the whole book, and a whole new edition replaces it', async ({
    page,
    context,
  }, { outputDir }) => {
    test.slow();
    const book = `${outputDir}/course/book`;
    cpSync('dist', book, { recursive: true });
    let server = await serveFolder(outputDir, 0);
    const home = `${server.url}course/book/`;
    const reconnect = () => serveFolder(outputDir, Number(new URL(home).port));
    try {
      await page.goto(`${home}glossary/`);
      await page.waitForFunction(() => navigator.serviceWorker.controller?.state === 'activated');
      server.close();
      await page.getByRole('button', { name: 'Search' }).click();
      await page.getByRole('textbox', { name: 'Search' }).fill('polling');
      await expect(page.getByRole('dialog').getByRole('link').first()).toBeVisible();
      await editAndRun(await openListing(page, `${home}introduction`, 'by-interrupt'));
      await page.evaluate(() => localStorage.clear());
      await page.reload();

      // A deployment that is half done changes nothing.
      const other = await context.newPage();
      await other.goto(`${home}glossary/`);
      await publishSecondEdition(book);
      writeFileSync(`${book}/saved/index.html`, 'not uploaded yet');
      server = await reconnect();
      expect(await updateWorker(other)).toBe('redundant');
      server.close();
      await other.reload();
      await expect(other.locator('h1')).toHaveText('Glossary');

      await writeServiceWorker(book);
      server = await reconnect();
      await other.reload();
      await expect(other.locator('h1')).toContainText('second edition');
      expect(await updateWorker(other)).toBe('activated');
      server.close();
      await other.goto(`${home}zh-cn/glossary/`);
      await expect(other.locator('h1')).toContainText('second edition');

      // The tab that still shows the first edition gets the first edition's editor.
      const listing = new ListingOnPage(page, 'by-interrupt');
      await listing.press('Edit');
      await expect(listing.editor).toContainText(SEND);
    } finally {
      server.close();
    }
  });
});

test('the book is served under a policy without eval, and runs even if WebAssembly is forbidden too', async ({ page }, {
  outputDir,
}) => {
  const policy = (await page.request.get('introduction/')).headers()['content-security-policy'];
  expect(policy).toMatch(/script-src 'self' 'wasm-unsafe-eval'( 'sha256-[^']+')+;/);

  cpSync('dist', outputDir, { recursive: true });
  writeFileSync(`${outputDir}/content-security-policy.txt`, policy.replace("'wasm-unsafe-eval'", ''));
  const server = await serveFolder(outputDir, 0);
  try {
    await editAndRun(await openListing(page, `${server.url}introduction/`, 'by-interrupt'));
    const machine = page.workers().find((worker) => worker.url().includes('machine'));
    const compile = () => WebAssembly.compile(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)).catch(String);
    expect(await machine.evaluate(compile)).toMatch(/Content Security/i);

    // Booting the kernel gets hot enough to be translated.
    const kernel = await openListing(page, `${server.url}console-output/`, 'uartstart');
    await kernel.runInRealTime();
    await expect(kernel.terminal).toContainText('$ ');
  } finally {
    server.close();
  }
});
