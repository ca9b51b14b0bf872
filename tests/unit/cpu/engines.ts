import { readElf } from '#emulator/elf/read.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { assembleProgram } from '../../support/assembly.ts';

/** Translates almost at once, so that short programs run translated. */
export const EAGER = { hot: 4, mostRegions: 4000, mostInstructions: 300_000 };

/** The interpreter alone, and the translator at its most eager. */
export const ENGINES = [
  ['interpreted', { jit: false }],
  ['translated', { tuning: EAGER }],
] as const;

/** A small machine that runs `text`, and the addresses of its labels. */
export function machineFor(text: string, options = {}) {
  const kernel = assembleProgram(text);
  const labels = Object.fromEntries(readElf(kernel).symbols.map(({ name, value }) => [name, Number(value)]));
  return { machine: new Machine({ kernel, memory: 2, ...options }), labels };
}
