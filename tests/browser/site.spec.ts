import { cpSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { serveFolder } from '#emulator/cli/serve.ts';
import { seriousFaults } from './accessibility.ts';
import { expect, ListingOnPage, openListing, test } from './book.ts';

// The service worker is off here, so this is what the page itself loads, and not the copy kept for offline use.
test('a chapter stays within its budgets of gzipped JavaScript', async ({ page }) => {
  const scripts = new Set<string>();
  page.context().on('request', (request) => {
    const { pathname } = new URL(request.url());
    if (pathname.endsWith('.js')) scripts.add(pathname);
  });
  const kilobytes = () =>
    [...scripts].reduce((sum, path) => sum + gzipSync(readFileSync(`dist${path}`)).length, 0) / 1000;

  const listing = await openListing(page, 'console-output/', 'uartstart');
  await expect(page.locator('.pagefind-ui')).toBeAttached();
  await page.waitForLoadState('networkidle');
  const atFirst = kilobytes();
  await listing.press('Run');
  await expect(listing.instrument('uart')).toContainText('LSR');
  const afterRun = kilobytes();
  await listing.press('Make this change');
  await listing.press('Run');
  await expect(listing.terminal).toContainText('THE SHELL');

  const spent = { page: atFirst, run: afterRun - atFirst, edit: kilobytes() - afterRun };
  console.log('Gzipped JavaScript in kB:', spent);
  expect(spent.page).toBeLessThanOrEqual(60);
  expect(spent.run).toBeLessThanOrEqual(350);
  expect(spent.edit).toBeLessThanOrEqual(450);
});

test('the same build works under a sub-path, with search and both languages', async ({ page }, { outputDir }) => {
  cpSync('dist', `${outputDir}/course/book`, { recursive: true });
  const server = await serveFolder(outputDir, 0);
  const broken: string[] = [];
  page.on('response', (response) => response.status() >= 400 && broken.push(response.url()));
  try {
    await page.goto(`${server.url}course/book/`);
    await page.getByRole('button', { name: 'Search' }).click();
    await page.getByRole('textbox', { name: 'Search' }).fill('uartstart');
    await page.getByRole('dialog').getByRole('link', { name: 'Console output' }).first().click();
    await page.getByRole('link', { name: '简体中文' }).click();
    await expect(page).toHaveURL(`${server.url}course/book/zh-cn/console-output/`);

    const listing = new ListingOnPage(page, 'uartstart');
    await listing.press('帮我改');
    await listing.press('运行');
    await expect(listing.terminal).toContainText('THE SHELL');
    expect(broken).toEqual([]);
  } finally {
    server.close();
  }
});

for (const colorScheme of ['light', 'dark'] as const) {
  test(`a running listing is accessible and fits 375 px, in ${colorScheme}`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width: 375, height: 800 });
    const listing = await openListing(page, 'console-output/', 'uartstart');
    await listing.press('Edit');
    await listing.press('Run');
    await expect(listing.terminal).toContainText('the shell');
    await listing.press('Stop');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
    expect(await seriousFaults(page)).toEqual([]);
  });
}

test.describe('without JavaScript', () => {
  test.use({ javaScriptEnabled: false });

  test('a listing is a highlighted figure with a caption', async ({ page }) => {
    const { root } = await openListing(page, 'console-output/', 'uartstart');
    await expect(root.locator('pre')).toContainText('void uartstart(void)');
    await expect(root.locator('pre')).not.toContainText('region');
    await expect(root.locator('[style*="--code-token-keyword"]').first()).toBeVisible();
    await expect(root.locator('figcaption')).toContainText('hands bytes to the UART');
    await expect(root.getByRole('button')).toHaveCount(0);
  });
});
