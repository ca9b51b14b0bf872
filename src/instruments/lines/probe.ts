import { peekCsr } from '#emulator/cpu/peek.ts';
import type { Binary } from '#emulator/debug/inspect/code-map.ts';
import { PRIVILEGE } from '#emulator/isa/privileged.ts';
import type { Probe, Target } from '../instrument.ts';
import { headsOf } from './heads.ts';
import type { LinesOptions } from './index.ts';
import { CONTEXTS, Threads, type ThreadsState } from './threads.ts';
import { type Count, UserCode } from './user-code.ts';

/** How often a line has begun to run since power-on, in each context. */
export interface LineCount extends Record<(typeof CONTEXTS)[number], number> {
  line: number;
  /** The one that ran it last. */
  hart: number;
}

/** Every line that has code, in order. Undefined if the probe came after the run had begun. */
export type LinesReading = LineCount[] | undefined;

/** The kernel's switch between threads, which is given where to save the old one and where to find the new one. */
const SWITCH = 'swtch';
const [A0, A1] = [10, 11];
/** For each line: a count for each context, then the hart. */
const SLOTS = CONTEXTS.length + 1;

/** The counts ride in the machine's snapshots, so they are those of whatever moment it has travelled to. */
export function attach({ run }: Pick<Target, 'run'>, options: LinesOptions): Probe<LinesReading> {
  const { machine, code, session } = run;
  if (session.frontier.step > 0) return { read: () => undefined };
  const slotOf = (line: number): number => (line - options.firstLine) * SLOTS;
  const counts = new Float64Array(slotOf(options.lastLine + 1));
  const threads = new Threads(machine.harts.length);
  const count: Count = (hart, line, times) => {
    counts[slotOf(line) + threads.contextOf(hart)] += times;
    counts[slotOf(line) + CONTEXTS.length] = hart.id;
  };

  const kernelHeads = headsOf(code.kernel, options);
  // Reading a program's lines takes a while. Of a kernel's file, only one with the same functions can have any.
  const { debug } = code.kernel;
  const own = debug.functions.filter(({ file }) => file === options.file);
  const mayShare = ({ debug }: Binary): boolean => own.length === 0 || own.some(({ name }) => debug.symbol(name));
  const userHeads = new Map(code.programs.filter(mayShare).map((binary) => [binary, headsOf(binary, options)]));
  const lines = [...new Set([kernelHeads, ...userHeads.values()].flat().map(({ line }) => line))].sort((a, b) => a - b);
  if (lines.length === 0) return { read: () => [] };
  const user = [...userHeads.values()].flat().length > 0 ? new UserCode(machine, code, userHeads, count) : undefined;

  const switcher = debug.symbol(SWITCH);
  const physical = (address: number): number => code.physical(address) ?? address;
  const removers = [
    ...kernelHeads.map(({ address, line }) =>
      machine.taps.add(physical(address), (hart, times) => count(hart, line, times)),
    ),
    switcher &&
      machine.taps.add(physical(switcher.address), (hart) =>
        threads.switch(hart, hart.words[2 * A0], hart.words[2 * A1]),
      ),
    machine.companions.add({
      save: () => ({ counts: counts.slice(), threads: threads.save() }),
      restore(state: { counts: Float64Array; threads: ThreadsState } | undefined) {
        counts.fill(0).set(state?.counts ?? []);
        threads.restore(state?.threads);
        for (const hart of machine.harts) if (hart.mode === 'U') user?.enter(hart, hart.pc);
      },
    }),
    machine.taps.addForTraps({
      trap: (hart, isInterrupt) => threads.trap(hart, isInterrupt),
      trapReturn(hart, level, to) {
        threads.trapReturn(hart, to);
        if (to === PRIVILEGE.U) user?.enter(hart, peekCsr(hart, level === PRIVILEGE.M ? 'mepc' : 'sepc') ?? 0n);
      },
    }),
  ];

  let last: LinesReading;
  return {
    read() {
      // On a journey the machine only passes through.
      if (run.state === 'seeking' && last) return last;
      last = lines.map((line) => {
        const [process, bare, handler, hart] = counts.subarray(slotOf(line));
        return { line, process, bare, handler, hart };
      });
      return last;
    },
    close() {
      for (const remove of removers) remove?.();
      user?.close();
    },
  };
}
