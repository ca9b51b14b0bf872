import type { Browser, Locator } from '@playwright/test';
import { decodeLink, encodeLink } from '#site/store/link.ts';
import { fromFirstRelease } from '../support/first-release.ts';
import { faults } from './accessibility.ts';
import { expect, ListingOnPage, openListing, test } from './book.ts';

const SEND = 'WriteReg(THR, c);';

async function share(widget: Locator): Promise<string> {
  await widget.getByRole('button', { name: 'Share', exact: true }).click();
  return widget.getByLabel('Link to this run').inputValue();
}

async function openInFreshProfile(browser: Browser, link: string): Promise<ListingOnPage> {
  const page = await (await browser.newContext()).newPage();
  await page.goto(link);
  return new ListingOnPage(page, page.locator('[data-shared-run]'));
}

test('a link replays edits and typing to the same instruction, and leaves the receiver’s draft alone', async ({
  page,
  browser,
  bookUrl,
}) => {
  const listing = await openListing(page, 'introduction/', 'by-interrupt');
  await listing.replace(SEND, `if (c >= 'a' && c <= 'z') c -= 32; ${SEND} // <b>bold</b>`);
  await listing.press('Run');
  await listing.setSpeed('real time');
  await expect(listing.status).toHaveText('Waiting for input');
  await listing.terminal.click();
  await page.keyboard.type('xyz');
  await expect(listing.terminal).toContainText(/xyz/i);
  await page.keyboard.press('Control+d');
  await expect(listing.status).toHaveText('Powered off with status 0');
  const link = await share(listing.root);
  const [steps, text] = [await listing.steps(), await listing.terminal.locator('.xterm-rows').innerText()];

  const receiver = await (await browser.newContext({ viewport: { width: 375, height: 1600 } })).newPage();
  const own = await openListing(receiver, `${bookUrl}introduction/`, 'by-interrupt');
  await own.replace(SEND, `${SEND} // my own`);
  await receiver.goto(link);
  const shared = receiver.locator('[data-shared-run]');
  await expect(shared.locator('.run-status')).toHaveText('Powered off with status 0');
  await expect(shared.locator('[data-steps]')).toHaveAttribute('data-steps', String(steps));
  await expect(shared.locator('[data-terminal]')).toContainText(text.trim().split('\n').at(-1));
  await expect(shared.locator('ins')).toContainText('<b>bold</b>');
  await expect(shared).not.toContainText('may differ');
  expect(await faults(receiver, '[data-shared-run]')).toEqual([]);
  expect(await receiver.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
  await receiver.getByRole('link', { name: 'Where it comes from' }).click();
  await expect(new ListingOnPage(receiver, 'by-interrupt').editor).toContainText('// my own');
  await receiver.context().close();

  const run = await decodeLink(new URL(link).hash.slice(1));
  await page.goto(`run/#${await encodeLink({ ...run, edition: 'another', origin: 'listing/gone' })}`);
  await expect(page.getByRole('main')).toContainText('the run may differ');
  await expect(page.locator('[data-terminal]')).toContainText('HELLO');
  await page.goto(link.slice(0, -40));
  await expect(page.getByRole('alert')).toHaveText(/^This link is damaged or cut short/);
  await page.getByRole('link', { name: '简体中文' }).click();
  await expect(page.getByRole('alert')).toContainText('这个链接已损坏');
});

test('a link that chat or mail has mangled opens, clicked or pasted', async ({ page, bookUrl }) => {
  const [{ fragment }] = JSON.parse(String(fromFirstRelease('links.json')));
  const link = `${bookUrl}run/#${fragment}`;
  const opens = async () => {
    await expect(page.locator('[data-terminal]')).toContainText('Type 5omething: ye5');
    await expect(page).toHaveURL(link);
  };
  await page.goto(`${link.replace('#', '%23')}。`);
  await opens();

  await page.goto('run/');
  const field = page.getByLabel('Paste a link');
  await field.fill(link.slice(0, -40));
  await field.press('Enter');
  await expect(page.getByRole('alert')).toContainText('cut short');
  expect(await faults(page, '[data-shared-run]')).toEqual([]);
  await field.fill(`You wrote:\n> (${link.replace(/.{70}/g, '$&\n> ')}?from=mail).`);
  await opens();
});

test('a race that the search found replays to the same failure in a fresh profile', { tag: '@sweep' }, async ({
  page,
  browser,
}) => {
  await page.goto('concurrency/');
  const sent = new ListingOnPage(page, page.locator('[data-experiment="two-readers"]'));
  await sent.press('Apply and run');
  await sent.press('Find a race');
  const verdict = '.race-verdict[data-failure="doubled"]';
  await expect(sent.root.locator(verdict)).toBeVisible();
  await expect(sent.status).toHaveText('Paused');

  const received = await openInFreshProfile(browser, await share(sent.root));
  await expect(received.root.locator(verdict)).toHaveText(await sent.root.locator(verdict).textContent());
  await expect(received.status).toHaveText('Paused');
  expect(await received.steps()).toBe(await sent.steps());
  await received.root.page().context().close();
});

test('a run of the playground is shared with its settings and its typing', { tag: '@sweep' }, async ({
  page,
  browser,
}) => {
  await page.addInitScript(() => {
    localStorage['trapline:board/playground'] = '{"version":1,"settings":{"harts":2,"seed":9},"defines":{"SSTC":"1"}}';
  });
  await page.goto('playground/');
  const sent = new ListingOnPage(page, page.getByRole('main'));
  await expect(sent.terminal).toContainText('$ ');
  await sent.terminal.click();
  await page.keyboard.type('poweroff 7\n');
  await expect(sent.status).toHaveText('Powered off with status 7');

  const received = await openInFreshProfile(browser, await share(sent.root));
  await expect(received.status).toHaveText('Powered off with status 7');
  await expect(received.root).toContainText(/--harts\s2.*--seed\s9.*SSTC=1/);
  expect(await received.steps()).toBe(await sent.steps());
  await received.root.page().context().close();
});

test('an exercise that does not compile is shared with its error', async ({ page }) => {
  await page.goto('introduction/');
  const sent = new ListingOnPage(page, page.locator('[data-exercise="no-waiting"]'));
  await sent.replace('return UART[RHR];', 'return nowhere;');
  await sent.press('Run');
  await expect(sent.root.locator('.diagnostics')).toContainText('nowhere');
  await page.goto(await share(sent.root));
  await expect(page.locator('[data-shared-run] .diagnostics')).toContainText('nowhere');
  await expect(page.getByRole('link', { name: 'Where it comes from' })).toHaveAttribute(
    'href',
    /#exercise-no-waiting$/,
  );
});
