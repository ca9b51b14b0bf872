import { SKIPPED } from '../cpu/execute/handler.ts';
import type { Hart } from '../cpu/hart.ts';
import { Interpreter } from '../cpu/interpreter.ts';
import { TRAPPED } from '../cpu/mmu.ts';
import { PMP_RIGHT } from '../cpu/pmp.ts';
import { PollSkipper } from '../cpu/polling.ts';
import { readyInterrupt, takeInterrupt } from '../cpu/traps.ts';
import { MOST_STEPS } from '../jit/region.ts';
import type { Translator } from '../jit/translator.ts';
import { FUEL, PAGE_MASK, WORD } from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import type { Breakpoints } from './breakpoints.ts';

const FUEL_WORD = FUEL >> 2;

/** Runs one hart until the fuel is gone: in translated code where there is some, and in the interpreter elsewhere. */
export class Runner {
  private readonly ram: Ram;
  private readonly arena: Int32Array;
  private readonly interpreter: Interpreter;
  private readonly polls: PollSkipper;
  private readonly breakpoints: Breakpoints;
  private readonly translator: Translator | undefined;

  constructor(ram: Ram, breakpoints: Breakpoints, translator: Translator | undefined) {
    this.ram = ram;
    this.arena = ram.arena.words;
    this.interpreter = new Interpreter(ram, translator !== undefined);
    this.polls = new PollSkipper(this.interpreter);
    this.breakpoints = breakpoints;
    this.translator = translator;
  }

  runSlice(hart: Hart): void {
    const { arena, translator } = this;
    const interrupt = readyInterrupt(hart);
    if (interrupt) {
      arena[FUEL_WORD]--;
      takeInterrupt(hart, interrupt);
    } else this.polls.skipSpin(hart);
    // A slice can start anywhere, so its first pc says nothing about where translations should start.
    let worthCounting = interrupt !== undefined;
    let mustInterpret = false;
    while (arena[FUEL_WORD] > 0) {
      const page = hart.mmu.lookUpPc();
      if (page < 0) {
        this.fillFetchTlb(hart);
        continue;
      }
      const code = this.ram.code.open(page);
      const offset = hart.words[WORD.pc] & PAGE_MASK;
      if (translator && !mustInterpret) {
        if (code.regions[offset >> 1] !== 0 || (worthCounting && translator.count(code, offset))) {
          mustInterpret = !translator.run(hart);
          worthCounting = true;
          continue;
        }
      }
      // Translated code that left with fuel to spare left one instruction, and can take over again after it.
      if (mustInterpret && arena[FUEL_WORD] > MOST_STEPS && code.decoded[offset] !== 0) {
        translator?.noteExit(hart, code);
        this.interpreter.stepDecoded(hart, code);
      } else {
        const outcome = this.interpreter.runBlock(hart, code);
        if (outcome === undefined && this.passBreakpoint(hart)) this.interpreter.step(hart);
        worthCounting = outcome !== SKIPPED;
      }
      if (this.polls.isWorthTrying(hart)) this.polls.attempt(hart);
      mustInterpret = false;
    }
  }

  /** False if a handler has ended the slice. */
  private passBreakpoint(hart: Hart): boolean {
    this.breakpoints.report(hart, hart.platform.clock.steps);
    return this.arena[FUEL_WORD] > 0;
  }

  /** Either the TLB knows the pc afterwards, or a step has been taken without it. */
  private fillFetchTlb(hart: Hart): void {
    // A breakpoint comes first, because a walk may set an A bit.
    if (!this.passBreakpoint(hart)) return;
    this.arena[FUEL_WORD]--;
    if (hart.mmu.translate(hart.words[WORD.pc], hart.words[WORD.pc + 1], 2, PMP_RIGHT.X) === TRAPPED) return;
    this.arena[FUEL_WORD]++;
    if (hart.mmu.lookUpPc() < 0) this.interpreter.step(hart);
  }
}
