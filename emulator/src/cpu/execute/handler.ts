import type { Hart } from '../hart.ts';

/** Go on with the next instruction. */
export const NEXT = 0;
/** Go on with the next instruction, but look it up afresh: translation or code may have changed. */
export const REFETCH = 1;
/** The pc has been set, by a jump, a backward branch or a trap. */
export const JUMPED = 2;
/** The pc has been set by a forward branch, whose target is a poor place to start a translation. */
export const SKIPPED = 3;

export type Outcome = typeof NEXT | typeof REFETCH | typeof JUMPED | typeof SKIPPED;

/** Executes one instruction. Registers come as indices into `hart.words`, and an `rd` of x0 as a word nobody reads. */
export type Handler = (hart: Hart, rd: number, rs1: number, rs2: number, imm: number) => Outcome;

export function put(words: Int32Array, rd: number, low: number, high: number): typeof NEXT {
  words[rd] = low;
  words[rd + 1] = high;
  return NEXT;
}

/** Writes a 32-bit result, sign-extended. */
export function putWord(words: Int32Array, rd: number, value: number): typeof NEXT {
  return put(words, rd, value, value >> 31);
}
