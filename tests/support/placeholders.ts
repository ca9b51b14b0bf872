import type { Catalogue } from '#emulator/toolchain/diagnostics.ts';

/** The `{name}` placeholders of each message in a catalogue. */
export function placeholders(catalogue: Catalogue): Record<string, Set<string>> {
  return Object.fromEntries(Object.entries(catalogue).map(([code, text]) => [code, new Set(text.match(/\{\w+\}/g))]));
}
