import type { HartState } from '../cpu/hart.ts';
import { imageBytes, type PageImage } from '../memory/page-map.ts';
import type { BoardState } from './board.ts';
import type { ClockState } from './clock.ts';
import type { SchedulerState } from './scheduler.ts';

/** The whole machine at one moment. It never changes, and shares unchanged pages with other snapshots. */
export interface Snapshot {
  readonly steps: number;
  readonly time: number;
  readonly exitCode: number | undefined;
  readonly clock: ClockState;
  readonly scheduler: SchedulerState;
  readonly harts: readonly HartState[];
  readonly board: BoardState;
  readonly ram: PageImage;
  readonly disk: PageImage;
}

/** A generous allowance for one hart's or the board's registers. */
const REGISTER_BYTES = 4096;

/** The memory that these snapshots keep alive between them. */
export function snapshotBytes(snapshots: readonly Snapshot[]): number {
  const registers = snapshots.reduce((sum, { harts }) => sum + (harts.length + 1) * REGISTER_BYTES, 0);
  return registers + imageBytes(snapshots.flatMap(({ ram, disk }) => [ram, disk]));
}
