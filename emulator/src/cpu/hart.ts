import {
  ENVCFG_STCE,
  INTERRUPT,
  type InterruptName,
  type Mode,
  modeName,
  PRIVILEGE,
  STATUS_SXL_64,
  STATUS_UXL_64,
} from '../isa/privileged.ts';
import { HART_SIZE, HARTS, WORD } from '../memory/layout.ts';
import { Counter, type CounterState } from './counter.ts';
import { hex } from './events.ts';
import { highOfSum, toBigInt } from './int64.ts';
import { Mmu } from './mmu.ts';
import type { Platform } from './platform.ts';
import { Pmp, type PmpState } from './pmp.ts';
import { readyInterrupt } from './traps.ts';

/** Which TLB a hart holds, and how it is watched, are no part of its state. */
const SAVED_FIELDS = Object.entries(WORD).filter(([name]) => !/^discard$|Tlb$|^quiet/.test(name));
const INTERRUPT_BITS = Object.entries(INTERRUPT) as [InterruptName, number][];

export interface HartState {
  registers: Int32Array;
  fields: Record<string, [low: number, high: number]>;
  waiting: boolean;
  pins: number;
  softwarePending: number;
  retired: number;
  cycles: CounterState;
  instructions: CounterState;
  pmp: PmpState;
}

/** One hardware thread. Its registers and most CSRs lie in the arena, where translated code finds them. */
export class Hart {
  readonly id: number;
  readonly platform: Platform;
  /** Where its fields start in the arena, and those fields as words: register n is at 2n and 2n + 1. */
  readonly base: number;
  readonly words: Int32Array;
  readonly pmp: Pmp;
  readonly mmu: Mmu;
  readonly cycles = new Counter();
  readonly instructions = new Counter();
  waiting = false;
  /** The length of the instruction being interpreted. */
  instructionLength = 0;
  /** The bits of `mip` that software wrote. They are kept apart from the pins, so that `csrrc` cannot latch a pin. */
  softwarePending = 0;
  /** Counts of its steady device reads, and of its other device accesses. Only speed depends on them. */
  steadyReads = 0;
  otherAccesses = 0;
  /** The steady reads after which it is suspected of polling. */
  pollPatience = 4;
  private pins = 0;
  /** Its steps in finished slices, less those that trapped. */
  private retiredBeforeSlice = 0;
  private sliceStart = -1;

  constructor(id: number, platform: Platform, pmpEntries: number) {
    this.id = id;
    this.platform = platform;
    this.base = HARTS + id * HART_SIZE;
    this.words = platform.ram.arena.words.subarray(this.base >> 2, (this.base + HART_SIZE) >> 2);
    this.words[WORD.privilege] = PRIVILEGE.M;
    this.words[WORD.mstatus + 1] = STATUS_UXL_64 | STATUS_SXL_64;
    this.words[WORD.mhartid] = id;
    this.pmp = new Pmp(pmpEntries, platform.pmpIds);
    this.mmu = new Mmu(this);
    this.mmu.selectTlbs();
  }

  get privilege(): number {
    return this.words[WORD.privilege];
  }

  get mode(): Mode {
    return modeName(this.privilege);
  }

  get pc(): bigint {
    return toBigInt(this.words[WORD.pc], this.words[WORD.pc + 1]);
  }

  /** The unsigned value of register x`number`. */
  register(number: number): bigint {
    return toBigInt(this.words[2 * number], this.words[2 * number + 1]);
  }

  /** Instructions that it has completed since power-on. */
  get retired(): number {
    const running = this.sliceStart >= 0;
    return this.retiredBeforeSlice + (running ? this.platform.clock.steps - this.sliceStart - 1 : 0);
  }

  beginSlice(): void {
    this.sliceStart = this.platform.clock.steps;
  }

  finishSlice(): void {
    this.retiredBeforeSlice += this.platform.clock.steps - this.sliceStart;
    this.sliceStart = -1;
  }

  /** The step in progress ends in a trap, and so retires nothing. */
  discountStep(): void {
    this.retiredBeforeSlice--;
  }

  dropReservation(): void {
    this.words[WORD.reservation] = 0;
  }

  movePc(bytes: number): void {
    const { words } = this;
    words[WORD.pc + 1] = highOfSum(words[WORD.pc], words[WORD.pc + 1], bytes);
    words[WORD.pc] += bytes;
  }

  /** The value at a word index, for an event. */
  hex(index: number): string {
    return hex(this.words[index], this.words[index + 1]);
  }

  get hasSstc(): boolean {
    return (this.words[WORD.menvcfg + 1] & ENVCFG_STCE) !== 0;
  }

  setPin(name: InterruptName, high: boolean): void {
    const pins = high ? this.pins | INTERRUPT[name] : this.pins & ~INTERRUPT[name];
    if (pins === this.pins) return;
    this.pins = pins;
    this.updatePending();
  }

  updatePending(): void {
    // STIP follows `stimecmp` under Sstc, and is M-mode software's otherwise.
    const pending = this.hasSstc
      ? this.pins | (this.softwarePending & ~INTERRUPT.STIP)
      : (this.pins & ~INTERRUPT.STIP) | this.softwarePending;
    const changed = pending ^ this.words[WORD.mip];
    this.words[WORD.mip] = pending;
    const { emit } = this.platform.events;
    if (emit) {
      for (const [name, bit] of INTERRUPT_BITS) {
        if (changed & bit) emit({ type: 'pending', hart: this.id, name, high: (pending & bit) !== 0 });
      }
    }
    this.checkInterrupts();
  }

  /** Call after any change that may let an interrupt in. Interrupts are taken at the start of a slice. */
  checkInterrupts(): void {
    if (!this.hasWakeReason) return;
    if (this.waiting) {
      this.waiting = false;
      this.platform.waitingChanged();
      this.platform.events.emit?.({ type: 'wake', hart: this.id });
    }
    if (readyInterrupt(this) !== undefined) this.platform.clock.endSlice();
  }

  /** `wfi`. The global enable bits play no part in it. */
  waitForInterrupt(): void {
    if (this.hasWakeReason) return;
    this.waiting = true;
    this.platform.waitingChanged();
    this.platform.events.emit?.({ type: 'wait', hart: this.id, pc: this.hex(WORD.pc) });
  }

  private get hasWakeReason(): boolean {
    return (this.words[WORD.mip] & this.words[WORD.mie]) !== 0;
  }

  save(): HartState {
    const { words, waiting, pins, softwarePending } = this;
    return {
      registers: words.slice(0, 64),
      fields: Object.fromEntries(SAVED_FIELDS.map(([name, index]) => [name, [words[index], words[index + 1]]])),
      waiting,
      pins,
      softwarePending,
      retired: this.retiredBeforeSlice,
      cycles: this.cycles.state,
      instructions: this.instructions.state,
      pmp: this.pmp.save(),
    };
  }

  restore(state: HartState): void {
    this.words.set(state.registers);
    for (const [name, index] of SAVED_FIELDS) this.words.set(state.fields[name], index);
    this.waiting = state.waiting;
    this.pins = state.pins;
    this.softwarePending = state.softwarePending;
    this.retiredBeforeSlice = state.retired;
    this.cycles.state = state.cycles;
    this.instructions.state = state.instructions;
    this.pmp.restore(state.pmp);
    this.mmu.selectTlbs();
  }
}
