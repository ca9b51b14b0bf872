import type { Hart } from '#emulator/cpu/hart.ts';
import type { ProgramSymbol } from '#emulator/debug/info/index.ts';
import { RA } from '#emulator/debug/inspect/prologue.ts';
import { type Moment, momentOf } from '#emulator/debug/moment.ts';
import { decode, instructionLength } from '#emulator/isa/codec.ts';
import type { TimedEvent } from '#emulator/machine/events.ts';
import type { Target } from '../instrument.ts';

/** A hart is about to run the first instruction of a function, or one that leaves it. */
export interface FunctionSignal extends Moment {
  type: 'call' | 'return';
  name: string;
  hart: number;
}

export type Signal = TimedEvent | FunctionSignal;

/** Reports calls of a function and returns from it. Gives the ways to stop, which are none if the program lacks it. */
export function tapFunction({ run, debug }: Target, name: string, hear: (signal: Signal) => void): (() => void)[] {
  const symbol = debug.symbol(name);
  const start = symbol?.inCode ? run.code.physical(symbol.address) : undefined;
  if (!symbol || start === undefined || !run.machine.ram.contains(start, symbol.size)) return [];
  const tap = (type: FunctionSignal['type'], offset: number): (() => void) =>
    run.session.onReach(start + offset, ({ id }: Hart) => hear({ type, name, hart: id, ...momentOf(run.machine) }));
  const exits = exitsOf(run.machine.ram.readBytes(start, symbol.size), symbol);
  return [tap('call', 0), ...exits.map((offset) => tap('return', offset))];
}

/** The offsets of `ret` and of tail calls. Finding them here catches the return of a call that began long ago. */
function exitsOf(code: Uint8Array, { size }: ProgramSymbol): number[] {
  const exits: number[] = [];
  for (let offset = 0; offset < size; offset += instructionLength(code[offset])) {
    const word = code.subarray(offset, offset + 4).reduceRight((sum, byte) => (sum << 8) | byte, 0);
    const { name, rd, rs1, imm = 0 } = decode(word) ?? {};
    const jumpsOut = name === 'jal' && (offset + imm < 0 || offset + imm >= size);
    if (rd === 0 && (jumpsOut || (name === 'jalr' && rs1 === RA))) exits.push(offset);
  }
  return exits;
}
