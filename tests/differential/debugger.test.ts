import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Run } from '#site/labs/run.ts';
import { describeWith } from '../support/describe-with.ts';
import { gcc } from '../support/gcc.ts';
import { scratchFolder } from '../support/scratch-folder.ts';
import { calls, inspect, press, resume, stateOf } from '../unit/debug/debugging.ts';

const SOURCE = `
char stack[4096] __attribute__((aligned(16)));
volatile int total;
__attribute__((noipa)) void add(int n) { total += n; }
__attribute__((noipa)) int descend(int n) {
  if (n == 0) { add(7); return total; }
  add(descend(n - 1));
  return total;
}
asm(".section .text.unlikely\\n.globl _start\\n_start: la sp, stack + 4096\\n li a0, 2\\n call descend\\n 1: wfi\\n j 1b\\n.text");
`;

const path = scratchFolder();

describeWith(['gcc'], 'debugging what GCC built, by its symbols alone', () => {
  it.each(['-O0', '-O2'])('stops, unwinds, watches and steps both ways at %s', (level) => {
    writeFileSync(path('kernel.c'), SOURCE);
    gcc([level, '-Wl,-N,-Ttext=0x80000000,--no-relax', '-o', path('kernel'), path('kernel.c')]);
    const run = new Run({ kernel: readFileSync(path('kernel')) }, { settings: { memory: 8 }, scenario: [] });
    run.debugger.setStops([{ kind: 'symbol', name: 'add' }]);
    expect(resume(run)).toBe(true);
    expect(inspect(run, '$a0').text).toBe('7');
    expect(calls(run)).toEqual(['add', 'descend', 'descend', 'descend', '_start']);

    const [before, steps] = [stateOf(run.machine), run.machine.steps];
    for (const move of ['line', 'line', 'instruction']) press(run, move);
    expect(run.machine.steps).toBe(steps + 3);
    for (const move of ['line-back', 'instruction-back', 'line-back']) press(run, move);
    expect(stateOf(run.machine)).toBe(before);

    run.debugger.setStops([]);
    press(run, 'out');
    press(run, 'out');
    expect(calls(run)).toEqual(['descend', 'descend', '_start']);
    run.debugger.setStops([{ kind: 'watch', expression: 'total', on: 'write' }]);
    resume(run);
    expect(inspect(run, 'total').text).toBe('14');
    press(run, 'reverse');
    expect(inspect(run, 'total').text).toBe('7');
  });
});
