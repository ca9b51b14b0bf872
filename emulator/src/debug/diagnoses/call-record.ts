import type { Hart } from '../../cpu/hart.ts';
import { toBigInt } from '../../cpu/int64.ts';
import { WORD } from '../../memory/layout.ts';
import { Mark } from './mark.ts';

/** The low words of these registers. */
const [SP, A0] = [4, 20];
/** Locks remembered for each hart. One whose slot another takes is forgotten. */
const SLOT_BITS = 9;
/** A slot holds the lock, and where the last two calls for it were made. */
const SLOT_WORDS = 4;
const MOST_MARKS = 4096;
/** How far below a call to `sleep` the stack is when the process leaves its hart. */
const DEEPEST_SLEEP = 1024;

/** The latest calls to `acquire`, `sleep`, `wakeup` and `swtch`, in a kernel that has them. Addresses are low words. */
export class CallRecord {
  /** By hart: the step of its latest switch. */
  readonly switchedAt: number[];
  /** The time of the first sleep. */
  sleptSince = Infinity;
  private readonly locks: Int32Array;
  /** By stack pointer, which tells processes apart. The value is the channel. */
  private readonly sleeps = new Map<number, Mark>();
  /** By channel. */
  private readonly wakeups = new Map<number, Mark>();

  constructor(harts: number) {
    this.switchedAt = new Array(harts).fill(-1);
    this.locks = new Int32Array((harts << SLOT_BITS) * SLOT_WORDS);
  }

  get hasSleepers(): boolean {
    return this.sleeps.size > 0;
  }

  /** At the call. The others are told at the first instruction of the function. */
  acquire({ id, words }: Hart): void {
    const { locks } = this;
    const slot = slotOf(id, words[A0]);
    locks[slot + 2] = locks[slot] === words[A0] ? locks[slot + 1] : 0;
    locks[slot + 1] = words[WORD.pc];
    locks[slot] = words[A0];
  }

  switch(hart: Hart): void {
    this.switchedAt[hart.id] = hart.platform.clock.steps;
  }

  sleep(hart: Hart): void {
    if (!this.hasSleepers) this.sleptSince = hart.platform.clock.now;
    markIn(this.sleeps, hart.words[SP]).set(hart, hart.words[A0]);
  }

  wakeup(hart: Hart): void {
    markIn(this.wakeups, hart.words[A0]).set(hart);
  }

  /** The address of a hart's latest call for a lock, or the one before. */
  acquisition(hart: Hart, lock: bigint, beforeLatest: boolean): bigint | undefined {
    const slot = slotOf(hart.id, lowWord(lock));
    const low = this.locks[slot] === lowWord(lock) ? this.locks[slot + (beforeLatest ? 2 : 1)] : 0;
    return low === 0 ? undefined : toBigInt(low, hart.words[WORD.pc + 1]);
  }

  /** The call in which a process fell asleep, given the stack pointer that it saved, and its channel unless that is 0. */
  sleepOn(channel: bigint, sp: bigint): Mark | undefined {
    const [wanted, below] = [lowWord(channel), lowWord(sp)];
    let latest: Mark | undefined;
    for (const [above, mark] of this.sleeps) {
      const isIts = (wanted === 0 || mark.value === wanted) && (above - below) >>> 0 < DEEPEST_SLEEP;
      if (isIts && mark.step > (latest?.step ?? -1)) latest = mark;
    }
    return latest;
  }

  /** A hart's latest call to `sleep`. */
  sleepBy(hart: number): Mark | undefined {
    return [...this.sleeps.values()].filter((mark) => mark.hart === hart).sort((a, b) => b.step - a.step)[0];
  }

  /** Undefined if there has been none. */
  wakeupOf(channel: bigint): Mark | undefined {
    return this.wakeups.get(lowWord(channel));
  }

  forgetAfter(step: number): void {
    this.locks.fill(0);
    for (const [hart, at] of this.switchedAt.entries()) this.switchedAt[hart] = Math.min(at, step);
    for (const mark of [...this.sleeps.values(), ...this.wakeups.values()]) mark.forgetAfter(step);
  }
}

const lowWord = (address: bigint): number => Number(BigInt.asIntN(32, address));

function slotOf(hart: number, lock: number): number {
  return ((hart << SLOT_BITS) | (Math.imul(lock, 0x9e3779b1) >>> (32 - SLOT_BITS))) * SLOT_WORDS;
}

function markIn(marks: Map<number, Mark>, key: number): Mark {
  let mark = marks.get(key);
  if (mark) return mark;
  if (marks.size === MOST_MARKS) marks.delete([...marks].reduce((a, b) => (b[1].step < a[1].step ? b : a))[0]);
  mark = new Mark();
  marks.set(key, mark);
  return mark;
}
