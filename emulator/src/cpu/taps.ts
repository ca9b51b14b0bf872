import { PAGE_MASK, PAGE_SHIFT, RAM_BASE, WORD } from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import type { Hart } from './hart.ts';
import { peekAddress } from './peek.ts';

/** Called when a hart is about to run the instruction. `times` is more than 1 for the skipped passes of a polling loop. */
export type TapListener = (hart: Hart, times: number) => void;

export interface TrapListener {
  /** After the hart has entered its handler. `from` is the privilege that it had. `pc` and `tval` are low words. */
  trap(hart: Hart, isInterrupt: boolean, from: number, code: number, pc: number, tval: number): void;
  /** As the `mret` or `sret` of `level` begins. It returns to privilege `to`, at `pc`. */
  trapReturn(hart: Hart, level: number, to: number, pc: number): void;
}

/**
 * Listeners by physical address, and for traps. Unlike a breakpoint's, they may only look: never pause, and never add or
 * remove a listener. In return translated code calls them where it stands, and a polling loop is still skipped.
 */
export class Taps {
  /** While this is set, the listeners that hear of an arrival are added to it. */
  heard: TapListener[] | undefined;
  trapListeners: readonly TrapListener[] = [];
  private readonly ram: Ram;
  /** By offset in RAM. */
  private readonly listeners = new Map<number, readonly TapListener[]>();
  /** Translated code may report an instruction and then leave it to the interpreter, which reports it again. */
  private reportedStep = -1;

  constructor(ram: Ram) {
    this.ram = ram;
  }

  /** Returns the function that removes it. An address outside RAM is never reached. */
  add(address: number, listener: TapListener): () => void {
    if (!this.ram.contains(address, 2)) return () => {};
    const offset = (address - RAM_BASE) | 0;
    this.set(offset, [...(this.listeners.get(offset) ?? []), listener]);
    return () => this.set(offset, this.listeners.get(offset)?.filter((other) => other !== listener) ?? []);
  }

  /** Returns the function that removes it. */
  addForTraps(listener: TrapListener): () => void {
    this.trapListeners = [...this.trapListeners, listener];
    return () => {
      this.trapListeners = this.trapListeners.filter((other) => other !== listener);
    };
  }

  /** The hart has begun the step that runs the instruction at its pc. */
  report(hart: Hart): void {
    const { steps } = hart.platform.clock;
    if (steps === this.reportedStep) return;
    this.reportedStep = steps;
    const page = hart.mmu.lookUpPc();
    const offset =
      page < 0
        ? (peekAddress(hart, hart.pc) ?? 0) - RAM_BASE
        : (page << PAGE_SHIFT) | (hart.words[WORD.pc] & PAGE_MASK);
    for (const listener of this.listeners.get(offset) ?? NONE) {
      listener(hart, 1);
      this.heard?.push(listener);
    }
  }

  forgetLastReport(): void {
    this.reportedStep = -1;
  }

  private set(offset: number, listeners: readonly TapListener[]): void {
    if (listeners.length > 0) this.listeners.set(offset, listeners);
    else this.listeners.delete(offset);
    this.ram.code.mark('taps', offset, listeners.length > 0);
  }
}

const NONE: readonly TapListener[] = [];
