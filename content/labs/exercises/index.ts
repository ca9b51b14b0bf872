import type { Exercise } from '#site/labs/exercise.ts';
import { threeReaders, wholeWrites } from './concurrency.ts';
import * as consoleOutput from './console-output.ts';
import { ctrlC } from './ctrl-c.ts';
import { ctrlW } from './ctrl-w.ts';
import * as introduction from './introduction.ts';
import { noInterrupts } from './no-interrupts.ts';
import { plantedRace } from './planted-race.ts';
import { rawMode } from './raw-mode.ts';
import * as timers from './timers.ts';

/** The checker's worker loads this too, so nothing here may import from Node. */
export const exercises: Exercise[] = [
  ...introduction.exercises,
  ctrlW,
  ctrlC,
  rawMode,
  ...consoleOutput.exercises,
  noInterrupts,
  threeReaders,
  wholeWrites,
  plantedRace,
  ...timers.exercises,
];
