import { computed, type ReadonlySignal } from '@preact/signals';
import { read, readStored, remove, setAside, unsaved, watch, write } from './storage.ts';

/** One kind of stored record. docs/formats.md describes each, and every later release must open them. */
export interface Format<T> {
  version: number;
  empty: T;
  /** Whether a record of this version is whole. It may throw in place of saying no. */
  accepts(record: T): boolean;
}

export type Fault = 'damaged' | 'newer';

/** The record in a stored text, or why there is none. */
export function parseRecord<T>(format: Format<T>, text: string | null): T | Fault {
  if (text === null) return format.empty;
  try {
    const { version, ...record } = JSON.parse(text);
    if (version > format.version) return 'newer';
    return version === format.version && format.accepts(record) ? record : 'damaged';
  } catch {
    return 'damaged';
  }
}

/** A record in the browser's storage, as a signal that every tab shares. */
export class Saved<T extends object> {
  readonly record: ReadonlySignal<T>;
  /** Why what is stored cannot be read, if so. The record is then empty. */
  readonly fault: ReadonlySignal<Fault | undefined>;
  readonly key: string;
  private readonly format: Format<T>;

  constructor(key: string, format: Format<T>) {
    this.key = key;
    this.format = format;
    const text = watch(key);
    const found = computed(() => parseRecord(format, text.value));
    this.record = computed(() => (typeof found.value === 'string' ? format.empty : found.value));
    this.fault = computed(() => (typeof found.value === 'string' ? found.value : undefined));
  }

  /** `change` gets the record as it is stored now, so what another tab has just saved is not lost. */
  update(change: (record: T) => T): void {
    const { key, format } = this;
    const current = parseRecord(format, read(key));
    const record = change(typeof current === 'string' ? format.empty : current);
    const text = JSON.stringify({ version: format.version, ...record });
    const stored = readStored(key);
    const found = parseRecord(format, stored);
    const held = unsaved.peek()[key];
    const unseen = found === 'damaged' || (held && held.over !== stored);
    if (found === 'newer') write(key, text, found);
    // If the copy fails, its obstacle keeps the original from being written over.
    else if (unseen && stored !== null) write(key, text, setAside(key, stored));
    else if (JSON.stringify(record) === JSON.stringify(format.empty)) remove(key);
    else write(key, text);
  }
}
