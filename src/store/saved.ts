import { computed, type ReadonlySignal } from '@preact/signals';
import { read, readStored, store, watch, write } from './storage.ts';

/** One kind of stored record. docs/formats.md describes each, and every later release must open them. */
export interface Format<T> {
  version: number;
  empty: T;
  /** Whether a record of this version is whole. It may throw in place of saying no. */
  accepts(record: T): boolean;
}

/** The record in a stored text, or why there is none. */
export function parseRecord<T>(format: Format<T>, text: string | null): T | 'damaged' | 'newer' {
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
  readonly key: string;
  private readonly format: Format<T>;

  constructor(key: string, format: Format<T>) {
    this.key = key;
    this.format = format;
    const text = watch(key);
    this.record = computed(() => this.parse(text.value));
  }

  /** `change` gets the record as it is stored now, so what another tab has just saved is not lost. */
  update(change: (record: T) => T): void {
    const { key, format } = this;
    const text = JSON.stringify({ version: format.version, ...change(this.parse(read(key))) });
    const stored = readStored(key);
    const found = parseRecord(format, stored);
    if (found === 'newer') write(key, text, found);
    // If the copy fails, its obstacle keeps the damaged text from being written over.
    else if (found === 'damaged') write(key, text, store(`damaged/${Date.now()}/${key}`, stored as string));
    else write(key, text);
  }

  private parse(text: string | null): T {
    const found = parseRecord(this.format, text);
    return typeof found === 'string' ? this.format.empty : found;
  }
}
