import { peekAddress, peekBytes } from '#emulator/cpu/peek.ts';
import { type LineRange, readDebugInfo } from '#emulator/debug/info/index.ts';
import { readElf } from '#emulator/elf/read.ts';
import type { Machine } from '#emulator/machine/machine.ts';
import type { Outcome } from '#site/labs/outcome.ts';
import type { Excerpt } from '#site/labs/source.ts';

/** The lines of an excerpt that compile to code, each with whether the run executed it. */
export function executedLines(outcome: Outcome, { file, firstLine, text }: Excerpt): Map<number, boolean> {
  const lastLine = firstLine + text.split('\n').length - 1;
  const lines = new Map<number, boolean>();
  const { kernel, programs = {} } = outcome.image;
  outcome.replay(({ machine }) => {
    for (const elf of [kernel, ...Object.values(programs)]) {
      const ranges = readDebugInfo(elf).codeOf(file, firstLine, lastLine);
      for (const { line } of ranges) lines.set(line, false);
      const reached = ({ line }: LineRange) => void lines.set(line, true);
      if (elf === kernel) watchKernelCode(machine, ranges, reached);
      else if (ranges.length > 0) watchUserCode(machine, elf, ranges, reached);
    }
  });
  return lines;
}

function watchKernelCode(machine: Machine, ranges: LineRange[], reached: (range: LineRange) => void) {
  for (const range of ranges) {
    const remove = machine.breakpoints.add(range.start, () => {
      reached(range);
      remove();
    });
  }
}

/** A user program has no fixed place in RAM, so look for its code each time that a hart enters user mode. */
function watchUserCode(machine: Machine, elf: Uint8Array, ranges: LineRange[], reached: (range: LineRange) => void) {
  const [{ virtualAddress, data }] = readElf(elf).segments;
  const code = data.subarray(0, ranges.at(-1)?.end);
  const removers: (() => void)[][] = machine.harts.map(() => []);
  machine.observe((event) => {
    if (event.type !== 'trap-return' || event.to !== 'U') return;
    const hart = machine.harts[event.hart];
    for (const remove of removers[hart.id].splice(0)) remove();
    if (Buffer.compare(peekBytes(hart, virtualAddress, code.length) ?? new Uint8Array(), code) !== 0) return;
    removers[hart.id] = ranges.map((range) =>
      machine.breakpoints.add(peekAddress(hart, BigInt(range.start)) ?? 0, () => reached(range)),
    );
  });
}
