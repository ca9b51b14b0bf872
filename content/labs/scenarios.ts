import type { Scenario } from '#site/labs/scenario.ts';

/** What the kernel prints before anyone types. */
export const BOOT = 'kernel: booting\ninit: starting the shell\n$ ';

/** Waits until the prompt is due, whether or not a changed driver lets it be seen. */
export const afterBoot: Scenario = [{ pause: 15 }];

/** Types a command at the prompt, quickly. Slow motion begins with its Enter. */
export function command(line: string): Scenario {
  return [...afterBoot, { type: line, gap: 0.5 }, { slowMotion: true }, { type: '\r', gap: 0.5 }];
}

/** Types at the prompt, slowly enough to follow at a fiftieth of real time. */
export function keys(text: string): Scenario {
  return [...afterBoot, { slowMotion: true }, { type: text, gap: 6 }];
}
