import { readElf } from '#emulator/elf/read.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { assemble } from '#emulator/toolchain/assembler/index.ts';
import { formatDiagnostic } from '#emulator/toolchain/diagnostics.ts';
import { link } from '#emulator/toolchain/linker/index.ts';

/** Translates almost at once, so that short programs run translated. */
export const EAGER = { hot: 4, mostRegions: 4000, mostInstructions: 300_000 };

/** The interpreter alone, and the translator at its most eager. */
export const ENGINES = [
  ['interpreted', { jit: false }],
  ['translated', { tuning: EAGER }],
] as const;

/** An executable that starts at the first line of `text`. */
export function assembled(text: string): Uint8Array {
  const { object, diagnostics } = assemble(`.globl _start\n_start:\n${text}\n`, 'test.S');
  const linked = object && link([object]);
  if (linked?.executable) return linked.executable.write();
  throw new Error([...diagnostics, ...(linked?.diagnostics ?? [])].map(formatDiagnostic).join('\n'));
}

/** A small machine that runs `text`, and the addresses of its labels. */
export function machineFor(text: string, options = {}) {
  const kernel = assembled(text);
  const labels = Object.fromEntries(readElf(kernel).symbols.map(({ name, value }) => [name, Number(value)]));
  return { machine: new Machine({ kernel, memory: 2, ...options }), labels };
}
