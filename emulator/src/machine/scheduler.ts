import type { Hart } from '../cpu/hart.ts';
import { nextState, randomBits } from './random.ts';

const SHORT_TURN = { least: 16, spread: 512 };
const LONG_TURN = { least: 4096, spread: 16384 };

export interface SchedulerState {
  current: number;
  turnLeft: number;
  random: number;
}

/**
 * Harts that are awake take turns in order. The seed decides how long each turn is: most are long, for speed, and
 * one in four is short, so that different seeds meet different interleavings.
 */
export class Scheduler {
  current: number;
  /** Steps that `current` may still take. */
  turnLeft = 0;
  private readonly harts: readonly Hart[];
  private random: number;

  constructor(harts: readonly Hart[], seed: number) {
    this.harts = harts;
    this.random = seed | 0;
    this.current = harts.length - 1;
  }

  /** Moves on to the next hart if the turn is over. At least one must be awake. */
  pick(): void {
    const { harts } = this;
    if (this.turnLeft > 0 && !harts[this.current].waiting) return;
    let next = this.current;
    do next = (next + 1) % harts.length;
    while (harts[next].waiting);
    const bits = this.nextRandom();
    const { least, spread } = bits & 3 ? LONG_TURN : SHORT_TURN;
    this.give(next, least + ((bits >>> 2) % spread));
  }

  give(hart: number, steps: number): void {
    // Another hart may now store anywhere, and letting `sc` fail is cheaper than checking every store.
    if (hart !== this.current) this.harts[this.current].dropReservation();
    this.current = hart;
    this.turnLeft = steps;
  }

  save(): SchedulerState {
    const { current, turnLeft, random } = this;
    return { current, turnLeft, random };
  }

  restore(state: SchedulerState): void {
    Object.assign(this, state);
  }

  private nextRandom(): number {
    this.random = nextState(this.random);
    return randomBits(this.random);
  }
}
