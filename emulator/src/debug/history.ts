import { MIB } from '../machine/map.ts';
import type { Snapshot } from '../machine/snapshot.ts';
import { isBefore, type Moment } from './moment.ts';
import type { TranscriptState } from './transcript.ts';

export interface HistoryLimits {
  /** All that a session keeps: checkpoints, inputs and console text. */
  bytes: number;
  /** Steps between checkpoints near the present. */
  interval: number;
}

export const HISTORY_LIMITS: HistoryLimits = { bytes: 64 * MIB, interval: 2_000_000 };
const MAX_CHECKPOINTS = 160;
/** Replaying idle time costs a little too. */
const CYCLES_PER_STEP_OF_EFFORT = 64;
/** A generous allowance for one hart's or the board's registers, and the size of a reference. */
const [REGISTER_BYTES, POINTER_BYTES] = [4096, 8];

/** A session at one moment. */
export interface Checkpoint extends Moment {
  machine: Snapshot;
  transcript: TranscriptState;
  script: unknown;
  inputsApplied: number;
}

/** Roughly the work, in steps, of running from one moment to a later one. */
export function effort(from: Moment, to: Moment): number {
  return to.step - from.step + (to.time - from.time) / CYCLES_PER_STEP_OF_EFFORT;
}

/** Checkpoints share pages, and arrays of pages. */
type Shared = Uint8Array | readonly (Shared | undefined)[];

/** Checkpoints in order: close together near the present, and ever further apart away from it. */
export class History {
  readonly checkpoints: Checkpoint[] = [];
  bytes = 0;
  private readonly holders = new Map<Shared, number>();

  /** The last checkpoint that is not too late, or else the first. */
  latest(isTooLate: (checkpoint: Checkpoint) => boolean): Checkpoint {
    return this.checkpoints.findLast((checkpoint) => !isTooLate(checkpoint)) ?? this.checkpoints[0];
  }

  add(checkpoint: Checkpoint): void {
    const index = this.checkpoints.findLastIndex((other) => !isBefore(checkpoint, other)) + 1;
    this.checkpoints.splice(index, 0, checkpoint);
    this.count(checkpoint, 1);
  }

  drop(unwanted: (checkpoint: Checkpoint) => boolean): void {
    for (const checkpoint of this.checkpoints.filter(unwanted)) {
      this.checkpoints.splice(this.checkpoints.indexOf(checkpoint), 1);
      this.count(checkpoint, -1);
    }
  }

  /** Drops checkpoints until the rest fit in `bytes`. The first one and `present` stay, whatever their size. */
  thin(present: Checkpoint, bytes: number): void {
    while (this.bytes > bytes || this.checkpoints.length > MAX_CHECKPOINTS) {
      const victim = this.leastMissed(present);
      if (!victim) return;
      this.drop((checkpoint) => checkpoint === victim);
    }
  }

  /** The one that leaves the smallest gap for its distance from the present. */
  private leastMissed(present: Checkpoint): Checkpoint | undefined {
    const { checkpoints } = this;
    let [victim, leastLoss]: [Checkpoint | undefined, number] = [undefined, Infinity];
    for (let index = 1; index < checkpoints.length; index++) {
      const checkpoint = checkpoints[index];
      const gap = effort(checkpoints[index - 1], checkpoints[index + 1] ?? checkpoint);
      const loss = gap / (Math.abs(effort(checkpoint, present)) + 1);
      if (checkpoint !== present && loss < leastLoss) [victim, leastLoss] = [checkpoint, loss];
    }
    return victim;
  }

  private count({ machine, transcript }: Checkpoint, change: 1 | -1): void {
    this.bytes += change * (machine.harts.length + 1) * REGISTER_BYTES;
    for (const part of [machine.ram, machine.disk, machine.board.uart.input, transcript.tail]) this.hold(part, change);
  }

  /** Counts references, so that the total costs only as much to keep up as each checkpoint has changed. */
  private hold(part: Shared, change: 1 | -1): void {
    const before = this.holders.get(part) ?? 0;
    if (before + change > 0) this.holders.set(part, before + change);
    else this.holders.delete(part);
    if (before > 0 && before + change > 0) return;
    this.bytes += change * part.length * (part instanceof Uint8Array ? 1 : POINTER_BYTES);
    if (!(part instanceof Uint8Array)) for (const inner of part) if (inner) this.hold(inner, change);
  }
}
