import { type ReadonlySignal, type Signal, signal } from '@preact/signals';
import { PREFIX } from './keys.ts';

/** Why work is held only by this page: `newer` means that a later edition's record is in its place. */
export type Obstacle = 'full' | 'blocked' | 'newer';

interface Unsaved {
  text: string;
  obstacle: Obstacle;
  /** The stored text that it grew from. */
  over: string | null;
}

/** What could not be stored, by key. It stands in for the stored text, and a download includes it. */
export const unsaved = signal<Record<string, Unsaved>>({});

const watched = new Map<string, Signal<string | null>>();

/** What is stored, whatever this page holds. */
export function readStored(key: string): string | null {
  try {
    return window.localStorage.getItem(PREFIX + key);
  } catch {
    return null;
  }
}

export function read(key: string): string | null {
  return unsaved.peek()[key]?.text ?? readStored(key);
}

/** A key's text, which follows every write from this tab or another. */
export function watch(key: string): ReadonlySignal<string | null> {
  const text = watched.get(key) ?? signal(read(key));
  watched.set(key, text);
  return text;
}

/** Stores a text, or else holds it in `unsaved`. Given an obstacle, it does not try. */
export function write(key: string, text: string, obstacle = store(key, text)): void {
  const { [key]: held, ...others } = unsaved.peek();
  if (obstacle) unsaved.value = { ...others, [key]: { text, obstacle, over: held ? held.over : readStored(key) } };
  else if (held) unsaved.value = others;
  const watcher = watched.get(key);
  if (watcher) watcher.value = text;
}

export function remove(key: string): void {
  const { [key]: _, ...others } = unsaved.peek();
  unsaved.value = others;
  if (readStored(key) !== null) window.localStorage.removeItem(PREFIX + key);
  refresh();
}

/** Keeps a text that cannot stay under its key. */
export function setAside(key: string, text: string): Obstacle | undefined {
  return store(`aside/${Date.now()}/${key}`, text);
}

function store(key: string, text: string): Obstacle | undefined {
  try {
    window.localStorage.setItem(PREFIX + key, text);
  } catch (error) {
    return (error as Error).name === 'QuotaExceededError' ? 'full' : 'blocked';
  }
}

export function refresh(): void {
  for (const [key, text] of watched) text.value = read(key);
}

if (typeof window !== 'undefined') {
  window.addEventListener('storage', refresh);
  // A page that comes back from the browser's history has missed those events.
  window.addEventListener('pageshow', refresh);
  window.addEventListener('beforeunload', (event) => {
    if (Object.keys(unsaved.peek()).length > 0) event.preventDefault();
  });
}
