import { instructions } from '../isa/instructions.ts';
import { FUEL, PAGE_MASK, WORD } from '../memory/layout.ts';
import { operationNames, operationOf } from './decoded.ts';
import type { Hart } from './hart.ts';
import type { Interpreter } from './interpreter.ts';
import type { TapListener } from './taps.ts';

const LONGEST_LOOP = 24;
/** Steady reads between two attempts. It doubles after each failure, so a loop that does real work pays little. */
const PATIENCE = { least: 4, most: 4096 };

/** The most slices between two looks at whether a hart spins on memory. */
const SPIN_PATIENCE = 64;

const CHANGES_MORE_THAN_REGISTERS = /csr|,\(rs1\)|^rs2,imm|^none$|^rs1,rs2$/;
const isPure = operationNames.map(
  (name) => name !== 'illegal' && !CHANGES_MORE_THAN_REGISTERS.test(instructions[name].format),
);

/**
 * A driver that waits for the UART reads one register thousands of times for each byte. If a pass of its loop changes
 * nothing, nor can any other pass in this slice, since timers and other harts act only between slices. So those passes
 * are counted and not run. The same holds for a hart that spins until another one sets a flag in memory.
 */
export class PollSkipper {
  private readonly interpreter: Interpreter;
  private readonly before = new Int32Array(WORD.pc + 2);
  /** By hart: the slices since it was last found spinning. */
  private readonly busySlices: number[] = [];

  constructor(interpreter: Interpreter) {
    this.interpreter = interpreter;
  }

  isWorthTrying(hart: Hart): boolean {
    return hart.steadyReads >= hart.pollPatience;
  }

  attempt(hart: Hart): void {
    hart.pollPatience = this.skip(hart) ? PATIENCE.least : Math.min(2 * hart.pollPatience, PATIENCE.most);
    hart.steadyReads = 0;
  }

  /** Call as a slice begins. A spin on memory shows no sign of itself, so this looks now and then. */
  skipSpin(hart: Hart): void {
    const busy = this.busySlices[hart.id] ?? 1;
    this.busySlices[hart.id] = busy % SPIN_PATIENCE === 0 && this.skip(hart) ? 0 : busy + 1;
  }

  private skip(hart: Hart): boolean {
    const { ram, events, watchpoints, taps } = hart.platform;
    const { words } = ram.arena;
    const heard: TapListener[] = [];
    taps.heard = heard;
    // Whoever is listening is owed every read.
    const period = events.hearsAccesses || watchpoints.watchesReads ? 0 : this.runOnePass(hart);
    taps.heard = undefined;
    const passes = period > 0 ? Math.floor(words[FUEL >> 2] / period) : 0;
    words[FUEL >> 2] -= passes * period;
    if (passes > 0) for (const listener of heard) listener(hart, passes);
    return period > 0;
  }

  /** The steps that it took to come back to the same state, or 0 if the hart did not. */
  private runOnePass(hart: Hart): number {
    const { words, retired } = hart;
    const { ram } = hart.platform;
    const { before } = this;
    for (let i = 0; i < before.length; i++) before[i] = words[i];
    const { otherAccesses } = hart;
    for (let steps = 1; steps <= LONGEST_LOOP && ram.arena.words[FUEL >> 2] > 0; steps++) {
      const page = hart.mmu.lookUpPc();
      // An instruction with a breakpoint is never decoded.
      const code = page < 0 ? undefined : ram.code.open(page);
      if (!code || !isPure[operationOf(code.decoded[words[WORD.pc] & PAGE_MASK])]) return 0;
      this.interpreter.stepDecoded(hart, code);
      if (hart.otherAccesses !== otherAccesses || hart.retired !== retired + steps) return 0;
      if (this.isAsBefore(words)) return steps;
    }
    return 0;
  }

  private isAsBefore(words: Int32Array): boolean {
    const { before } = this;
    if (words[WORD.pc] !== before[WORD.pc] || words[WORD.pc + 1] !== before[WORD.pc + 1]) return false;
    for (let i = 0; i < WORD.discard; i++) if (words[i] !== before[i]) return false;
    return true;
  }
}
