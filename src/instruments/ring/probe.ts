import type { Probe, Target } from '../instrument.ts';
import { findVariable, readInteger } from '../variables.ts';
import type { RingOptions } from './index.ts';

export interface Ring {
  size: number;
  /** The value of each index, in the order of the options. */
  indices: number[];
  /** Bytes added and not yet taken. More than `size` means that the program has overrun its ring. */
  waiting: number;
  /** A large ring is shown a page at a time: the page that holds the next byte to be taken. */
  firstSlot: number;
  bytes: number[];
}

/** `missing` names a variable that the program lacks, or that has the wrong type. */
export type RingReading = Ring | { missing: string };

const PAGE_SLOTS = 256;

export function attach({ run, debug }: Target, options: RingOptions): Probe<RingReading> {
  const lacking = (missing: string): Probe<RingReading> => ({ read: () => ({ missing }) });
  const buffer = findVariable(debug, options.buffer);
  if (buffer?.type.kind !== 'array' || buffer.type.length === 0) return lacking(options.buffer);
  const { length: size, of: element } = buffer.type;
  if (element.kind !== 'integer') return lacking(options.buffer);

  const counters: { address: number; size: number }[] = [];
  for (const { variable } of options.indices) {
    const found = findVariable(debug, variable);
    if (found?.type.kind !== 'integer') return lacking(variable);
    counters.push({ address: found.address, size: found.type.size });
  }

  return {
    read() {
      const { ram } = run.machine;
      const indices = counters.map((counter) => readInteger(ram, counter.address, counter.size));
      const [taken, added] = [indices[0], indices[indices.length - 1]];
      // Indices may grow for ever, or be kept below the size.
      const waiting = added >= taken ? added - taken : (size - ((taken - added) % size)) % size;
      const firstSlot = Math.floor((taken % size) / PAGE_SLOTS) * PAGE_SLOTS;
      const bytes = Array.from({ length: Math.min(PAGE_SLOTS, size - firstSlot) }, (_, slot) =>
        readInteger(ram, buffer.address + (firstSlot + slot) * element.size, 1),
      );
      return { size, indices, waiting, firstSlot, bytes };
    },
  };
}
