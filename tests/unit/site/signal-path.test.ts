import { expect, it } from 'vitest';
import { interrupts, polled } from '#content/labs/programs.ts';
import { inputPath } from '#content/labs/signal-paths.ts';
import { buildImage } from '#site/build/programs.ts';
import { attach } from '#site/instruments/signal-path/probe.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { playFor, startRun } from '../../support/labs.ts';
import { kernelRecipe, mutated } from '../diagnoses/broken-kernels.ts';

const [A, ENTER] = [0x61, 0x0d];

/** The instrument is opened on a machine that has booted, so `consoleread` is asleep already. */
function open(recipe) {
  const run = startRun(recipe);
  playFor(run, 45);
  const probe = attach({ run, image: buildImage(recipe), debug: run.code.kernel.debug }, inputPath.options);
  const follow = (path, key?) => {
    probe.receive({ path, key });
    playFor(run, 12);
    return probe.read().paths[path];
  };
  return { run, probe, follow };
}

const story = ({ steps }) =>
  steps.map(({ station, happening: { kind } }) => (kind === 'function' ? station.split(':')[1] : kind)).join(' ');
const step = ({ steps }, kind) => steps.find(({ happening }) => happening.kind === kind);
const TO_THE_DRIVER = 'typed received line pending pin wake trap devintr claim uartintr read';

it('follows a letter as far as the ring, and Enter on to the return of read', () => {
  const { follow } = open(kernelRecipe());
  const letter = follow('input', A);
  expect(story(letter)).toBe(`${TO_THE_DRIVER} consoleintr complete return`);
  expect(letter.finished).toBe(true);
  // Ten bits at 38,400 baud.
  expect(letter.steps[1].moment.time - letter.steps[0].moment.time).toBe(26042);
  expect(step(letter, 'read')).toMatchObject({ hart: letter.hart, place: { function: 'uartgetc', file: 'uart.c' } });
  const enter = story(follow('input', ENTER));
  expect(enter).toMatch(new RegExp(`^${TO_THE_DRIVER} consoleintr wakeup .*consoleread`));
});

it.each([
  [
    { uart: 'timed', plic: 'spec' },
    /^consolewrite uartputc uartstart .*written transmit room pending pin .*claim uartintr uartstart (sent complete return|complete return sent)$/,
  ],
  [
    { uart: 'instant', plic: 'qemu' },
    /^consolewrite uartputc uartstart written transmit .*sent .*claim uartintr uartstart complete return$/,
  ],
])('follows the first byte of the prompt out under %o', (settings, expected) => {
  const journey = open(kernelRecipe({ settings })).follow('output', ENTER);
  expect(story(journey)).toMatch(expected);
  expect(step(journey, 'sent').happening.byte).toBe('$'.charCodeAt(0));
});

it.each([
  [{}, 'fired pin wake trap timervec armed raised return trap devintr cleared clockintr return'],
  [{ SSTC: '1' }, 'fired pin wake trap devintr armed clockintr return'],
])('follows a tick on an idle machine built with %o', (defines, expected) => {
  const { follow, probe } = open(kernelRecipe({ defines }));
  const tick = follow('timer');
  expect(story(tick)).toBe(expected);
  expect(step(tick, 'armed').happening.cycles).toBeCloseTo(1_000_000, -3);
  expect(probe.read().sstc).toBe('SSTC' in defines);
});

it('prefers the tick of a busy hart, which ends in yield', () => {
  const { run, follow } = open(kernelRecipe());
  run.type(new TextEncoder().encode('spin\r'));
  playFor(run, 15);
  const tick = follow('timer');
  expect(story(tick)).toMatch(/clockintr yield$/);
  expect(step(tick, 'trap').place.program).toBe('spin');
});

it('moves on by itself from an idle tick to the first that stops a program, and stays there', () => {
  const { run, probe } = open(kernelRecipe());
  const tickAfter = (milliseconds) => {
    playFor(run, milliseconds);
    return probe.read().paths.timer;
  };
  const idle = tickAfter(22);
  expect([idle.number, story(idle)]).toEqual([1, expect.stringMatching(/clockintr return$/)]);
  run.type(new TextEncoder().encode('spin\r'));
  const busy = tickAfter(32);
  expect([busy.number, story(busy)]).toEqual([2, expect.stringMatching(/clockintr yield$/)]);
});

it.each([
  ['ier', 'uart.c', 'IER, IER_RX_ENABLE | IER_TX_ENABLE', 'IER, IER_TX_ENABLE'],
  ['priority', 'plic.c', 'UART0_IRQ)) = 1', 'UART0_IRQ)) = 0'],
  ['enable', 'plic.c', '1 << UART0_IRQ | ', ''],
  ['claim', 'trap.c', 'plic_complete(irq);', ''],
  ['sie', 'start.c', 'SIE_SEIE | ', ''],
])('shows a key held at the %s gate', (name, ...edit) => {
  const journey = open(mutated(...edit, { scenario: [] })).follow('input', A);
  expect(journey.gates.filter(({ holds }) => holds).map((gate) => gate.name)).toEqual([name]);
  expect(story(journey)).not.toContain('trap');
});

it('shows a key lost to a full receiver, and the gate that keeps it full', () => {
  const scenario = [{ pause: 20 }, { paste: 'x'.repeat(16) }];
  const { run, follow } = open(mutated('trap.c', 'plic_complete(irq);', '', { scenario }));
  const journey = follow('input', A);
  expect(story(journey)).toBe('typed lost');
  expect(journey.gates.find(({ holds }) => holds).name).toBe('claim');
  expect(run.diagnoses.map(({ code }) => code)).toEqual(['claim-not-completed']);
});

it('does without the functions that a program lacks, and without interrupts', () => {
  const bare = open(programRecipe(interrupts));
  expect(story(bare.follow('input', A))).toBe(`${TO_THE_DRIVER} consoleintr complete return consolegetc`);
  expect(story(open(programRecipe(polled)).follow('input', A))).toBe('typed received polled');
});

it('takes the machine to a step, and keeps the journey until new input replaces its future', () => {
  const { run, probe, follow } = open(kernelRecipe());
  const journey = follow('input', A);
  const call = journey.steps.find(({ station }) => station === 'delivery:consoleintr');
  run.session.goTo(call.moment);
  const hart = run.machine.harts[call.hart];
  expect([run.code.locate(hart).function, hart.register(10)]).toEqual(['consoleintr', BigInt(A)]);
  expect(probe.read().paths.input.steps).toEqual(journey.steps);
  run.session.discardFuture();
  expect(probe.read().paths.input.steps.at(-1)).toEqual(call);
});
