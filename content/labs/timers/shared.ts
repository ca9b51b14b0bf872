import type { RowId } from '#site/instruments/timeline/rows.ts';
import type { EventOf, Outcome } from '#site/labs/outcome.ts';
import { kernel } from '../programs.ts';
import { BOOT, command } from '../scenarios.ts';

/** With one hart there is one alarm to watch, and busy processes have to share. */
export const oneHart = { program: kernel, settings: { harts: 1 } };

const TWINS = `// twins: two processes that never wait. Each prints its letter after each round of work.

#include "user.h"

int main(void)
{
  char letter = fork() ? 'a' : 'b';
  for (;;) {
    for (volatile int i = 0; i < 50000; i++)
      ;
    write(1, &letter, 1);
  }
}
`;

/** Two busy processes on one hart. */
export const twins = { ...oneHart, edits: [{ file: 'user/twins.c', text: TWINS }], scenario: command('twins') };

/** What the two busy processes have printed. */
export const marks = ({ output }: Outcome): string => output.slice(`${BOOT}twins\n`.length);

/** The rows that show a tick's way from the CLINT to another process. */
export const TICK_ROWS: RowId[] = ['hart-0 mode', 'hart-0 process', 'hart-0 trap', 'clint timer'];

/** Each time that a hart took this interrupt. */
export function taken(outcome: Outcome, cause: 'MTIP' | 'SSIP' | 'STIP'): EventOf<'trap'>[] {
  return outcome.events('trap').filter((trap) => trap.cause === cause);
}
