import type { Exercise } from '#site/labs/exercise.ts';
import { crlf } from './crlf.ts';
import { ctrlC } from './ctrl-c.ts';
import { ctrlW } from './ctrl-w.ts';
import { fillFifo } from './fill-fifo.ts';
import { holdOutput } from './hold-output.ts';
import { inFlight } from './in-flight.ts';
import { longerTurns } from './longer-turns.ts';
import { lostTicks } from './lost-ticks.ts';
import { noInterrupts } from './no-interrupts.ts';
import { noWaiting } from './no-waiting.ts';
import { plantedRace } from './planted-race.ts';
import { rawMode } from './raw-mode.ts';
import { scatter } from './scatter.ts';
import { threeReaders } from './three-readers.ts';
import { wholeWrites } from './whole-writes.ts';

/** The checker's worker loads this too, so nothing here may import from Node. */
export const exercises: Exercise[] = [
  noWaiting,
  holdOutput,
  ctrlW,
  ctrlC,
  rawMode,
  crlf,
  fillFifo,
  noInterrupts,
  threeReaders,
  wholeWrites,
  plantedRace,
  lostTicks,
  longerTurns,
  scatter,
  inFlight,
];
