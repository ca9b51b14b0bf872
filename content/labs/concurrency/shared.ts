import assert from 'node:assert/strict';
import { HeadlessLab } from '#site/instruments/race/headless.ts';
import type { Command } from '#site/instruments/race/probe.ts';
import type { Outcome } from '#site/labs/outcome.ts';
import { CYCLES_PER_MILLISECOND } from '#site/labs/scenario.ts';
import { kernel } from '../programs.ts';
import { sceneLab } from '../races.ts';

/** The benchmark of the search tries the page's whole number. */
const FEW_SCHEDULES = 40;

export function labOf({ image, recipe }: Outcome): HeadlessLab {
  return new HeadlessLab(image, recipe, sceneLab.options);
}

/** The lab after a reader's first click on "Find a race". */
export function searched(outcome: Outcome, schedules?: number): HeadlessLab {
  return labOf(outcome).send({ kind: 'search', schedules });
}

/** The hart that is about to read. */
export function readerIn(lab: HeadlessLab): number {
  return lab.send({ kind: 'begin' }).board.scene.harts.findIndex(({ place }) => place?.function === 'consoleread');
}

/** What the lab is told when a reader gives these a line each. */
export function moves(...actors: number[]): Command[] {
  return actors.map((actor) => ({ kind: 'move', move: { actor } }));
}

export function assertNoRace(outcome: Outcome): void {
  const { reading } = labOf(outcome).send({ kind: 'search', schedules: FEW_SCHEDULES });
  assert.deepEqual(reading.searched, { tried: FEW_SCHEDULES, found: false });
}

/** The cause of each trap in the next three ticks, once the lab lets the machine go. */
export function trapsAfter({ run }: HeadlessLab): string[] {
  const causes: string[] = [];
  run.machine.observe((event) => event.type === 'trap' && causes.push(event.cause), { accesses: false });
  run.advance({ time: run.machine.now + 30 * CYCLES_PER_MILLISECOND });
  return causes;
}

/** The same run, with a line typed in the ordinary way. */
export function typedAt(outcome: Outcome): Outcome {
  return outcome.varied({ scenario: [...outcome.recipe.scenario, { pause: 5 }, { type: 'x\r', gap: 5 }] }, 60);
}

export const WORKS = /cat\nx\nx\n$/;
export const scene = { program: kernel, milliseconds: 40 };
