import { answer, TWO_TO_32 } from './int64.ts';

export interface CounterState {
  low: number;
  high: number;
  /** The count of its source at which it had that value. */
  since: number;
}

/** `mcycle` and `minstret` are worked out when they are read, from a count that the machine keeps anyway. */
export class Counter {
  state: Readonly<CounterState> = { low: 0, high: 0, since: 0 };

  /** Leaves the value in `answer`. */
  read(source: number, inhibited: boolean): void {
    const { low, high, since } = this.state;
    const sum = (low >>> 0) + (inhibited ? 0 : Math.max(0, source - since));
    answer[0] = sum % TWO_TO_32;
    answer[1] = high + Math.floor(sum / TWO_TO_32);
  }

  write(low: number, high: number, since: number): void {
    this.state = { low, high, since };
  }
}
