import { isBefore, type Moment } from '#emulator/debug/moment.ts';

export interface Entry<Value> extends Moment {
  value: Value;
}

export const TRACK_CAPACITY = 16_384;

/** How one thing changed over a run, in order. When it is full, the oldest quarter is forgotten. */
export class Track<Value> {
  readonly entries: Entry<Value>[] = [];
  /** How many of the first entries have been dropped. */
  forgotten = 0;

  get latest(): Value | undefined {
    return this.entries.at(-1)?.value;
  }

  add({ step, time }: Moment, value: Value): void {
    if (this.entries.length >= TRACK_CAPACITY) this.forgotten += this.entries.splice(0, TRACK_CAPACITY / 4).length;
    this.entries.push({ step, time, value });
  }

  /** How many entries come before the first that is too late. */
  countUntil(isTooLate: (entry: Moment) => boolean): number {
    let [low, high] = [0, this.entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isTooLate(this.entries[middle])) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** How many entries are not after a moment. */
  countTo(moment: Moment): number {
    return this.countUntil((entry) => isBefore(moment, entry));
  }

  at(moment: Moment): Entry<Value> | undefined {
    return this.entries[this.countTo(moment) - 1];
  }

  /** The last few entries that are not after a moment. */
  before(moment: Moment, count: number): Entry<Value>[] {
    const end = this.countTo(moment);
    return this.entries.slice(Math.max(0, end - count), end);
  }

  /** Whether it still knows how things stood at a moment. */
  remembers(moment: Moment): boolean {
    return this.forgotten === 0 || this.countTo(moment) > 0;
  }

  isHalfFilledSince(moment: Moment): boolean {
    return this.entries.length - this.countTo(moment) > TRACK_CAPACITY / 2;
  }

  dropAfter(moment: Moment): void {
    this.entries.length = this.countTo(moment);
  }
}
