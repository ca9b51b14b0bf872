import type { Moment } from '../moment.ts';
import type { Arrival } from './stepping.ts';

/**
 * Where an unbroken series of steps has stopped. A series begins anywhere, perhaps in the middle of a line, and may
 * change hart, so only memory makes a step back the exact opposite of a step.
 */
export class Trail {
  private stops: Arrival[] = [];
  private index = 0;
  private unit = '';

  /** Begins a new series unless the machine is still where the last step left it. */
  standAt(here: Arrival, unit: string): void {
    const last = this.stops[this.index];
    if (unit === this.unit && last && isSameMoment(last, here) && last.hart === here.hart) return;
    [this.stops, this.index, this.unit] = [[here], 0, unit];
  }

  /** The next stop that way, if the series has been there. */
  peek(direction: 1 | -1): Arrival | undefined {
    return this.stops[this.index + direction];
  }

  hasLeft(here: Moment): boolean {
    return !isSameMoment(this.stops[this.index], here);
  }

  move(direction: 1 | -1, to: Arrival): void {
    if (this.index + direction < 0) this.stops.unshift(to);
    else this.index += direction;
    this.stops[this.index] = to;
  }

  forgetFuture(): void {
    this.stops.length = Math.min(this.stops.length, this.index + 1);
  }
}

export function isSameMoment(a: Moment, b: Moment): boolean {
  return a.step === b.step && a.time === b.time;
}
