import type { Hart } from '../../cpu/hart.ts';
import { toBigInt } from '../../cpu/int64.ts';
import { peekAddress } from '../../cpu/peek.ts';
import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { EXCEPTION, INTERRUPT, PRIVILEGE } from '../../isa/privileged.ts';
import { WORD } from '../../memory/layout.ts';
import { ClobberRecord } from './clobber-record.ts';
import { epcWord, type Fault, faultOf, isEcall, isRoutine, type Trap, tvecWord } from './fault.ts';
import type { CsrRecord } from './hart-record.ts';
import { Mark, marks } from './mark.ts';

const INTERRUPT_CODES = 12;
/** A streak is marked once it is this long, since every interrupt starts one. */
const NOTABLE_STREAK = 4;
/** In steps, with room for other harts' turns. */
const WAY_TO_USER = 50_000;
const LOOP_TRAPS = 200;
/** A loop that has not been seen for so long is over. */
export const LOOP_LAPSE = 1000 * CYCLES_PER_MILLISECOND;
/** The bit of a trap vector that is set when its handler lies halfway between two multiples of 4. */
const MISALIGNED = 2;

export const codeOf = (bit: number): number => 31 - Math.clz32(bit);

export interface TrapLoop {
  /** The exception that keeps coming. */
  fault: Fault;
  /** Whether the handler returns between the traps. */
  returns: boolean;
  /** When it last came. */
  time: number;
}

/** What one hart's traps have been doing. */
export class TrapRecord {
  /** Interrupts that the running code let in. An M-mode one that breaks into S mode had no need to ask. */
  welcomed = 0;
  /** By code: how often it was taken, and how many times in a row with no return in between finding its bit clear. */
  readonly taken = new Int32Array(INTERRUPT_CODES);
  readonly streaks = new Int32Array(INTERRUPT_CODES);
  /** By code: the handler, early in the streak. For a timer, the value is the low half of its comparator. */
  readonly streakStarts = marks(INTERRUPT_CODES);
  /** The handlers of the interrupts that have not returned, in S mode and in M mode. The value is the code. */
  readonly handlers = { S: new Mark(), M: new Mark() };
  readonly clobbers = { S: new ClobberRecord(), M: new ClobberRecord() };
  /** The first exception whose handler has not returned, other than a system call. */
  fault: Fault | undefined;
  loop: TrapLoop | undefined;
  /** The first trap through a vector whose address lost a bit, and the write that gave that address. */
  misaligned: { trap: Trap; write: Mark; vector: bigint } | undefined;
  /** An `mret` to a mode that PMP shuts out of all memory. */
  readonly lockedOut = new Mark();
  /** The step of the last `sret` to U mode. */
  returnedToUser = -1;
  /** The step of a trap from S mode that has gone to the handler for U mode, in a kernel that has one for each. */
  misroutedAt = -1;

  private readonly csrs: CsrRecord;
  private readonly comparatorOf: (code: number) => number;
  private stillPending = 0;
  /** The low words of `stvec` at the latest traps from each mode. */
  private userVector = 0;
  private kernelVector = 0;
  /** The latest trap, and whether its handler has returned. */
  private readonly latest = { isInterrupt: false, code: 0, from: 0, level: 0, pcLow: 0, pcHigh: 0, step: 0 };
  private returned = true;
  /** Where the latest return went, as a low word, and from which level. */
  private returnPc = 0;
  private returnLevel: number | undefined;
  private exceptionPc = 0;
  private exceptionTval = 0;
  private repeats = -1;
  private faultsSince = 0;

  constructor(csrs: CsrRecord, comparatorOf: (code: number) => number) {
    this.csrs = csrs;
    this.comparatorOf = comparatorOf;
  }

  interrupt(hart: Hart, code: number, from: number): void {
    const toSupervisor = hart.privilege === PRIVILEGE.S;
    if (toSupervisor || from !== PRIVILEGE.S) {
      this.welcomed++;
      // A kernel that takes interrupts again has got over its fault.
      this.fault = undefined;
    }
    (toSupervisor ? this.handlers.S : this.handlers.M).set(hart, code);
    this.clobbers[toSupervisor ? 'S' : 'M'].enter(hart, hart.words[epcWord(hart.privilege)]);
    this.taken[code]++;
    const streak = this.stillPending & (1 << code) ? this.streaks[code] + 1 : 1;
    this.streaks[code] = streak;
    this.stillPending |= 1 << code;
    if (streak === NOTABLE_STREAK) this.streakStarts[code].set(hart, this.comparatorOf(code));
    this.enter(hart, true, code, from);
  }

  /** A claim answers an external interrupt, even if the next one is waiting already. */
  claimed(): void {
    this.stillPending &= ~(INTERRUPT.SEIP | INTERRUPT.MEIP);
  }

  /** Every system call comes this way and back through `trapReturn`, so both leave what is rare to other methods. */
  exception(hart: Hart, code: number, from: number, pc: number, tval: number): void {
    if (code !== EXCEPTION.ecallFromU) this.noteFault(hart, code, from);
    // A loop that touches page after page faults at one instruction too, but it gets somewhere.
    if (this.repeats >= 0 && pc === this.exceptionPc && (tval === this.exceptionTval || !this.returned)) {
      if (++this.repeats % LOOP_TRAPS === 0) this.noteLoop(hart, code, from);
    } else {
      this.repeats = 0;
      this.exceptionPc = pc;
    }
    this.exceptionTval = tval;
    this.enter(hart, false, code, from);
  }

  trapReturn(hart: Hart, level: number, to: number, pc: number): void {
    if (this.stillPending !== 0) this.stillPending &= hart.words[WORD.mip];
    const { handlers, clobbers } = this;
    if (level === PRIVILEGE.S && handlers.S.isSet) clobbers.S.leave(hart, pc);
    if (level === PRIVILEGE.M && handlers.M.isSet) clobbers.M.leave(hart, pc);
    if (level === PRIVILEGE.S) handlers.S.step = -1;
    else if (to !== PRIVILEGE.M && hart.pmp.deniesAll) this.lockedOut.set(hart, to);
    handlers.M.step = -1;
    if (to === PRIVILEGE.U && level === PRIVILEGE.S) this.noteUserMode(hart);
    if (this.fault !== undefined && this.leaveFault(hart, this.fault, level, pc)) return;
    this.returned = true;
    if (level === PRIVILEGE.S) this.misroutedAt = -1;
    this.returnPc = pc;
    this.returnLevel = level;
    if (pc !== this.exceptionPc) this.repeats = -1;
  }

  /** Code that probes for a CSR or an address points the vector just past the probe, and then puts it back. */
  vectorWritten(level: number): void {
    if (this.fault?.level === level) this.fault = undefined;
  }

  /** Whether the hart has ever taken a trap, or returned as if from one. */
  get isUsed(): boolean {
    return !this.returned || this.returnLevel !== undefined;
  }

  private get latestTrap(): Trap {
    const { pcLow, pcHigh, ...rest } = this.latest;
    return { ...rest, pc: toBigInt(pcLow, pcHigh) };
  }

  private enter(hart: Hart, isInterrupt: boolean, code: number, from: number): void {
    const { latest, csrs } = this;
    const { words, privilege: level } = hart;
    latest.isInterrupt = isInterrupt;
    latest.code = code;
    latest.from = from;
    latest.level = level;
    latest.pcLow = words[epcWord(level)];
    latest.pcHigh = words[epcWord(level) + 1];
    latest.step = hart.platform.clock.steps;
    this.returned = false;
    if (level === PRIVILEGE.S) this.noteVector(words[WORD.stvec], from);
    const write = level === PRIVILEGE.M ? csrs.mtvec : csrs.stvec;
    if (write.value & MISALIGNED && (write.value & ~MISALIGNED) === words[tvecWord(level)]) {
      const vector = toBigInt(words[tvecWord(level)] & ~3, words[tvecWord(level) + 1]);
      this.misaligned ??= { trap: this.latestTrap, write: write.copy(), vector };
    }
  }

  /** A kernel that changes `stvec` on its way to U mode shows which handler is its own, before any trap does. */
  private noteUserMode(hart: Hart): void {
    const { steps } = hart.platform.clock;
    this.returnedToUser = steps;
    if (this.kernelVector === 0 && steps - this.csrs.stvec.step < WAY_TO_USER)
      this.kernelVector = this.csrs.formerStvec;
  }

  private noteVector(vector: number, from: number): void {
    if (from === PRIVILEGE.U) this.userVector = vector;
    else if (vector !== this.userVector || this.kernelVector === 0) this.kernelVector = vector;
    else if (vector !== this.kernelVector && this.misroutedAt < 0) this.misroutedAt = this.latest.step;
  }

  /** True if firmware is passing the fault on to the kernel's handler, and so has not dealt with it. */
  private leaveFault({ words }: Hart, fault: Fault, level: number, pc: number): boolean {
    const isPassedOn = level === PRIVILEGE.M && fault.from !== PRIVILEGE.M && pc === (words[WORD.stvec] & ~3);
    if (isPassedOn) fault.level = PRIVILEGE.S;
    else if (level === PRIVILEGE.S || fault.level === PRIVILEGE.M) this.fault = undefined;
    return isPassedOn;
  }

  private noteFault(hart: Hart, code: number, from: number): void {
    const open = this.fault;
    const isRecent = open && hart.platform.clock.now - Math.max(open.mark.time, this.loop?.time ?? 0) < LOOP_LAPSE;
    if (isRecent && !isRoutine(open) && open.mark.value !== EXCEPTION.breakpoint) {
      if (!isEcall(code) && ++this.faultsSince % LOOP_TRAPS === 0) this.noteLoop(hart, code, from);
      return;
    }
    const fault = this.describe(hart, code, from);
    // A handler that cannot start is not what brought the hart there.
    if (fault.atVector && open?.mark.step === fault.during?.step) fault.previous = open;
    this.faultsSince = 0;
    this.fault = this.entersAlias(hart, fault) ? undefined : fault;
  }

  /** A kernel moves to its virtual addresses by pointing the vector there and letting the next fetch fault. */
  private entersAlias(hart: Hart, { mark, followsSatp }: Fault): boolean {
    if (mark.value !== EXCEPTION.instructionPageFault || !followsSatp) return false;
    return (peekAddress(hart, hart.pc) ?? Number(hart.pc)) !== Number(hart.pc);
  }

  private noteLoop(hart: Hart, code: number, from: number): void {
    const time = hart.platform.clock.now;
    if (this.loop && time - this.loop.time < LOOP_LAPSE) this.loop.time = time;
    else this.loop = { fault: this.describe(hart, code, from), returns: this.returned, time };
  }

  private describe(hart: Hart, code: number, from: number): Fault {
    const fault = faultOf(hart, code, from, this.csrs.satp, this.returned ? undefined : this.latestTrap);
    if (this.returned && this.returnPc === hart.words[epcWord(fault.level)]) fault.returnedFrom = this.returnLevel;
    return fault;
  }
}
