import { createHash } from 'node:crypto';
import { kernel } from '#content/labs/programs.ts';
import type { Move } from '#emulator/debug/debugger.ts';
import { evaluate } from '#emulator/debug/inspect/expression.ts';
import { placeOfFrame } from '#emulator/debug/inspect/stack.ts';
import { variableOf } from '#emulator/debug/inspect/variables.ts';
import type { Machine } from '#emulator/machine/machine.ts';
import { buildImage, readSources } from '#site/build/programs.ts';
import { programRecipe } from '#site/labs/listing.ts';
import type { Setup } from '#site/labs/recipe.ts';
import { Run } from '#site/labs/run.ts';
import { CYCLES_PER_MILLISECOND } from '#site/labs/scenario.ts';
import { playFor } from '../../support/labs.ts';

const recipe = programRecipe(kernel);
const sources = readSources(kernel.name);
let image: ReturnType<typeof buildImage> | undefined;

/** The book's kernel at power-on. */
export function kernelRun(setup: Partial<Setup> = {}): Run {
  image ??= buildImage(recipe);
  return new Run(image, { ...recipe, ...setup });
}

/** With every hart asleep, between two ticks. */
export function atPrompt(): Run {
  const run = kernelRun();
  if (!playFor(run, 35).endsWith('$ ')) throw new Error('The kernel did not reach its prompt');
  return run;
}

export function type(run: Run, text: string): void {
  run.type(new TextEncoder().encode(text));
}

/** The number of the first line of a kernel file that holds a text. */
export function lineOf(file: string, text: string): number {
  const index = sources[file].text.split('\n').findIndex((line) => line.includes(text));
  if (index < 0) throw new Error(`${file} does not hold: ${text}`);
  return index + 1;
}

/** Runs as the page would, until something pauses it. False if nothing does within a virtual second. */
export function resume(run: Run): boolean {
  run.resume();
  run.advance({ time: run.machine.now + 1000 * CYCLES_PER_MILLISECOND });
  return run.state === 'paused';
}

/** Presses one of the debugger's buttons, and gives the text of the line that it comes to. */
export function press(run: Run, move: Move): string {
  run.perform(run.debugger.move(move));
  while (run.state === 'seeking') run.work();
  return currentLine(run);
}

export function currentLine(run: Run): string {
  const { file = '', line = 0 } = run.code.locate(run.debugger.hart);
  return sources[file]?.text
    .split('\n')
    [line - 1].replace(/\s*(\/\/|#).*/, '')
    .trim();
}

export function calls(run: Run): (string | undefined)[] {
  return run.debugger.stack().map((frame) => placeOfFrame(frame).function);
}

export function inspect(run: Run, expression: string, open: string[] = []) {
  const scope = run.debugger.scope();
  const value = evaluate(scope, expression);
  return 'problem' in value ? value : variableOf(scope, [expression, expression, value], new Set(open));
}

const pageHashes = new WeakMap<Uint8Array, string>();

/** Everything that a snapshot holds, with each page of RAM and disk as its hash. */
export function stateOf(machine: Machine): string {
  const hash = (data: Uint8Array | string) => createHash('sha1').update(data).digest('hex');
  const text = JSON.stringify(machine.snapshot(), (_, value) => {
    if (!(value instanceof Uint8Array)) return value;
    if (!pageHashes.has(value)) pageHashes.set(value, hash(value));
    return pageHashes.get(value);
  });
  return `step ${machine.steps}, cycle ${machine.now}, ${hash(text)}`;
}
