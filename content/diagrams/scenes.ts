import { kernel } from '#content/labs/programs.ts';
import { oneReader } from '#content/labs/races.ts';
import { command } from '#content/labs/scenarios.ts';
import type { Hart } from '#emulator/cpu/hart.ts';
import type { Edit } from '#site/labs/edits.ts';
import type { Variation } from '#site/labs/recipe.ts';
import type { Run } from '#site/labs/run.ts';
import { must, type Play, runTo, step, until } from '#site/pages/diagrams/measuring.ts';

/** Another `main` for one of the Introduction's programs. */
export const mainOf = (body: string): Edit => ({ file: 'main.c', region: 'main', text: `int main(void) { ${body} }` });

/** One hart makes one `write`, and then nothing else prints for a while. */
export const saying = (text: string): Variation => ({
  settings: { harts: 1 },
  edits: [
    {
      file: 'user/say.c',
      text: `#include "user.h"\nint main(void) { write(1, ${JSON.stringify(text)}, ${text.length}); sleep(9); }`,
    },
  ],
  scenario: command('say'),
});

export interface Scene {
  run: Run;
  reader: Hart;
  other: Hart;
}

/** `cat` is at the first instruction of `consoleread` on one hart, and the other hart is idle. */
export function aboutToRead(play: Play, edits: Edit[] = []): () => Scene {
  const outcome = play(kernel, 20, { ...oneReader, edits });
  const call = must(outcome.calls('consoleread').at(-1), 'read');
  return () => {
    const run = runTo(outcome, call.step);
    const [reader, other] = [run.machine.harts[call.hart], run.machine.harts[1 - call.hart]];
    until(
      'an idle hart',
      () => other.waiting,
      () => step(run, other),
    );
    return { run, reader, other };
  };
}
