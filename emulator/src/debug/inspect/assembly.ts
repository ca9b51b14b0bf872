import { disassemble } from '../../isa/disassemble.ts';
import { hex64 } from '../../numbers.ts';
import { wordsBetween } from './prologue.ts';
import { type StackFrame, startOf } from './stack.ts';

export interface AssemblyLine {
  pc: string;
  mnemonic: string;
  operands: string;
  /** The source line that it comes from. */
  line?: number;
  /** The frame is at this instruction. */
  current: boolean;
}

/** Bytes of code to show each side of the pc, and to read from a function's start to find where instructions begin. */
const [REACH, LONGEST_SEARCH] = [256n, 16_384n];

/** The instructions around a frame's pc, read from memory and kept within its function. */
export function assemblyOf(frame: StackFrame): AssemblyLine[] {
  const { space, pc, code, left } = frame;
  const debug = code?.binary.debug;
  const here = left === 'call' ? pc - 1n : pc;
  const linked = (address: bigint): number => (code?.address ?? 0) + Number(address - here);
  const nameOf = (address: bigint): string => {
    const symbol = debug?.symbolAt(linked(address));
    const offset = linked(address) - (symbol?.address ?? 0);
    return symbol ? symbol.name + (offset > 0 ? `+${hex64(offset)}` : '') : hex64(address);
  };
  const own = debug?.symbolAt(linked(here));
  const start = startOf(frame) ?? pc;
  const lines: AssemblyLine[] = [];
  for (const [at, word] of wordsBetween(space, pc - start < LONGEST_SEARCH ? start : pc, pc + REACH)) {
    if (at < pc - REACH) continue;
    if (debug?.symbolAt(linked(at)) !== own) break;
    const { mnemonic, operands, length } = disassemble(word, 0, (offset) => nameOf(at + BigInt(offset)));
    const line = debug?.lineAt(linked(at))?.line;
    lines.push({ pc: hex64(at), mnemonic, operands, line, current: at <= here && here < at + BigInt(length) });
  }
  return lines;
}
