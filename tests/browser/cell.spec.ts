import { faults } from './accessibility.ts';
import { expect, ListingOnPage, openListing, test } from './book.ts';

const primary = (listing) => listing.root.locator('.primary');

test('keys typed straight after Run reach the machine, on a clean line, and a link replays that', async ({ page }) => {
  const listing = await openListing(page, 'console-input/', 'cons');
  await listing.press('Run');
  await page.keyboard.type('echo a b\n');
  await listing.setSpeed('real time');
  await expect(listing.terminal).toContainText(/\$ echo a b\s*a b\s*\$\s*$/);

  await listing.setSpeed('100× slower');
  await listing.press('Run');
  await expect(listing.root.locator('.typed-keys')).toContainText('ech');
  await expect(listing.terminal).toContainText('$ ec');
  await page.keyboard.type('echo mine\n');
  await listing.setSpeed('real time');
  await expect(listing.terminal).toContainText(/\$ echo mine\s*mine\s*\$\s*$/);

  await listing.press('Pause');
  await listing.press('Share');
  await page.goto(await listing.root.getByLabel('Link to this run').inputValue());
  await expect(page.locator('[data-terminal]')).toContainText(/\$ echo mine\s*mine\s*\$\s*$/);
});

test('each state has one primary action, and a console from older code says so', async ({ page }) => {
  const listing = await openListing(page, 'console-output/', 'uartstart');
  await expect(primary(listing)).toHaveText('Run');
  await listing.press('Run');
  await expect(primary(listing)).toHaveText('Pause');
  await listing.press('Pause');
  await expect(primary(listing)).toHaveText('Continue');

  await listing.replace('WriteReg(THR, c);', "WriteReg(THR, '*');");
  await expect(primary(listing)).toHaveText('Run');
  await expect(listing.root.locator('.console-head')).toContainText('from earlier code');
  await expect(listing.root.getByRole('note').first()).toContainText('Each listing keeps its own edits');
  await listing.press('Run');
  await expect(listing.root.locator('.console-head')).not.toContainText('from earlier code');

  await page.reload();
  await expect(listing.root.locator('[data-recorded]')).toContainText('Recorded from the book’s code');
  const other = new ListingOnPage(page, 'uartputc-sync');
  await other.setSpeed('real time');
  await other.press('Make this change');
  await expect(other.terminal).toContainText('KERNEL: BOOTING');
  await expect(page.getByText('Each listing keeps its own edits')).toHaveCount(0);
});

test('“What changed?” names the first difference from the book’s version, and goes there', async ({ page }) => {
  const listing = await openListing(page, 'console-input/', 'consoleintr');
  await listing.replace('wakeup(&cons.r);', '');
  await listing.press('Run');
  await listing.press('What changed?');
  const comparison = listing.instrument('compare');
  await expect(comparison.getByRole('status')).toHaveText('First difference after key 16, Ctrl-D');
  await expect(comparison.locator('.compare-side > p')).toContainText(['calls wakeup(&cons.r)', 'does not call']);
  await expect(comparison.locator('mark')).toHaveCount(2);
  await expect(listing.status).toHaveText('Paused');
  await expect(listing.root.locator('.gutter .current-line')).toBeVisible();
  expect(await faults(page, '[data-listing="consoleintr"]')).toEqual([]);

  await listing.press('Run');
  await expect(comparison).toHaveCount(0);
});

test('one run has one count of instructions', async ({ page }) => {
  await page.goto('introduction/');
  const cell = new ListingOnPage(page, page.locator('[data-experiment="polling-cost"]'));
  await cell.press('Apply and run');
  await expect(cell.status).toHaveText('Powered off with status 0');
  const count = await cell.instrument('counters').locator('[data-count="instructions"]').innerText();
  await expect(cell.root.locator('[data-steps]')).toContainText(`${count} instructions`);
  await expect(cell.root.locator('[data-results] li').last()).toContainText(count);
});

test.describe('on a touch screen', () => {
  test.use({ viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true });

  test('the console has Ctrl, Esc and Tab', async ({ page }) => {
    const listing = await openListing(page, 'console-input/', 'uartintr');
    const tap = (name) => listing.root.getByRole('button', { name, exact: true }).tap();
    await tap('Make this change');
    await listing.setSpeed('real time');
    await expect(listing.terminal).toContainText('105 13');
    await tap('Esc');
    await tap('Tab');
    await tap('Ctrl');
    await page.keyboard.type('cc');
    await expect(listing.terminal).toContainText('105 13 27 9 3 99');
  });
});
