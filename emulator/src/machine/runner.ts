import type { Hart } from '../cpu/hart.ts';
import { Interpreter } from '../cpu/interpreter.ts';
import { readyInterrupt, takeInterrupt } from '../cpu/traps.ts';
import { FUEL } from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import type { Breakpoints } from './breakpoints.ts';

export class Runner {
  private readonly ram: Ram;
  private readonly arena: Int32Array;
  private readonly interpreter: Interpreter;
  private readonly breakpoints: Breakpoints;

  constructor(ram: Ram, breakpoints: Breakpoints) {
    this.ram = ram;
    this.arena = ram.arena.words;
    this.interpreter = new Interpreter(ram);
    this.breakpoints = breakpoints;
  }

  runSlice(hart: Hart): void {
    const { arena } = this;
    const interrupt = readyInterrupt(hart);
    if (interrupt) {
      arena[FUEL >> 2]--;
      takeInterrupt(hart, interrupt);
    }
    while (arena[FUEL >> 2] > 0) {
      const page = hart.mmu.lookUpPc();
      if (page >= 0 && this.interpreter.runBlock(hart, this.ram.code.open(page)) !== undefined) continue;
      this.breakpoints.report(hart, hart.platform.clock.steps);
      if (arena[FUEL >> 2] > 0) this.interpreter.step(hart);
    }
  }
}
