import type { Hart } from '../../cpu/hart.ts';
import { toBigInt } from '../../cpu/int64.ts';
import { EXCEPTION, INTERRUPT, PRIVILEGE } from '../../isa/privileged.ts';
import { WORD } from '../../memory/layout.ts';
import { Mark, marks } from './mark.ts';

const INTERRUPT_CODES = 12;
/** A streak is marked once it is this long, since every interrupt starts one. */
const NOTABLE_STREAK = 4;
const LOOP_TRAPS = 200;
const ADDRESS_FAULTS = Object.entries(EXCEPTION)
  .filter(([name]) => name.endsWith('Fault'))
  .reduce((bits, [, code]) => bits | (1 << code), 0);

export const codeOf = (bit: number): number => 31 - Math.clz32(bit);

const epcWord = (level: number): number => (level === PRIVILEGE.M ? WORD.mepc : WORD.sepc);
const tvalWord = (level: number): number => (level === PRIVILEGE.M ? WORD.mtval : WORD.stval);

/** An exception. The mark's value is its code. */
export interface Fault {
  mark: Mark;
  /** The privilege of the handler that it went to. */
  level: number;
  tval: bigint;
  /** Whether the instruction that faulted is the handler's own first one. */
  atVector: boolean;
}

export interface TrapLoop extends Fault {
  /** Whether the handler returns between the traps. */
  returns: boolean;
  /** The instruction at which the hart trapped before the loop began, if that lies in the low 4 GiB. */
  origin: bigint;
}

/** What one hart's traps have been doing. */
export class TrapRecord {
  /** Interrupts that the running code let in. An M-mode one that breaks into S mode had no need to ask. */
  welcomed = 0;
  /** By code: how many times in a row it was taken with no return in between finding its bit clear. */
  readonly streaks = new Int32Array(INTERRUPT_CODES);
  /** By code: the handler, early in the streak. For a timer, the value is the low half of its comparator. */
  readonly streakStarts = marks(INTERRUPT_CODES);
  /** Whether the hart has taken an S-mode interrupt since its last `sret`. */
  inInterrupt = false;
  /** An address that S or M mode could not reach, until the handler returns. */
  badAddress: Fault | undefined;
  loop: TrapLoop | undefined;
  /** An `mret` to a mode that PMP shuts out of all memory. */
  readonly lockedOut = new Mark();

  private readonly comparatorOf: (code: number) => number;
  private stillPending = 0;
  private exceptionPc = 0;
  private exceptionTval = 0;
  private repeats = -1;
  private returned = false;
  private firstRepeat: Fault | undefined;
  /** Of the latest trap, and of the one before the latest new exception. These pcs are all low words. */
  private trapPc = 0;
  private originPc = 0;

  constructor(comparatorOf: (code: number) => number) {
    this.comparatorOf = comparatorOf;
  }

  interrupt(hart: Hart, code: number, from: number, pc: number): void {
    const toSupervisor = hart.privilege === PRIVILEGE.S;
    if (toSupervisor || from !== PRIVILEGE.S) this.welcomed++;
    if (toSupervisor) this.inInterrupt = true;
    this.trapPc = pc;
    const streak = this.stillPending & (1 << code) ? this.streaks[code] + 1 : 1;
    this.streaks[code] = streak;
    this.stillPending |= 1 << code;
    if (streak === NOTABLE_STREAK) this.streakStarts[code].set(hart, this.comparatorOf(code));
  }

  /** A claim answers an external interrupt, even if the next one is waiting already. */
  claimed(): void {
    this.stillPending &= ~(INTERRUPT.SEIP | INTERRUPT.MEIP);
  }

  /** Every system call comes this way and back through `trapReturn`, so both leave what is rare to other methods. */
  exception(hart: Hart, code: number, from: number, pc: number, tval: number): void {
    // A loop that touches page after page faults at one instruction too, but it gets somewhere.
    if (this.repeats >= 0 && pc === this.exceptionPc && (tval === this.exceptionTval || !this.returned)) {
      this.repeat(hart, code);
    } else {
      this.repeats = 0;
      this.exceptionPc = pc;
      this.originPc = this.trapPc;
      if (from !== PRIVILEGE.U && ADDRESS_FAULTS & (1 << code)) this.noteBadAddress(hart, code);
    }
    this.trapPc = pc;
    this.exceptionTval = tval;
    this.returned = false;
  }

  trapReturn(hart: Hart, level: number, to: number, pc: number): void {
    if (this.stillPending !== 0) this.stillPending &= hart.words[WORD.mip];
    this.returned = true;
    if (pc !== this.exceptionPc) this.repeats = -1;
    if (level === PRIVILEGE.S) this.inInterrupt = false;
    else if (to !== PRIVILEGE.M && hart.pmp.deniesAll) this.lockedOut.set(hart, to);
    if (this.badAddress !== undefined) this.leaveFault(hart, this.badAddress, level, pc);
  }

  private leaveFault({ words }: Hart, fault: Fault, level: number, pc: number): void {
    if (fault.level !== level) return;
    // Firmware that returns to the kernel's handler is passing the fault on, and has not dealt with it.
    if (level === PRIVILEGE.M && pc === (words[WORD.stvec] & ~3)) fault.level = PRIVILEGE.S;
    else this.badAddress = undefined;
  }

  private noteBadAddress(hart: Hart, code: number): void {
    if (this.badAddress) return;
    const fault = faultOf(hart, code);
    if (!fault.atVector) this.badAddress = fault;
  }

  private repeat(hart: Hart, code: number): void {
    this.repeats++;
    if (this.repeats === 1) this.firstRepeat = faultOf(hart, code);
    if (this.repeats !== LOOP_TRAPS || !this.firstRepeat) return;
    this.loop ??= { ...this.firstRepeat, returns: this.returned, origin: toBigInt(this.originPc, 0) };
  }
}

function faultOf(hart: Hart, code: number): Fault {
  const { words, privilege: level } = hart;
  const mark = new Mark();
  mark.set(hart, code, epcWord(level));
  const tval = toBigInt(words[tvalWord(level)], words[tvalWord(level) + 1]);
  return { mark, level, tval, atVector: mark.pc === hart.pc };
}
