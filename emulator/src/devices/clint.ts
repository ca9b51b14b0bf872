import {
  ACCESS_FAULT,
  CYCLES_PER_MTIME_TICK,
  type Device,
  type DeviceClock,
  type InterruptLine,
  type Timer,
} from './device.ts';
import type { DeviceEventSink, TimerName } from './events.ts';

export const CLINT_REGISTER = {
  /** 4 bytes for each hart. */
  MSIP: 0x0,
  /** 8 bytes for each hart. */
  MTIMECMP: 0x4000,
  MTIME: 0xbff8,
} as const;

const { MTIMECMP, MTIME } = CLINT_REGISTER;
const WORD = 2 ** 32;
/** A deadline after this cycle, more than a year in, never comes. It keeps the clock's arithmetic exact. */
const LAST_CYCLE = 2 ** 52;

interface ClintOptions {
  harts: number;
  clock: DeviceClock;
  events: DeviceEventSink;
  pin(hart: number, name: 'MSIP' | 'MTIP' | 'STIP'): InterruptLine;
}

interface ComparatorState {
  low: number;
  high: number;
  reached: boolean;
}

export interface ClintState {
  offset: { low: number; high: number };
  msip: boolean[];
  mtimecmp: ComparatorState[];
  stimecmp: ComparatorState[];
}

export interface ComparatorInspection {
  /** Exact below 2^53. `low` and `high` are always exact. */
  value: number;
  low: number;
  high: number;
  /** The level of its interrupt line. */
  reached: boolean;
  /** The cycle at which the line next changes, or null if it never will. */
  deadline: number | null;
}

interface ClintInspection {
  mtime: number;
  harts: { msip: boolean; mtimecmp: ComparatorInspection; stimecmp: ComparatorInspection }[];
}

/** `mtime`: the clock's ticks, plus an offset that software moves by writing it. Halves spare it a BigInt. */
class Counter {
  offset = { low: 0, high: 0 };
  private readonly clock: DeviceClock;

  constructor(clock: DeviceClock) {
    this.clock = clock;
  }

  ticks(): number {
    return Math.floor(this.clock.now / CYCLES_PER_MTIME_TICK);
  }

  low(): number {
    return (this.ticks() + this.offset.low) >>> 0;
  }

  high(): number {
    return (Math.floor((this.ticks() + this.offset.low) / WORD) + this.offset.high) >>> 0;
  }

  set(low: number, high: number): void {
    this.offset = { low: low - this.ticks(), high };
  }
}

/** Holds its line high while `mtime` is at or past its value. */
class Comparator {
  low = 0;
  high = 0;
  private reached = false;
  private readonly hart: number;
  private readonly name: TimerName;
  private readonly mtime: Counter;
  private readonly events: DeviceEventSink;
  private readonly line: InterruptLine;
  private readonly timer: Timer;

  constructor(hart: number, name: TimerName, mtime: Counter, { clock, events, pin }: ClintOptions) {
    this.hart = hart;
    this.name = name;
    this.mtime = mtime;
    this.events = events;
    this.line = pin(hart, name === 'mtimecmp' ? 'MTIP' : 'STIP');
    this.timer = clock.timer(`${name} ${hart}`, () => this.compare());
    this.arm();
  }

  set(low: number, high: number): void {
    // An 8-byte store arrives as two halves. The half that changes nothing is not worth an event.
    const changed = low >>> 0 !== this.low || high >>> 0 !== this.high;
    this.low = low >>> 0;
    this.high = high >>> 0;
    if (changed) {
      const cycle = this.cycleAfter(Math.max(this.ticksUntil(this.low, this.high), 0));
      this.events.emit?.({ type: 'timer-set', hart: this.hart, timer: this.name, deadline: finiteOrNull(cycle) });
    }
    this.compare();
  }

  compare(): void {
    const remaining = this.ticksUntil(this.low, this.high);
    const reached = remaining <= 0;
    // Once reached, the line stays high until `mtime` wraps round.
    this.timer.set(this.cycleAfter(reached ? this.ticksUntil(0, WORD) : remaining));
    if (reached === this.reached) return;
    this.reached = reached;
    if (reached) this.events.emit?.({ type: 'timer-fire', hart: this.hart, timer: this.name });
    this.line(reached);
  }

  reset(): void {
    this.restore({ low: 0, high: 0, reached: false });
    this.line(false);
    this.arm();
  }

  save(): ComparatorState {
    return { low: this.low, high: this.high, reached: this.reached };
  }

  restore({ low, high, reached }: ComparatorState): void {
    this.low = low;
    this.high = high;
    this.reached = reached;
  }

  inspect(): ComparatorInspection {
    return { ...this.save(), value: this.high * WORD + this.low, deadline: finiteOrNull(this.timer.deadline) };
  }

  /** At reset `mtimecmp` is 0, so MTIP rises at once. As on QEMU, `stimecmp` stays quiet until it is written. */
  private arm(): void {
    this.timer.set(this.name === 'mtimecmp' ? 0 : Infinity);
  }

  private ticksUntil(low: number, high: number): number {
    return (high - this.mtime.high()) * WORD + (low - this.mtime.low());
  }

  private cycleAfter(ticks: number): number {
    const cycle = (this.mtime.ticks() + ticks) * CYCLES_PER_MTIME_TICK;
    return cycle > LAST_CYCLE ? Infinity : cycle;
  }
}

/** The core-local interruptor: the real-time counter, and each hart's timer and software interrupt. */
export class Clint implements Device<ClintState> {
  /** Sstc's comparators are CSRs rather than registers here, but they watch the same counter. */
  readonly stimecmp: Comparator[];
  private readonly mtimecmp: Comparator[];
  private readonly mtime: Counter;
  private readonly softwareLines: InterruptLine[];
  private msip: boolean[];

  constructor(options: ClintOptions) {
    const harts = Array.from({ length: options.harts }, (_, hart) => hart);
    this.mtime = new Counter(options.clock);
    this.mtimecmp = harts.map((hart) => new Comparator(hart, 'mtimecmp', this.mtime, options));
    this.stimecmp = harts.map((hart) => new Comparator(hart, 'stimecmp', this.mtime, options));
    this.softwareLines = harts.map((hart) => options.pin(hart, 'MSIP'));
    this.msip = harts.map(() => false);
  }

  mtimeLow(): number {
    return this.mtime.low();
  }

  mtimeHigh(): number {
    return this.mtime.high();
  }

  read(offset: number, size: number): number {
    if (size !== 4 || offset & 3) return ACCESS_FAULT;
    if (offset === MTIME) return this.mtime.low();
    if (offset === MTIME + 4) return this.mtime.high();
    if (offset < MTIMECMP) return this.msip[offset >> 2] ? 1 : 0;
    const comparator = this.mtimecmp[(offset - MTIMECMP) >> 3];
    if (!comparator) return 0;
    return offset & 4 ? comparator.high : comparator.low;
  }

  write(offset: number, size: number, value: number): boolean {
    if (size !== 4 || offset & 3) return false;
    if (offset === MTIME) this.setTime(value, this.mtime.high());
    else if (offset === MTIME + 4) this.setTime(this.mtime.low(), value);
    else if (offset < MTIMECMP) this.setSoftware(offset >> 2, (value & 1) === 1);
    else {
      const comparator = this.mtimecmp[(offset - MTIMECMP) >> 3];
      if (offset & 4) comparator?.set(comparator.low, value);
      else comparator?.set(value, comparator.high);
    }
    return true;
  }

  reset(): void {
    this.mtime.set(0, 0);
    for (const comparator of [...this.mtimecmp, ...this.stimecmp]) comparator.reset();
    for (const hart of this.msip.keys()) this.setSoftware(hart, false);
  }

  save(): ClintState {
    return {
      offset: { ...this.mtime.offset },
      msip: [...this.msip],
      mtimecmp: this.mtimecmp.map((comparator) => comparator.save()),
      stimecmp: this.stimecmp.map((comparator) => comparator.save()),
    };
  }

  restore(state: ClintState): void {
    this.mtime.offset = { ...state.offset };
    this.msip = [...state.msip];
    for (const hart of this.msip.keys()) {
      this.mtimecmp[hart].restore(state.mtimecmp[hart]);
      this.stimecmp[hart].restore(state.stimecmp[hart]);
    }
  }

  inspect(): ClintInspection {
    return {
      mtime: this.mtime.high() * WORD + this.mtime.low(),
      harts: this.msip.map((msip, hart) => ({
        msip,
        mtimecmp: this.mtimecmp[hart].inspect(),
        stimecmp: this.stimecmp[hart].inspect(),
      })),
    };
  }

  private setTime(low: number, high: number): void {
    this.mtime.set(low, high);
    for (const comparator of [...this.mtimecmp, ...this.stimecmp]) comparator.compare();
  }

  private setSoftware(hart: number, high: boolean): void {
    if (hart >= this.msip.length) return;
    this.msip[hart] = high;
    this.softwareLines[hart](high);
  }
}

/** Names the register at an offset, such as `mtimecmp[0]`. */
export function clintRegisterName(offset: number): string {
  if (offset >= MTIME) return offset < MTIME + 8 ? 'mtime' : 'reserved';
  return offset < MTIMECMP ? `msip[${offset >> 2}]` : `mtimecmp[${(offset - MTIMECMP) >> 3}]`;
}

function finiteOrNull(cycle: number): number | null {
  return cycle === Infinity ? null : cycle;
}
