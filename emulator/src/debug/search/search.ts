import { nextState, RANDOM_RANGE, randomBits } from '../../machine/random.ts';
import type { Task } from '../task.ts';
import type { Invariant } from './invariants.ts';
import { type Policy, playSchedule, type Race } from './schedule.ts';
import { shrink } from './shrink.ts';
import { KEYBOARD, type Stage } from './stage.ts';

export interface SearchOptions {
  /** How many to try before giving up. */
  schedules: number;
  seed?: number;
  onProgress?(progress: Progress): void;
}

export interface Progress {
  tried: number;
  /** A failure has been found, and is being made simple. */
  shrinking: boolean;
}

/** No race says only that none of these schedules had one. */
export interface SearchResult {
  tried: number;
  race?: Race;
}

/** A schedule changes its mind once in so many moves, on average. */
const MOVES_BETWEEN_CHANGES = [6, 12, 24, 48];
/** One schedule in so many also stops harts within lines. */
const HALFWAY_EVERY = 4;

/** Tries schedules until one breaks the invariant, and shrinks that. To cancel it, stop running the task. */
export function* search(stage: Stage, invariant: Invariant, options: SearchOptions): Task<SearchResult> {
  const random = randomNumbers(options.seed ?? 0);
  let race: Race | undefined;
  let tried = 0;
  // A false end of input leaves every byte in place, so the search goes on in the hope of something worse.
  while (tried < options.schedules && (!race || race.failure.kind === 'false-end')) {
    tried++;
    const policy = byPriority(stage, random, tried % HALFWAY_EVERY === 0);
    race = playSchedule(stage, invariant, policy) ?? race;
    options.onProgress?.({ tried, shrinking: false });
    yield;
  }
  if (!race) return { tried };
  options.onProgress?.({ tried, shrinking: true });
  return { tried, race: yield* shrink(stage, invariant, race) };
}

/**
 * The harts and the keyboard are put in a random order, and the first that can move always does. At a few random moves
 * the order is drawn again. Most races need just one actor to be held back at one line while the others do a great deal,
 * which this makes likely, and which tossing a coin at every move would almost never do.
 */
function byPriority({ machine }: Stage, random: () => number, halfway: boolean): Policy {
  const actors = [KEYBOARD, ...machine.harts.map(({ id }) => id)];
  const draw = (): number[] =>
    actors
      .map((actor) => ({ actor, priority: random() }))
      .sort((a, b) => a.priority - b.priority)
      .map(({ actor }) => actor);
  const patience = MOVES_BETWEEN_CHANGES[Math.floor(random() * MOVES_BETWEEN_CHANGES.length)];
  let order = draw();
  return (stage) => {
    // After a key, the order also decides which hart claims its interrupt.
    const afterKey = stage.played.at(-1)?.actor === KEYBOARD;
    if (random() < (afterKey ? 1 / 3 : 1 / patience)) order = draw();
    const actor = order.find((each) => stage.isUseful(each));
    return actor === undefined ? undefined : { actor, halfway };
  };
}

function randomNumbers(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = nextState(state);
    return randomBits(state) / RANDOM_RANGE;
  };
}
