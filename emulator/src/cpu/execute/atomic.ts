import { RAM, RAM_BASE, SCRATCH, WORD } from '../../memory/layout.ts';
import { lookUpData, READ_TAG, WRITE_TAG } from '../../memory/tlb.ts';
import type { Hart } from '../hart.ts';
import { signedLess, unsignedLess } from '../int64.ts';
import { arenaAddress, TRAPPED } from '../mmu.ts';
import { PMP_RIGHT } from '../pmp.ts';
import { refuse, transfer } from '../slow-access.ts';
import { raiseException } from '../traps.ts';
import { type Handler, JUMPED, NEXT, put, putWord, REFETCH } from './handler.ts';

/** The physical address of an atomic's operand, which must be aligned, or `TRAPPED`. */
function locate(hart: Hart, rs1: number, size: number, right: number): number {
  const [low, high] = [hart.words[rs1], hart.words[rs1 + 1]];
  if (low & (size - 1)) {
    raiseException(hart, right === PMP_RIGHT.W ? 'storeMisaligned' : 'loadMisaligned', low, high);
    return TRAPPED;
  }
  const tag = right === PMP_RIGHT.W ? WRITE_TAG : READ_TAG;
  const at = lookUpData(hart.platform.ram.arena.words, hart.words[WORD.dataTlb], tag, low, high, size);
  return at === 0 ? hart.mmu.translate(low, high, size, right) : at - RAM + RAM_BASE;
}

/** Moves the operand between memory and `SCRATCH`. A refusal is the fault that `faultAs` would get. */
function move(hart: Hart, rs1: number, address: number, size: number, right: number, faultAs = right): boolean {
  return transfer(hart, address, SCRATCH, size, right) || refuse(hart, hart.words[rs1], hart.words[rs1 + 1], faultAs);
}

const highWord = (words: Int32Array, index: number, size: number): number =>
  size === 8 ? words[index + 1] : words[index] >> 31;

/** Only RAM can be reserved. Elsewhere `sc` always fails. */
const reservationFor = (hart: Hart, address: number): number =>
  hart.platform.ram.contains(address, 1) ? arenaAddress(address) : 0;

function loadReserved(size: number): Handler {
  return (hart, rd, rs1) => {
    const address = locate(hart, rs1, size, PMP_RIGHT.R);
    if (address === TRAPPED || !move(hart, rs1, address, size, PMP_RIGHT.R)) return JUMPED;
    const { words } = hart.platform.ram.arena;
    hart.words[WORD.reservation] = reservationFor(hart, address);
    return put(hart.words, rd, words[SCRATCH >> 2], highWord(words, SCRATCH >> 2, size));
  };
}

function storeConditional(size: number): Handler {
  return (hart, rd, rs1, rs2) => {
    const address = locate(hart, rs1, size, PMP_RIGHT.W);
    if (address === TRAPPED) return JUMPED;
    const { words: x } = hart;
    const held = x[WORD.reservation] !== 0 && x[WORD.reservation] === reservationFor(hart, address);
    x[WORD.reservation] = 0;
    if (held) {
      put(hart.platform.ram.arena.words, SCRATCH >> 2, x[rs2], x[rs2 + 1]);
      transfer(hart, address, SCRATCH, size, PMP_RIGHT.W);
    }
    putWord(x, rd, held ? 0 : 1);
    return held ? REFETCH : NEXT;
  };
}

/** Puts the new value at `at`, given the old value a and the register b, both sign-extended. */
type Combine = (words: Int32Array, at: number, aLow: number, aHigh: number, bLow: number, bHigh: number) => void;

function choose(less: typeof signedLess, keepOldIfLess: boolean): Combine {
  return (words, at, aLow, aHigh, bLow, bHigh) => {
    if (less(aLow, aHigh, bLow, bHigh) !== keepOldIfLess) put(words, at, bLow, bHigh);
  };
}

const operations = {
  swap: (words, at, _aLow, _aHigh, bLow, bHigh) => put(words, at, bLow, bHigh),
  add: (words, at, aLow, aHigh, bLow, bHigh) =>
    put(words, at, aLow + bLow, aHigh + bHigh + ((aLow + bLow) >>> 0 < aLow >>> 0 ? 1 : 0)),
  xor: (words, at, aLow, aHigh, bLow, bHigh) => put(words, at, aLow ^ bLow, aHigh ^ bHigh),
  and: (words, at, aLow, aHigh, bLow, bHigh) => put(words, at, aLow & bLow, aHigh & bHigh),
  or: (words, at, aLow, aHigh, bLow, bHigh) => put(words, at, aLow | bLow, aHigh | bHigh),
  min: choose(signedLess, true),
  max: choose(signedLess, false),
  minu: choose(unsignedLess, true),
  maxu: choose(unsignedLess, false),
} satisfies Record<string, Combine>;

export type AtomicOperation = keyof typeof operations;

function readModifyWrite(size: number, combine: Combine): Handler {
  return (hart, rd, rs1, rs2) => {
    const address = locate(hart, rs1, size, PMP_RIGHT.W);
    if (address === TRAPPED || !move(hart, rs1, address, size, PMP_RIGHT.R, PMP_RIGHT.W)) return JUMPED;
    const { words } = hart.platform.ram.arena;
    const oldLow = words[SCRATCH >> 2];
    const oldHigh = highWord(words, SCRATCH >> 2, size);
    combine(words, SCRATCH >> 2, oldLow, oldHigh, hart.words[rs2], highWord(hart.words, rs2, size));
    if (!move(hart, rs1, address, size, PMP_RIGHT.W)) return JUMPED;
    put(hart.words, rd, oldLow, oldHigh);
    return REFETCH;
  };
}

export const atomicHandlers = {
  'lr.w': loadReserved(4),
  'lr.d': loadReserved(8),
  'sc.w': storeConditional(4),
  'sc.d': storeConditional(8),
  ...(Object.fromEntries(
    Object.entries(operations).flatMap(([name, combine]) => [
      [`amo${name}.w`, readModifyWrite(4, combine)],
      [`amo${name}.d`, readModifyWrite(8, combine)],
    ]),
  ) as Record<`amo${AtomicOperation}.${'w' | 'd'}`, Handler>),
};
