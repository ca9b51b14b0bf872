import type { HartState } from '../cpu/hart.ts';
import type { PageImage } from '../memory/page-map.ts';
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
