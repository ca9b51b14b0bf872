import { expect, it } from 'vitest';
import { interrupts, polled } from '#content/labs/programs.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { buildImage } from '#site/build/programs.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { vary } from '#site/labs/recipe.ts';
import { playFor, startRun } from '../../support/labs.ts';
import { kernelRecipe, mutated, PROMPT } from './broken-kernels.ts';

const BOARDS = ['instant', 'timed'].flatMap((uart) =>
  ['qemu', 'spec'].flatMap((plic) => [1, 3].map((harts) => ({ uart, plic, harts }))),
);
const LINES = 'the quick brown fox jumps over the lazy dog\r'.repeat(5);
/** Input comes before the boot, as keys, as a paste, and as more than the console can hold while nobody reads. */
const SESSION = [
  { paste: 'echo early\r' },
  { pause: 30 },
  { type: 'lx\x7fs | wc\r\x10', gap: 4 },
  { pause: 50 },
  { paste: 'cat README | grep kernel > note; cat note; echo pasted\r' },
  { wait: 'pasted\n$ ' },
  { paste: 'sleep 40; echo slept\r' },
  { pause: 10 },
  { paste: LINES },
  { wait: 'slept\n' },
];

it.each(BOARDS)("finds nothing wrong with the book's kernel under %o", (settings) => {
  const run = startRun(
    kernelRecipe({ settings, scenario: SESSION, defines: settings.plic === 'qemu' ? { SSTC: '1' } : {} }),
  );
  playFor(run, 900);
  expect(run.scenario.finished).toBe(true);
  expect(run.diagnoses).toEqual([]);
});

it.each([polled, interrupts])('finds nothing wrong with the program $name', (program) => {
  const run = startRun(vary(programRecipe(program), { scenario: [{ pause: 50 }, { paste: 'hello, driver\r' }] }));
  expect(playFor(run, 100)).toContain('hello, driver');
  expect(run.diagnoses).toEqual([]);
});

it('finds nothing wrong with a console that is polled at each tick, though the PLIC is half set up for it', () => {
  const edits = [
    { file: 'plic.c', find: '1 << UART0_IRQ | ', replace: '' },
    { file: 'trap.c', find: '  wakeup(&ticks);', replace: '  wakeup(&ticks);\n  uartintr();' },
  ];
  const run = startRun(kernelRecipe({ edits, scenario: [PROMPT, { type: 'echo hi\r' }] }));
  expect(playFor(run, 1200)).toContain('\nhi\n$ ');
  expect(run.diagnoses).toEqual([]);
});

it('never changes a run', () => {
  const recipe = mutated('uart.c', 'ReadReg(ISR);', '', { scenario: [] });
  const run = startRun(recipe);
  playFor(run, 15);
  const bare = new Machine({ ...recipe.settings, ...buildImage(recipe) });
  bare.run({ time: run.machine.now });
  expect(run.diagnoses).toHaveLength(1);
  const state = (machine) => ({ ...machine.snapshot(), ram: undefined, disk: undefined });
  expect(state(run.machine)).toEqual(state(bare));
});

it('leads to the instruction at fault, stays through a replay, and goes with the future that held it', () => {
  const run = startRun(mutated('uart.c', 'return; // busy', '; //', { scenario: [PROMPT, { type: 'ls\r', gap: 2 }] }));
  playFor(run, 40);
  const [found] = run.diagnoses;
  run.session.goTo(found.moment);
  expect(run.code.locate(run.machine.currentHart)).toMatchObject({ pc: found.place.pc, function: 'uartstart' });
  playFor(run, 40);
  expect(run.diagnoses).toEqual([found]);

  run.session.goTo({ step: 1000 });
  run.session.discardFuture();
  expect(run.diagnoses).toEqual([]);
  playFor(run, 40);
  expect(run.diagnoses).toEqual([found]);
});
