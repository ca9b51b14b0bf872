import { test as base, expect, type Locator, type Page } from '@playwright/test';
import { serveFolder } from '#emulator/cli/serve.ts';
import { type Reference, whyMissing } from '../support/references.ts';

export { expect };

/** Skips the running test by name, with how to get what is missing. */
export function skipWithout(...needed: Reference[]): undefined {
  const reason = whyMissing(...needed);
  if (reason) console.warn(`Skipped "${base.info().title}": ${reason}`);
  base.skip(reason !== undefined, reason);
}

/** Playwright's `test` against dist/. It is skipped without Chromium, and fails on any error or breach of the CSP in the page. */
export const test = base.extend<{ needsChromium: undefined }, { bookUrl: string }>({
  // The page's fixture comes too late, when the browser has been started.
  needsChromium: [async ({ browserName: _ }, use) => use(skipWithout('chromium')), { auto: true }],
  bookUrl: [
    async ({ browserName: _ }, use) => {
      const server = await serveFolder('dist', 0);
      await use(server.url);
      server.close();
    },
    { scope: 'worker' },
  ],
  baseURL: ({ bookUrl }, use) => use(bookUrl),
  page: async ({ page }, use) => {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && errors.push(message.text()));
    await use(page);
    expect(errors).toEqual([]);
  },
});

/** A listing, as a reader uses it. */
export class ListingOnPage {
  readonly root: Locator;
  readonly terminal: Locator;
  readonly status: Locator;
  readonly editor: Locator;

  constructor(page: Page, id: string | Locator) {
    this.root = typeof id === 'string' ? page.locator(`[data-listing="${id}"]`) : id;
    this.terminal = this.root.locator('[data-terminal]');
    this.status = this.root.locator('.run-status');
    this.editor = this.root.locator('.cm-content');
  }

  press(name: string): Promise<void> {
    return this.root.getByRole('button', { name, exact: true }).click();
  }

  /** Switches an instrument on or off by its title. */
  async toggle(title: string): Promise<void> {
    const chooser = this.root.locator('.chooser');
    await chooser.locator('[aria-expanded="false"]').click();
    await chooser.getByRole('button', { name: title, exact: true }).click();
  }

  instrument(id: string): Locator {
    return this.root.locator(`[data-instrument="${id}"]`);
  }

  /** Opens the editor, and replaces a text in it. */
  async replace(find: string, replacement: string): Promise<void> {
    await this.press('Edit');
    await expect(this.editor).toContainText(find);
    const text = (await this.editor.locator('.cm-line').allTextContents()).join('\n');
    await this.editor.press('ControlOrMeta+a');
    await this.root.page().keyboard.insertText(text.replace(find, () => replacement));
  }

  setSpeed(label: string): Promise<unknown> {
    return this.root.getByLabel('Speed').selectOption({ label });
  }

  /** For a test that would only wait through the listing's slow motion. */
  async runInRealTime(): Promise<void> {
    await this.setSpeed('real time');
    await this.press('Run');
  }

  /** How many instructions the machine has run. */
  async steps(): Promise<number> {
    return Number(await this.root.locator('[data-steps]').getAttribute('data-steps'));
  }
}

export async function openListing(page: Page, chapter: string, id: string): Promise<ListingOnPage> {
  await page.goto(chapter);
  return new ListingOnPage(page, id);
}
