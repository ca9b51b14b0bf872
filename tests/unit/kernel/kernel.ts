import { readFileSync } from 'node:fs';
import { kernel } from '#content/labs/programs.ts';
import type { Edit } from '#site/labs/edits.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { type Variation, vary } from '#site/labs/recipe.ts';
import type { Run } from '#site/labs/run.ts';
import { playFor, startRun } from '../../support/labs.ts';

export const PROMPT = '$ ';
export const BOOT = `kernel: booting\ninit: starting the shell\n${PROMPT}`;

/** Adds the program `checks`, which tries every system call. */
export const CHECKS = {
  file: 'user/checks.c',
  text: readFileSync(new URL('kernel-checks.c', import.meta.url), 'utf8'),
} satisfies Edit;

export const CHECKS_OUTPUT = `ok processes
ok full_table
ok programs
ok killing
ok time
ok files
ok full_file
ok full_directory
ok descriptors
through tty
ok devices
ok pipes
ok bad_pointers
-5 4294967295 ff -1099511627776 0x10|   7|ab  |-007|z%
ok formats
`;

/** Lines for the shell, each with what it must print. */
export const SCRIPT: [line: string, output: string][] = [
  [`echo "a  b" 'c|d'e # comment`, 'a  b c|de\n'],
  ['echo one > f; echo two >> f; cat f f | wc', '4 4 16\n'],
  ['grep tw < f; rm f; cat f', 'two\ncat: cannot open f\n'],
  ['ls | grep console', 'console      device 1\n'],
  ['yes more | head 12', 'more\n'.repeat(12)],
  ['sum 400000 > s & sum 500000; sleep 1', '125000250000 is right\n'],
  ['nothing', 'sh: cannot run nothing\n'],
];

const PATIENCE_MS = 5000;

/** The book's kernel on a machine of its own, with someone at the console. */
export class KernelConsole {
  readonly run: Run;

  constructor(variation: Variation = {}) {
    this.run = startRun(vary(programRecipe(kernel), variation));
  }

  type(keys: string): void {
    this.run.type(new TextEncoder().encode(keys));
  }

  /** Runs until the output ends in `ending` or the machine is off, and gives that output. */
  until(ending: string = PROMPT): string {
    const { run } = this;
    let output = '';
    for (let waited = 0; !output.endsWith(ending) && run.state !== 'exited'; waited++) {
      if (waited === PATIENCE_MS) throw new Error(`The output never ended in "${ending}":\n${output.slice(-2000)}`);
      output += playFor(run, 1);
    }
    return output;
  }

  /** Types a line, and gives what is printed between its echo and the next prompt. */
  command(line: string): string {
    this.type(`${line}\r`);
    const output = this.until();
    if (!output.startsWith(`${line}\n`)) throw new Error(`"${line}" was not echoed:\n${output}`);
    return output.slice(line.length + 1).replace(/\$ $/, '');
  }
}

export function atPrompt(variation?: Variation): KernelConsole {
  const console = new KernelConsole(variation);
  console.until();
  return console;
}
