import type { Task } from '../task.ts';
import type { Invariant } from './invariants.ts';
import { KEYBOARD, type Played } from './move.ts';
import { isAtPoint } from './mover.ts';
import { following, isPreemption, type Order, playSchedule, type Race, turnsOf } from './schedule.ts';
import type { Stage } from './stage.ts';

/** No hart ever comes to this pc. */
const NOWHERE = -1n;
const MOST_TRIALS = 1500;

/** Tries simpler schedules, and keeps each that fails in the same way, until none is left. */
export function* shrink(stage: Stage, invariant: Invariant, found: Race): Task<Race> {
  const tried = new Set<string>();
  const simplifying = ({ moves }: Race): Order[][] => [...candidates(moves, stage.machine.harts.length)];
  let [best, list] = [found, simplifying(found)];
  // After a success it goes on from the same place in the new list, since what came before has just failed.
  for (let next = 0, failures = 0; failures < list.length && tried.size < MOST_TRIALS; ) {
    next %= list.length;
    const key = list[next].map(({ actor, grain, until }) => [actor, grain, until]).join();
    const race = tried.has(key) ? undefined : playSchedule(stage, invariant, following(list[next]));
    tried.add(key);
    yield;
    if (race?.failure.kind === best.failure.kind && isSimpler(race, best)) {
      [best, list, failures] = [race, simplifying(race), 0];
    } else {
      next++;
      failures++;
    }
  }
  return best;
}

function isSimpler(a: Race, b: Race): boolean {
  const [mine, theirs] = [a, b].map(({ moves }) => [
    moves.filter(({ actor }) => actor === KEYBOARD).length,
    moves.filter((_, index) => isPreemption(moves, index)).length,
    moves.filter(({ grain }) => grain !== 'line').length,
    turnsOf(moves).length,
    moves.length,
    // The earliest line at which a stop does harm is the one that explains it.
    moves.findIndex((_, index) => isPreemption(moves, index)),
  ]);
  const first = mine.findIndex((cost, index) => cost !== theirs[index]);
  return first >= 0 && mine[first] < theirs[first];
}

/**
 * A turn is first told by where it ends, which still holds when the turns before it change, and then by its length,
 * which tells one time round a loop from another.
 */
function* candidates(moves: readonly Played[], harts: number): Generator<Order[]> {
  const turns = turnsOf(moves);
  const byPlace = turns.map((turn): Order[] => {
    const { actor, grain, halt, pc } = turn[turn.length - 1];
    return actor === KEYBOARD ? turn : [{ actor, grain, until: isAtPoint(halt) ? pc : NOWHERE }];
  });
  yield turns.flatMap(coarsely);
  yield byPlace.flat();
  yield* rearrangements(byPlace, harts);
  yield* rearrangements(turns, harts);
  for (const [index, turn] of turns.entries()) {
    const whole = turn.filter(({ grain }) => grain === 'line');
    const others = [whole, [...whole, { actor: turn[0].actor }], turn.slice(0, -1)];
    for (const other of others) yield (turns as Order[][]).with(index, other).flat();
  }
}

/** The same turn, in fine moves only within its last line. */
function coarsely(turn: Played[]): Played[] {
  const lastLine = turn.findLastIndex(({ grain }) => grain === 'line');
  return turn.filter(({ grain }, index) => grain === 'line' || index > lastLine);
}

function* rearrangements(turns: Order[][], harts: number): Generator<Order[]> {
  const moving = (from: number, to: number): Order[] => turns.toSpliced(from, 1).toSpliced(to, 0, turns[from]).flat();
  for (let count = 1; count < turns.length; count++) yield turns.slice(0, count).flat();
  for (const [index, [{ actor }]] of turns.entries()) {
    yield turns.toSpliced(index, 1).flat();
    yield turns.toSpliced(index, 2).flat();
    const next = turns.findIndex(([other], at) => at > index && other.actor === actor);
    if (next >= 0) yield* [moving(next, index + 1), moving(index, next - 1)];
    if (index > 0) yield* [moving(index, index - 1), moving(index, 0)];
  }
  for (const [index, [{ actor }]] of turns.entries()) {
    if (actor === KEYBOARD) continue;
    for (let other = 0; other < harts; other++) yield turns.with(index, [{ actor: other, until: NOWHERE }]).flat();
  }
}
