import type { Shared } from '../machine/companions.ts';
import { MIB } from '../machine/map.ts';
import type { Snapshot } from '../machine/snapshot.ts';
import { Ledger } from './ledger.ts';
import { isBefore, type Moment } from './moment.ts';
import type { TranscriptState } from './transcript.ts';

export interface HistoryLimits {
  /** Checkpoints, inputs and console text, beyond the one copy of RAM and disk that any snapshot costs. */
  bytes: number;
  /** Steps between checkpoints near the present. */
  interval: number;
}

export const HISTORY_LIMITS: HistoryLimits = { bytes: 64 * MIB, interval: 2_000_000 };
const MAX_CHECKPOINTS = 160;
/** Replaying idle time costs a little too. */
const CYCLES_PER_STEP_OF_EFFORT = 64;
/** A generous allowance for one hart's or the board's registers. */
const REGISTER_BYTES = 4096;

/** A session at one moment. */
export interface Checkpoint extends Moment {
  machine: Snapshot;
  /** What the machine's companions keep with that snapshot. */
  carried: Shared;
  transcript: TranscriptState;
  script: unknown;
  inputsApplied: number;
}

/** Roughly the work, in steps, of running from one moment to a later one. */
export function effort(from: Moment, to: Moment): number {
  return to.step - from.step + (to.time - from.time) / CYCLES_PER_STEP_OF_EFFORT;
}

/** Checkpoints in order: close together near the present, and ever further apart away from it. */
export class History {
  readonly checkpoints: Checkpoint[] = [];
  private readonly kept = new Ledger();
  /** The pages of the checkpoint last added. The machine holds those anyway, to tell what has changed since. */
  private readonly shared = new Ledger();
  private sharedPages: Shared[] = [];

  get bytes(): number {
    const registers = this.checkpoints.reduce((sum, { machine }) => sum + machine.harts.length + 1, 0);
    return this.kept.bytes - this.shared.bytes + registers * REGISTER_BYTES;
  }

  /** The last checkpoint that is not too late, or else the first. */
  latest(isTooLate: (checkpoint: Checkpoint) => boolean): Checkpoint {
    return this.checkpoints.findLast((checkpoint) => !isTooLate(checkpoint)) ?? this.checkpoints[0];
  }

  add(checkpoint: Checkpoint): void {
    const index = this.checkpoints.findLastIndex((other) => !isBefore(checkpoint, other)) + 1;
    this.checkpoints.splice(index, 0, checkpoint);
    this.count(checkpoint, 1);
    const pages = [checkpoint.machine.ram, checkpoint.machine.disk, checkpoint.carried];
    for (const part of pages) this.shared.count(part, 1);
    for (const part of this.sharedPages) this.shared.count(part, -1);
    this.sharedPages = pages;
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

  private count({ machine, carried, transcript }: Checkpoint, change: 1 | -1): void {
    const parts = [machine.ram, machine.disk, machine.board.uart.input, carried, transcript.tail];
    for (const part of parts) this.kept.count(part, change);
  }
}
