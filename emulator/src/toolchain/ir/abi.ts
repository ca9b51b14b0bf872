/** The LP64 calling convention: what each register is for, and where arguments go. */
import { registerNumbers } from '../../isa/registers.ts';
import { alignOf, isInt128, sizeOf, type Type } from '../c/types.ts';
import type { Reg } from './ir.ts';

export const ZERO = 0;
export const RA = 1;
export const SP = 2;
export const GP = 3;
export const TP = 4;
export const FP = 8;
export const A0 = 10;
/** Never allocated: they carry values to and from the stack, and addresses that are out of an offset's reach. */
const T5 = 30;
const T6 = 31;
export const FIRST_VIRTUAL = 32;

export const ARGUMENT_REGISTERS = 8;
export const WORD = 8;
export const STACK_ALIGNMENT = 16;

export function isVirtual(register: Reg): boolean {
  return register >= FIRST_VIRTUAL;
}

export function registerList(names: string): Reg[] {
  return names.split(' ').flatMap((name) => registerNumbers.get(name) ?? []);
}

export function maskOf(registers: readonly Reg[]): number {
  return registers.reduce((mask, register) => mask | (1 << register), 0);
}

export function inMask(mask: number, register: Reg): boolean {
  return (mask & (1 << register)) !== 0;
}

export const CALLEE_SAVED = registerList('s0 s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11');
export const CALLEE_SAVED_MASK = maskOf(CALLEE_SAVED);
export const CALLER_SAVED_MASK = maskOf(registerList('ra t0 t1 t2 t3 t4 t5 t6 a0 a1 a2 a3 a4 a5 a6 a7'));
export const SCRATCH_MASK = maskOf([T5, T6]);

/** The value of a struct or of a 128-bit integer is its address, and it is passed as its bytes. */
export function isInMemory(type: Type): boolean {
  return type.kind === 'record' || isInt128(type);
}

/** A struct of more than two words is passed, and returned, through a pointer to a copy. */
export function isIndirect(type: Type): boolean {
  return type.kind === 'record' && sizeOf(type) > 2 * WORD;
}

export function wordsOf(type: Type): number {
  if (type.kind === 'void') return 0;
  return isInMemory(type) && !isIndirect(type) ? Math.ceil(sizeOf(type) / WORD) : 1;
}

export function needsEvenSlot(type: Type): boolean {
  return isInMemory(type) && wordsOf(type) === 2 && alignOf(type) > WORD;
}

/**
 * Arguments fill a row of one-word slots: the first eight are a0 to a7, and the rest are on the stack.
 * Gives the first slot of each argument, and the first slot left over.
 */
export function assignSlots(
  result: Type,
  types: readonly Type[],
  namedCount: number,
): { slots: number[]; end: number } {
  let end = isIndirect(result) ? 1 : 0;
  const slots = types.map((type, index) => {
    if (needsEvenSlot(type) && (index >= namedCount || end >= ARGUMENT_REGISTERS)) end += end % 2;
    const slot = end;
    end += wordsOf(type);
    return slot;
  });
  return { slots, end };
}

/** From the caller's `sp`. A variadic function stores the register slots at the negative offsets. */
export function slotOffset(slot: number): number {
  return (slot - ARGUMENT_REGISTERS) * WORD;
}
