import { vi } from 'vitest';
import { refresh, unsaved } from '#site/store/storage.ts';

export const browser = { storage: {} as Record<string, string>, isFull: false };

/** Gives the store a new localStorage. Like the real one, it has its items as properties. */
export function newBrowser(items = {}): void {
  const methods = {
    getItem: (key) => browser.storage[key] ?? null,
    removeItem: (key) => delete browser.storage[key],
    setItem(key, text) {
      if (browser.isFull) throw new DOMException('no room', 'QuotaExceededError');
      browser.storage[key] = text;
    },
  };
  Object.assign(browser, { storage: Object.assign(Object.create(methods), items), isFull: false });
  vi.stubGlobal('window', { localStorage: browser.storage });
  unsaved.value = {};
  refresh();
}
