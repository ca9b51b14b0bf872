import { type DebugInfo, sizeOf } from '#emulator/debug/info/index.ts';
import type { Probe, Target } from '../instrument.ts';
import { type Lack, lacking } from '../kernel/lack.ts';
import { findVariable, readInteger } from '../variables.ts';
import type { RingOptions } from './index.ts';

export interface Ring {
  size: number;
  /** Those that the program has, in the order of the options. `ahead` is how many bytes it is past the first. */
  indices: { label: string; variable: string; value: number; ahead: number }[];
  /** Bytes added and not yet taken. More than `size` means that the program has overrun its ring. */
  waiting: number;
  /** All of a small ring. Of a large one, the places around each index. */
  stretches: { firstSlot: number; bytes: number[] }[];
}

export type RingReading = Ring | Lack;

const ROW_SLOTS = 32;
const ROWS_SHOWN_WHOLE = 8;

export function attach({ run, debug }: Target, options: RingOptions): Probe<RingReading> {
  const buffer = findBuffer(debug, options.buffer);
  if (!buffer) return lacking(debug, options.buffer);
  const found = options.indices.map((index) => ({ ...index, place: findIndex(debug, index.variable) }));
  const absent = found.find(({ place, optional }) => !place && !optional);
  if (absent) return lacking(debug, absent.variable);

  const { ram } = run.machine;
  const { address, size, stride } = buffer;
  return {
    read() {
      const values = found.flatMap(({ label, variable, place }) =>
        place ? [{ label, variable, value: readInteger(ram, place.address, place.size) }] : [],
      );
      const indices = values.map((index) => ({ ...index, ahead: distance(values[0].value, index.value, size) }));
      const slots = indices.map(({ value }) => value % size);
      const stretches = stretchesAround(slots, size).map(([firstSlot, end]) => ({
        firstSlot,
        bytes: Array.from({ length: end - firstSlot }, (_, at) =>
          readInteger(ram, address + (firstSlot + at) * stride, 1),
        ),
      }));
      return { size, indices, waiting: indices[indices.length - 1].ahead, stretches };
    },
  };
}

/** Indices may grow for ever, or be kept below the size. */
function distance(from: number, to: number, size: number): number {
  return to >= from ? to - from : (size - ((from - to) % size)) % size;
}

function stretchesAround(slots: number[], size: number): [start: number, end: number][] {
  if (size <= ROWS_SHOWN_WHOLE * ROW_SLOTS) return [[0, size]];
  const stretches: [number, number][] = [];
  for (const slot of [...slots].sort((a, b) => a - b)) {
    const row = slot - (slot % ROW_SLOTS);
    const [start, end] = [Math.max(0, row - ROW_SLOTS), Math.min(size, row + 2 * ROW_SLOTS)];
    const last = stretches.at(-1);
    if (last && start <= last[1]) last[1] = end;
    else stretches.push([start, end]);
  }
  return stretches;
}

/** Without types, a whole variable can still be measured by its symbol. */
function untypedSymbol(debug: DebugInfo, name: string): { address: number; size: number } | undefined {
  const symbol = debug.functions.length === 0 ? debug.symbol(name) : undefined;
  return symbol?.size ? symbol : undefined;
}

function findBuffer(debug: DebugInfo, name: string): { address: number; size: number; stride: number } | undefined {
  const { address = 0, type } = findVariable(debug, name) ?? {};
  if (type?.kind === 'array' && type.length > 0 && type.of.kind === 'integer') {
    return { address, size: type.length, stride: sizeOf(type.of) };
  }
  const symbol = untypedSymbol(debug, name);
  return symbol && { address: symbol.address, size: symbol.size, stride: 1 };
}

function findIndex(debug: DebugInfo, name: string): { address: number; size: number } | undefined {
  const { address = 0, type } = findVariable(debug, name) ?? {};
  return type?.kind === 'integer' ? { address, size: type.size } : untypedSymbol(debug, name);
}
