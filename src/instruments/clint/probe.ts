import type { ComparatorInspection } from '#emulator/devices/clint.ts';
import type { TimerName } from '#emulator/devices/events.ts';
import type { Probe, Target } from '../instrument.ts';

export interface Timer {
  name: TimerName;
  value: bigint;
  /** The level of its interrupt line. */
  reached: boolean;
  /** Cycles until it is reached, unless it never will be. */
  remaining?: number;
}

export interface ClintReading {
  mtime: number;
  /** A hart has `stimecmp` once it has turned Sstc on, and then `mtimecmp` only if it has set that too. */
  harts: { msip: boolean; timers: Timer[] }[];
}

export function attach({ run: { machine } }: Target): Probe<ClintReading> {
  const timer = (name: TimerName, { low, high, reached, deadline }: ComparatorInspection): Timer => ({
    name,
    value: (BigInt(high) << 32n) | BigInt(low),
    reached,
    remaining: reached || deadline === null ? undefined : deadline - machine.now,
  });
  return {
    read() {
      const { mtime, harts } = machine.board.clint.inspect();
      return {
        mtime,
        harts: harts.map((hart, id) => {
          const withSstc: TimerName[] = hart.mtimecmp.value === 0 ? ['stimecmp'] : ['mtimecmp', 'stimecmp'];
          const names: TimerName[] = machine.harts[id].hasSstc ? withSstc : ['mtimecmp'];
          return { msip: hart.msip, timers: names.map((name) => timer(name, hart[name])) };
        }),
      };
    },
  };
}
