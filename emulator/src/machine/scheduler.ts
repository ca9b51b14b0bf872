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
  private readonly harts: readonly { waiting: boolean }[];
  private random: number;

  constructor(harts: readonly { waiting: boolean }[], seed: number) {
    this.harts = harts;
    this.random = seed | 0;
    this.current = harts.length - 1;
  }

  /** The hart to run now. At least one must be awake. */
  pick(): number {
    const { harts } = this;
    if (this.turnLeft > 0 && !harts[this.current].waiting) return this.current;
    do this.current = (this.current + 1) % harts.length;
    while (harts[this.current].waiting);
    const bits = this.nextRandom();
    const { least, spread } = bits & 3 ? LONG_TURN : SHORT_TURN;
    this.turnLeft = least + ((bits >>> 2) % spread);
    return this.current;
  }

  save(): SchedulerState {
    const { current, turnLeft, random } = this;
    return { current, turnLeft, random };
  }

  restore(state: SchedulerState): void {
    Object.assign(this, state);
  }

  /** A counter, scrambled by multiplying and folding. */
  private nextRandom(): number {
    this.random = (this.random + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.random ^ (this.random >>> 16), 0x85ebca6b);
    const remixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (remixed ^ (remixed >>> 16)) >>> 2;
  }
}
