import type { Failure, Invariant } from './invariants.ts';
import { KEYBOARD, type Move, type Played } from './move.ts';
import { isAtPoint } from './mover.ts';
import type { Stage } from './stage.ts';

/** A schedule that breaks an invariant with its last move. */
export interface Race {
  failure: Failure;
  moves: readonly Played[];
}

/** Chooses the next move, or ends the schedule. */
export type Policy = (stage: Stage) => Move | undefined;

/** A kernel that never comes to rest is given up on after this much. */
export const MOST_MOVES = 600;
const MOST_STEPS = 8_000_000;
const LONGEST_TURN = 100;

/** Plays one schedule from the stage's start. */
export function playSchedule(stage: Stage, invariant: Invariant, policy: Policy): Race | undefined {
  stage.rewind();
  while (hasRoom(stage)) {
    const move = policy(stage);
    if (!move) break;
    stage.play(move);
    const failure = invariant(stage);
    if (failure) return { failure, moves: stage.played };
  }
  return undefined;
}

export function hasRoom({ played, machine, origin }: Stage): boolean {
  return played.length < MOST_MOVES && machine.steps < origin.step + MOST_STEPS;
}

/** Lands no key, and lets the hart that moved last go on for as long as it can, within reason. */
export const withoutSwitching: Policy = (stage) => {
  const { played, machine } = stage;
  const last = played.findLast(({ actor }) => actor !== KEYBOARD)?.actor ?? 0;
  const turn = played.length - 1 - played.findLastIndex(({ actor }) => actor !== last);
  const first = turn < LONGEST_TURN ? last : last + 1;
  const actor = machine.harts.map(({ id }) => (first + id) % machine.harts.length).find((id) => stage.isUseful(id));
  return actor === undefined ? undefined : { actor };
};

/** A move, or with `until`, as many as it takes the hart to come to that pc or to a standstill. */
export interface Order extends Move {
  until?: bigint;
}

/** Obeys those of the orders that can change anything, and then goes on without switching. */
export function following(orders: readonly Order[]): Policy {
  let [next, begun] = [0, false];
  const isOver = (stage: Stage, { actor, until }: Order): boolean =>
    !stage.isUseful(actor) || (begun && (until === undefined || until === stage.played.at(-1)?.pc));
  return (stage) => {
    while (next < orders.length && isOver(stage, orders[next])) [next, begun] = [next + 1, false];
    begun = true;
    return orders[next] ?? withoutSwitching(stage);
  };
}

/** Cuts a schedule wherever the actor changes. */
export function turnsOf<Each extends Move>(moves: readonly Each[]): Each[][] {
  const turns: Each[][] = [];
  for (const move of moves) {
    if (turns.at(-1)?.[0].actor === move.actor) turns[turns.length - 1].push(move);
    else turns.push([move]);
  }
  return turns;
}

/** Whether this move leaves its hart standing at a line while someone else goes on. */
export function isPreemption(moves: readonly Played[], index: number): boolean {
  const { actor, halt } = moves[index];
  return isAtPoint(halt) && (moves[index + 1]?.actor ?? actor) !== actor;
}
