import type { Hart } from '../../cpu/hart.ts';
import { peekBytes } from '../../cpu/peek.ts';
import { PRIVILEGE, STATUS } from '../../isa/privileged.ts';
import { WORD } from '../../memory/layout.ts';

const REMEMBERED_STATES = 1024;
/** A look at a long loop seldom finds it where an earlier one did, so twice in this many looks is enough. */
const CIRCLE_MEMORY = 16;
const REGISTER_WORDS = 64;
const SP = 2;
/** A callee may have moved all that tells one round of a loop from the next onto the stack. */
const STACK_BYTES = 128;
/** A hart that has hardly run since the last look may well be as it was. */
const LEAST_PROGRESS = 1000;

/**
 * What a hart seems to be doing, judged from one look to the next. It tells a kernel that is waiting, or is stuck,
 * from one that is only busy: xv6 spends four seconds of its boot with interrupts off.
 */
export class Activity {
  /** It waits in `wfi`, or lets interrupts in, or has let one in since the last look. */
  receptive = false;
  /** Its registers and the top of its stack are exactly as they were at some earlier look. */
  circling = false;
  /** It has touched the UART since the last look, so a loop that it is in may be waiting for the wire. */
  usingUart = false;
  /** The last time at which it had no work in hand. */
  restedAt = -1;
  /** The last few looks that found it had taken an interrupt, oldest first. */
  readonly interruptedAt = [-1, -1, -1];
  private readonly states = new Set<number>();
  private welcomed = 0;
  private uartAccesses = 0;
  private retired = 0;
  private looksSinceCircling = CIRCLE_MEMORY;

  look(hart: Hart, now: number, welcomed: number, uartAccesses: number): void {
    this.receptive = hart.waiting || isOpen(hart) || welcomed !== this.welcomed;
    this.usingUart = uartAccesses !== this.uartAccesses;
    if (welcomed !== this.welcomed) this.interruptedAt.copyWithin(0, 1).fill(now, -1);
    this.welcomed = welcomed;
    this.uartAccesses = uartAccesses;
    if (this.receptive) this.restedAt = now;
    if (Math.abs(hart.retired - this.retired) < LEAST_PROGRESS) return;
    this.retired = hart.retired;
    this.circling = !hart.waiting && hart.privilege !== PRIVILEGE.U && this.hasSeen(fingerprint(hart));
    if (this.circling && this.looksSinceCircling < CIRCLE_MEMORY && !this.usingUart) this.restedAt = now;
    this.looksSinceCircling = this.circling ? 0 : this.looksSinceCircling + 1;
  }

  private hasSeen(state: number): boolean {
    if (this.states.has(state)) return true;
    if (this.states.size >= REMEMBERED_STATES) this.states.clear();
    this.states.add(state);
    return false;
  }
}

/** Whether the mode that the hart is in lets its own interrupts in. */
export function isOpen({ words, privilege }: Hart): boolean {
  if (privilege === PRIVILEGE.U) return true;
  return (words[WORD.mstatus] & (privilege === PRIVILEGE.M ? STATUS.MIE : STATUS.SIE)) !== 0;
}

/** A hash of a hart's registers and the top of its stack. */
export function fingerprint(hart: Hart): number {
  const stack = peekBytes(hart, hart.register(SP), STACK_BYTES);
  const hash = mix(0, hart.words, REGISTER_WORDS);
  return stack ? mix(hash, new Int32Array(stack.buffer), STACK_BYTES / 4) : hash;
}

function mix(start: number, words: Int32Array, count: number): number {
  let hash = start;
  for (let i = 0; i < count; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i], 0x9e3779b1);
  return hash;
}
