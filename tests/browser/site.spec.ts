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
  await listing.runInRealTime();
  await expect(listing.instrument('uart')).toContainText('LSR');
  const afterRun = kilobytes();
  await listing.press('Make this change');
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
    await listing.root.getByLabel('速度').selectOption('1');
    await listing.press('帮我改');
    await expect(listing.terminal).toContainText('THE SHELL');
    expect(broken).toEqual([]);
  } finally {
    server.close();
  }
});

test('search takes what is typed before it has loaded, and quotes no controls', async ({ page }) => {
  const { promise: typed, resolve } = Promise.withResolvers();
  await page.route(/ui-core/, (route) => typed.then(() => route.continue()));
  await page.goto('timers/');
  await page.getByRole('button', { name: 'Search' }).click();
  await expect(page.getByRole('dialog').locator('input')).toBeFocused();
  await page.keyboard.type('uartstart');
  resolve(undefined);
  await expect(page.getByRole('dialog')).toContainText('uartstart is the only function');
  await expect(page.getByRole('dialog')).not.toContainText(
    /RunEdit|EditReset|Recorded from|Whole file|Make this change/,
  );
});

for (const path of ['console-output/', 'playground/']) {
  test(`on a phone, /${path} leads to the other chapters`, async ({ page }) => {
    await page.setViewportSize({ width: 390, height: 800 });
    await page.goto(path);
    await page.getByLabel('Menu').click();
    await page.getByRole('navigation').getByRole('link', { name: 'Timer interrupts' }).click();
    await expect(page).toHaveURL(/timers\/$/);
  });
}

test('a running listing is accessible and fits 375 px, in light and in dark', async ({ page }) => {
  await page.setViewportSize({ width: 375, height: 800 });
  const listing = await openListing(page, 'console-output/', 'uartstart');
  await listing.press('Edit');
  await listing.press('Run');
  await expect(listing.terminal).toContainText('the shell');
  await listing.press('Stop');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
  for (const [colorScheme, paper] of [
    ['light', 'rgb(253, 251, 247)'],
    ['dark', 'rgb(24, 26, 28)'],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator('body')).toHaveCSS('background-color', paper);
    expect(await seriousFaults(page, '[data-listing="uartstart"]')).toEqual([]);
  }
});

test.describe('without JavaScript', () => {
  test.use({ javaScriptEnabled: false });

  test('a listing is a caption, highlighted code and its result, on screen and in print', async ({ page }) => {
    const { root } = await openListing(page, 'console-output/', 'uartstart');
    for (const media of ['screen', 'print'] as const) {
      await page.emulateMedia({ media });
      await expect(root.locator('figcaption')).toContainText('hands bytes to the UART');
      await expect(root.locator('pre')).toContainText('void uartstart(void)');
      await expect(root.locator('pre')).not.toContainText('region');
      await expect(root.locator('.listing-code .tk').first()).toBeVisible();
      const recorded = root.locator('[data-recorded]');
      for (const text of ['Recorded from a real run', 'This is a small kernel', '32 of 32 waiting']) {
        await expect(recorded.getByText(text)).toBeVisible();
      }
      await expect(root.getByRole('button')).toHaveCount(0);
    }
  });
});
