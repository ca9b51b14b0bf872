import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { faults } from './accessibility.ts';
import { expect, ListingOnPage, openListing, test } from './book.ts';

const ID = 'by-interrupt';
const KEY = `trapline:draft/listing/${ID}`;
const SEND = 'WriteReg(THR, c);';
const CAPITALS = `if (c >= 'a' && c <= 'z') c -= 32; ${SEND}`;

const open = (page: Page) => openListing(page, 'introduction/', ID);
const stored = (page: Page, key: string) => page.evaluate((name) => localStorage.getItem(name), key);
const store = (page: Page, items: object) => page.evaluate((all) => void Object.assign(localStorage, all), items);

async function typeAtTop(listing: ListingOnPage, text: string) {
  await listing.press('Edit');
  await listing.editor.press('ControlOrMeta+Home');
  await listing.root.page().keyboard.insertText(text);
}

test('a draft outlives a crashed worker, a reload, a change of language and a reset', async ({ page }) => {
  const listing = await open(page);
  await listing.replace(SEND, CAPITALS);
  await listing.press('Run');
  await expect(listing.terminal).toContainText('HELLO');
  const machine = page.workers().find((worker) => worker.url().includes('machine'));
  await machine.evaluate(() => void setTimeout(() => reportError(new Error('out of luck'))));
  await expect(listing.root.getByRole('alert')).toContainText('out of luck');
  await expect(listing.editor).toContainText(CAPITALS);

  await page.reload();
  await listing.press('Reset');
  await expect(listing.root).not.toContainText(CAPITALS);
  await page.getByRole('link', { name: '简体中文' }).click();
  await listing.press('撤销');
  await expect(listing.editor).toContainText(CAPITALS);
  await listing.press('运行');
  await expect(listing.terminal).toContainText('HELLO');
});

test('the browser is asked to keep work once there is some, and the reader is told if it will not', async ({
  page,
}) => {
  await page.addInitScript(() => {
    navigator.storage.persisted = async () => 'granted' in localStorage;
    navigator.storage.persist = async () => {
      localStorage.asked = Number(localStorage.asked ?? 0) + 1;
      return false;
    };
  });
  const listing = await open(page);
  await listing.press('Edit');
  await expect(listing.editor).toBeFocused();
  expect(await stored(page, 'asked')).toBeNull();
  await page.keyboard.insertText('// mine\n');
  const notice = page.getByText('has not agreed to keep your work');
  await expect(notice).toBeVisible();
  const [download] = await Promise.all([page.waitForEvent('download'), listing.press('Download my work')]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('// mine');
  await listing.press('Got it');
  await expect(notice).toBeHidden();

  await page.goto('saved/');
  await expect(notice).toBeVisible();
  expect(await stored(page, 'asked')).toBe('1');
  await store(page, { granted: true });
  await page.reload({ waitUntil: 'networkidle' });
  await expect(page.getByRole('main')).toContainText('// mine');
  await expect(notice).toBeHidden();
});

test('two tabs follow each other, and neither loses its text', async ({ page, context }) => {
  const [first, second] = [await open(page), await open(await context.newPage())];
  await first.replace(SEND, `${SEND} // first`);
  await second.replace('// first', '// second');
  await expect(first.editor).toContainText('// second');

  await first.root.getByText('Earlier versions').click();
  await first.press('Bring back');
  await expect(second.editor).toContainText('// first');
  await expect(first.root.locator('.kept')).toContainText('// second');
});

test('with storage full or blocked the reader is told, and takes the work away in a file', async ({
  page,
  context,
}) => {
  const listing = await open(page);
  await page.evaluate(() => {
    for (let size = 1 << 23, key = 0; size > 0; key++) {
      try {
        localStorage.setItem(String(key), 'x'.repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await listing.replace(SEND, CAPITALS);
  await expect(listing.root.getByRole('alert')).toContainText('storage is full');
  const [download] = await Promise.all([page.waitForEvent('download'), listing.press('Download my work')]);
  const file = await download.path();
  await page.evaluate(() => localStorage.clear());

  const blocked = await context.newPage();
  const errors: Error[] = [];
  blocked.on('pageerror', (error) => errors.push(error));
  await blocked.addInitScript(() => {
    const get = () => {
      throw new DOMException('denied', 'SecurityError');
    };
    Object.defineProperty(window, 'localStorage', { get, configurable: true });
  });
  const other = await open(blocked);
  await typeAtTop(other, '// mine\n');
  await expect(other.root.getByRole('alert')).toContainText('blocks storage');
  await other.root.locator('input[type=file]').setInputFiles(file);
  await expect(other.editor).toContainText(CAPITALS);
  expect(errors).toEqual([]);

  const saved = await context.newPage();
  await saved.goto('saved/');
  await saved.locator('input[type=file]').setInputFiles('package.json');
  await expect(saved.getByRole('main')).toContainText('not a download of work');
  await saved.locator('input[type=file]').setInputFiles(file);
  await saved.getByRole('link', { name: `listing/${ID}` }).click();
  await expect(new ListingOnPage(saved, ID).editor).toContainText(CAPITALS);
});

test('a draft is kept, and shown with the book’s text, when an edition changes or removes its listing', async ({
  page,
}) => {
  await page.setViewportSize({ width: 375, height: 800 });
  const listing = await open(page);
  await typeAtTop(listing, '// mine\n');
  const draftOfOldEdition = (await stored(page, KEY)).replaceAll(SEND, 'send_as_before(c);');
  const removed = readFileSync('tests/fixtures/draft.v1.json', 'utf8');
  await store(page, { [KEY]: draftOfOldEdition, 'trapline:draft/listing/long-gone': removed });

  await page.reload();
  await expect(listing.editor).toContainText('send_as_before');
  await expect(listing.root.locator('.kept del')).toContainText('send_as_before');
  await expect(listing.root.locator('.kept ins')).toContainText(SEND);
  expect(await faults(page, '.kept')).toEqual([]);
  await listing.press('Combine both');
  await expect(listing.editor).toContainText(SEND);
  const [{ text, base }] = JSON.parse(await stored(page, KEY)).changes;
  expect(text).toBe(`// mine\n${base}`);

  await page.getByRole('link', { name: 'See it' }).click();
  await expect(page.locator('section', { hasText: 'long-gone' })).toContainText(/c \+ 1.*The book then.*THR, c\)/s);
  expect(await faults(page, '[data-saved-work]')).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
});

test('a damaged draft, or one from a later edition, is never written over', async ({ page }) => {
  const listing = await open(page);
  const later = '{"version":99,"anything":"from the future"}';
  await store(page, { [KEY]: later });
  await page.reload();
  await expect(listing.root).toContainText('comes from a later edition');
  await typeAtTop(listing, '// mine\n');
  await expect(listing.root.getByRole('alert')).toContainText('Not saved');
  expect(await stored(page, KEY)).toBe(later);

  await store(page, { [KEY]: '{"version":1,"changes":[{"text":"<b>precious' });
  await typeAtTop(listing, '// more\n');
  await page.goto('saved/');
  await expect(page.getByRole('main')).toContainText(/<b>precious.*\/\/ more/s);
});
