import type { Registers } from '../devices/device.ts';
import type { Ram } from '../memory/ram.ts';
import type { Watchpoints } from '../memory/watchpoints.ts';
import type { HartEventSink } from './events.ts';
import type { PmpIds } from './pmp.ts';
import type { Taps } from './taps.ts';
import type { Watch } from './watch.ts';

/** The devices, by physical address. */
export interface DeviceBus extends Required<Registers> {
  /** How many 4-byte accesses an 8-byte one becomes there, low half first. None means that it faults. */
  partsOfWide(address: number): number;
}

interface HartClock {
  /** Steps since power-on, including the one in progress. */
  readonly steps: number;
  readonly now: number;
  endSlice(): void;
}

/** The part of the CLINT that the `time` and `stimecmp` CSRs reach. */
interface TimeSource {
  mtimeLow(): number;
  mtimeHigh(): number;
  readonly stimecmp: readonly { readonly low: number; readonly high: number; set(low: number, high: number): void }[];
}

/** All that a hart can reach outside itself. */
export interface Platform {
  readonly ram: Ram;
  readonly bus: DeviceBus;
  readonly clock: HartClock;
  readonly time: TimeSource;
  readonly events: HartEventSink;
  readonly watchpoints: Watchpoints;
  readonly taps: Taps;
  readonly watch: Watch;
  readonly pmpIds: PmpIds;
  /** A hart has started or stopped waiting. */
  waitingChanged(): void;
}
