import { nextState, RANDOM_RANGE, randomBits } from '../../machine/random.ts';
import type { Task } from '../task.ts';
import type { Failure, Invariant } from './invariants.ts';
import { KEYBOARD } from './move.ts';
import type { Grain } from './points.ts';
import { type Policy, playSchedule, type Race } from './schedule.ts';
import { shrink } from './shrink.ts';
import type { Stage } from './stage.ts';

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

type Random = () => number;

/** On average. It is drawn again after each switch. */
const MOVES_BETWEEN_SWITCHES = [5, 15, 45, 135];
/** Schedules take these in turn. The finer the grain, the more races there are to find, and the rarer each is. */
const GRAIN_ORDER: Grain[] = ['line', 'into', 'line', 'store'];

/** A race that ends in one of these can often end in something easier to understand, so the search goes on a little. */
const OBSCURE: Failure['kind'][] = ['invented', 'false-end'];
const SECOND_CHANCES = 200;

/** Tries schedules until one breaks the invariant, and shrinks that. To cancel it, stop running the task. */
export function* search(stage: Stage, invariant: Invariant, options: SearchOptions): Task<SearchResult> {
  const random = randomNumbers(options.seed ?? 0);
  const seen = new Map<Grain, Set<bigint | undefined>>();
  let race: Race | undefined;
  let tried = 0;
  for (let limit = options.schedules; tried < limit; ) {
    const grain = GRAIN_ORDER[tried++ % GRAIN_ORDER.length];
    // The first switch is aimed at one of the points seen so far, so that late and rare ones get their share.
    const points = seen.get(grain) ?? new Set();
    race = playSchedule(stage, invariant, byPriority(stage, random, grain, pick([...points], random))) ?? race;
    for (const { halt, pc } of stage.played) if (halt === grain) points.add(pc);
    seen.set(grain, points);
    if (race) limit = OBSCURE.includes(race.failure.kind) ? Math.min(limit, tried + SECOND_CHANCES) : tried;
    options.onProgress?.({ tried, shrinking: false });
    yield;
  }
  if (!race) return { tried };
  options.onProgress?.({ tried, shrinking: true });
  return { tried, race: yield* shrink(stage, invariant, race) };
}

/**
 * The harts and the keyboard are put in a random order, and the first that can move always does. Now and then the one
 * that has just moved goes to the back. Most races need one actor to be held at one line while the others do a great
 * deal, which this makes likely, and which tossing a coin at every move would almost never do.
 */
function byPriority({ machine }: Stage, random: Random, grain: Grain, target: bigint | undefined): Policy {
  let order = shuffled([KEYBOARD, ...machine.harts.map(({ id }) => id)], random);
  let patience = target === undefined ? pick(MOVES_BETWEEN_SWITCHES, random) : Infinity;
  return (stage) => {
    const last = stage.played.at(-1);
    if (last?.actor === KEYBOARD) {
      // The order also decides whether more keys follow at once, and which hart claims the interrupt.
      if (random() < 1 / 2) order = shuffled(order, random);
    } else if (last && random() < (last.pc === target ? 1 / 2 : 1 / patience)) {
      order = [...order.filter((actor) => actor !== last.actor), last.actor];
      patience = pick(MOVES_BETWEEN_SWITCHES, random);
    }
    const actor = order.find((each) => stage.isUseful(each));
    return actor === undefined ? undefined : { actor, grain };
  };
}

function pick<Item>(items: readonly Item[], random: Random): Item {
  return items[Math.floor(random() * items.length)];
}

function shuffled(actors: number[], random: Random): number[] {
  const keyed = actors.map((actor) => ({ actor, key: random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ actor }) => actor);
}

function randomNumbers(seed: number): Random {
  let state = seed | 0;
  return () => {
    state = nextState(state);
    return randomBits(state) / RANDOM_RANGE;
  };
}
