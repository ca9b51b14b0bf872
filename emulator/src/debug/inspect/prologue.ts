import { decode, instructionLength } from '../../isa/codec.ts';
import type { Instruction } from '../../isa/instructions.ts';
import type { Frame } from '../info/index.ts';
import type { AddressSpace } from './address-space.ts';

export const [RA, SP] = [1, 2];
const LONGEST_FUNCTION = 16_384n;

/** The instructions from `start` up to `end`, as far as memory holds any. */
export function* wordsBetween(space: AddressSpace, start: bigint, end: bigint): Generator<[pc: bigint, word: number]> {
  for (let pc = start; pc < end; ) {
    const word = space.instruction(pc);
    if (word === undefined) return;
    yield [pc, word];
    pc += BigInt(instructionLength(word));
  }
}

export function isCall({ name, rd }: Instruction): boolean {
  return (name === 'jal' || name === 'jalr') && rd === RA;
}

/**
 * Works out the frame of code that has no debug information (assembly, or another compiler's C) by reading what it
 * has done to `sp` between its start and `pc`. Undefined if it has moved to another stack.
 */
export function readFrame(space: AddressSpace, start: bigint, pc: bigint): Frame | undefined {
  if (pc - start > LONGEST_FUNCTION) return undefined;
  const saved = new Map<number, number>();
  let [size, fullSize, hasCalled] = [0, 0, false];
  for (const [, word] of wordsBetween(space, start, pc)) {
    const instruction = decode(word);
    if (!instruction) continue;
    const { name, rd, rs1, rs2, imm } = instruction;
    if (name === 'addi' && rd === SP && rs1 === SP) size -= imm;
    else if (rd === SP) return undefined;
    else if (name === 'sd' && rs1 === SP && !saved.has(rs2)) saved.set(rs2, imm - size);
    else if (isCall(instruction)) hasCalled = true;
    // What follows a return or a jump is reached from the body, where the frame is whole.
    else if (name === 'jal' || name === 'jalr') size = fullSize;
    fullSize = Math.max(fullSize, size);
  }
  if (hasCalled && !saved.has(RA)) return undefined;
  return { register: SP, offset: size, saved: size > 0 ? [...saved] : [] };
}

/** The call that would return to an address, if the instruction before it is one. */
export function callBefore(space: AddressSpace, returnAddress: bigint): { target?: bigint } | undefined {
  for (const length of [4, 2]) {
    const pc = returnAddress - BigInt(length);
    const word = space.instruction(pc);
    const instruction = word !== undefined && instructionLength(word) === length ? decode(word) : undefined;
    if (instruction && isCall(instruction))
      return instruction.name === 'jal' ? { target: pc + BigInt(instruction.imm) } : {};
  }
  return undefined;
}
