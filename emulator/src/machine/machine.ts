import { Hart, type HartState } from '../cpu/hart.ts';
import type { Platform } from '../cpu/platform.ts';
import { PmpIds } from '../cpu/pmp.ts';
import { Taps } from '../cpu/taps.ts';
import { Watch } from '../cpu/watch.ts';
import { Translator, type Tuning } from '../jit/translator.ts';
import { Disk } from '../memory/disk.ts';
import { WORD } from '../memory/layout.ts';
import { Ram } from '../memory/ram.ts';
import { Watchpoints } from '../memory/watchpoints.ts';
import { Board } from './board.ts';
import { Breakpoints } from './breakpoints.ts';
import { Clock } from './clock.ts';
import { Companions } from './companions.ts';
import type { EventSink, MachineEvent, TimedEvent } from './events.ts';
import { watchToHost } from './host-interface.ts';
import { type Boot, type Images, loadImages } from './loader.ts';
import { MIB } from './map.ts';
import { Runner } from './runner.ts';
import { Scheduler } from './scheduler.ts';
import { resolveSettings, type Settings } from './settings.ts';
import type { Snapshot } from './snapshot.ts';

export type MachineOptions = Images & Partial<Settings> & { tuning?: Tuning };

/** Where to stop, as absolute values of `machine.steps` and `machine.now`. The first one reached holds. */
export interface RunLimits {
  steps?: number;
  time?: number;
}

/** `idle` means that nothing but input can ever wake a hart. A run with a time limit goes on to that time instead. */
export type StopReason = 'steps' | 'time' | 'exit' | 'idle' | 'paused';

export type Listener = (event: TimedEvent) => void;

interface Observer {
  listener: Listener;
  accesses: boolean;
}

/** Translated code comes back this often, which lets the host swap in the optimised version of a long loop. */
const LONGEST_SLICE = 1 << 18;

/**
 * The whole board. Its run follows from its images, its settings, and the steps and times at which `type`,
 * `giveTurn` and `setRate` are called. How the run is cut into calls, and what is watching it, make no difference.
 */
export class Machine {
  readonly settings: Settings;
  readonly ram: Ram;
  readonly disk: Disk | undefined;
  readonly board: Board;
  readonly harts: readonly Hart[];
  readonly breakpoints: Breakpoints;
  readonly taps: Taps;
  readonly watch: Watch;
  readonly companions = new Companions();
  readonly watchpoints: Watchpoints;
  /** Missing when it is turned off, or the host does not allow it. */
  readonly translator: Translator | undefined;
  exitCode: number | undefined;
  onOutput: (byte: number) => void = () => {};

  private readonly images: Images;
  private readonly clock: Clock;
  private readonly scheduler: Scheduler;
  private readonly runner: Runner;
  private readonly powerOnStates: HartState[];
  private readonly events: EventSink = {};
  private listeners: readonly Observer[] = [];
  private awakeHarts = 0;
  private paused = false;
  private resetWanted = false;

  constructor(options: MachineOptions) {
    const settings = resolveSettings(options);
    const ram = new Ram(settings.memory * MIB);
    const boot = loadImages(options, settings, ram);
    this.settings = settings;
    this.images = options;
    this.ram = ram;
    this.disk = options.disk && new Disk(options.disk);
    this.clock = new Clock(ram.arena);
    this.breakpoints = new Breakpoints(ram);
    this.taps = new Taps(ram);
    this.watch = new Watch(ram);
    this.watchpoints = new Watchpoints(ram.tlbs);
    const host = { exit: (code: number) => this.exit(code), output: (byte: number) => this.onOutput(byte) };
    this.board = new Board({
      ...host,
      settings,
      ram,
      disk: this.disk,
      clock: this.clock,
      events: this.events,
      pin: (hart, name) => (high) => this.harts[hart].setPin(name, high),
      reset: () => {
        this.resetWanted = true;
        this.clock.endSlice();
      },
    });
    if (boot.tohost) this.watchpoints.add(watchToHost(boot.tohost, ram, host));

    const platform: Platform = {
      ram,
      bus: this.board.bus,
      time: this.board.clint,
      clock: this.clock,
      events: this.events,
      watchpoints: this.watchpoints,
      taps: this.taps,
      watch: this.watch,
      pmpIds: new PmpIds(),
      waitingChanged: () => this.countAwakeHarts(),
    };
    this.harts = Array.from({ length: settings.harts }, (_, id) =>
      startHart(new Hart(id, platform, settings.pmp), boot),
    );
    this.powerOnStates = this.harts.map((hart) => hart.save());
    this.scheduler = new Scheduler(this.harts, settings.seed);
    this.translator = settings.jit ? Translator.create(ram, this.harts, options.tuning) : undefined;
    this.runner = new Runner(ram, this.breakpoints, this.translator);
    this.countAwakeHarts();
    this.settle();
  }

  /** Instructions run and interrupts taken, over all harts. */
  get steps(): number {
    return this.clock.steps;
  }

  /** Virtual time, in cycles. */
  get now(): number {
    return this.clock.now;
  }

  /** Steps that each hart takes in a cycle. */
  get rate(): number {
    return this.clock.rate;
  }

  /** When something next happens without input: now if a hart is awake, and `Infinity` if nothing ever will. */
  get nextActivity(): number {
    return this.awakeHarts > 0 ? this.now : this.clock.nextDeadline;
  }

  get idle(): boolean {
    return this.nextActivity === Infinity;
  }

  /** The hart that is taking a step, or that takes the next one. Undefined while all wait. */
  get currentHart(): Hart | undefined {
    return this.awakeHarts > 0 ? this.harts[this.scheduler.current] : undefined;
  }

  run({ steps = Infinity, time = Infinity }: RunLimits = {}): StopReason {
    const { clock } = this;
    const stopTime = Math.ceil(time);
    this.paused = false;
    for (;;) {
      this.settle();
      if (this.exitCode !== undefined) return 'exit';
      if (this.paused) return 'paused';
      if (clock.steps >= steps) return 'steps';
      if (clock.now >= stopTime) return 'time';
      const until = Math.min(stopTime, clock.nextDeadline);
      if (this.awakeHarts > 0) this.runSlice(Math.min(Math.ceil(steps) - clock.steps, clock.stepsUntil(until)));
      else if (until === Infinity) return 'idle';
      else clock.skipTo(until);
    }
  }

  /** For listeners, breakpoints and watchpoints: `run` returns as soon as any step in progress is over. */
  pause(): void {
    this.paused = true;
    this.clock.endSlice();
  }

  /** Sends bytes to the UART. Call it between runs. */
  type(bytes: Uint8Array): void {
    this.board.uart.type(bytes);
    this.settle();
  }

  /** Lets a hart take the next `steps` steps, unless it waits first. Then the seeded turns go on. Call it between runs. */
  giveTurn(hart: number, steps: number): void {
    if (!this.harts[hart]) throw new RangeError(`This machine has no hart ${hart}.`);
    this.scheduler.give(hart, steps);
    this.settle();
  }

  /** Makes the harts faster or slower, while timers and devices keep their times. Call it between runs. */
  setRate(rate: number): void {
    this.clock.setRate(rate);
  }

  /**
   * Returns the function that stops listening. While no listener wants `accesses`, there are no `mmio` events, and loops
   * that poll are skipped.
   */
  observe(listener: Listener, { accesses = true } = {}): () => void {
    const added = { listener, accesses };
    this.setListeners([...this.listeners, added]);
    return () => this.setListeners(this.listeners.filter((other) => other !== added));
  }

  /** Copies only the pages written since the last snapshot or restore. Call it between runs. */
  snapshot(): Snapshot {
    return this.companions.saveWith({
      steps: this.steps,
      time: this.now,
      exitCode: this.exitCode,
      clock: this.clock.save(),
      scheduler: this.scheduler.save(),
      harts: this.harts.map((hart) => hart.save()),
      board: this.board.save(),
      ram: this.ram.save(),
      disk: this.disk?.save() ?? [],
    });
  }

  /** Takes a snapshot of this machine, or of another with the same images and settings. It emits no events. */
  restore(snapshot: Snapshot): void {
    this.exitCode = snapshot.exitCode;
    this.ram.restore(snapshot.ram);
    this.disk?.restore(snapshot.disk);
    for (const hart of this.harts) hart.restore(snapshot.harts[hart.id]);
    this.board.restore(snapshot.board);
    this.clock.restore(snapshot.clock);
    this.scheduler.restore(snapshot.scheduler);
    this.awakeHarts = snapshot.clock.awakeHarts;
    this.breakpoints.forgetLastReport();
    this.taps.forgetLastReport();
    this.watch.forgetCached();
    this.companions.restoreFrom(snapshot);
  }

  /** Does all that is due before the next step, so that the machine is in one state however it came to stop here. */
  private settle(): void {
    if (this.resetWanted) this.reset();
    this.clock.fireDue();
    if (this.awakeHarts > 0) this.scheduler.pick();
  }

  private runSlice(limit: number): void {
    const { clock, scheduler } = this;
    const hart = this.harts[scheduler.current];
    const takingTurns = this.awakeHarts > 1;
    const start = clock.steps;
    clock.beginSlice(Math.min(limit, LONGEST_SLICE, takingTurns ? scheduler.turnLeft : Infinity));
    hart.beginSlice();
    this.runner.runSlice(hart);
    hart.finishSlice();
    if (takingTurns) scheduler.turnLeft -= clock.steps - start;
  }

  private countAwakeHarts(): void {
    this.awakeHarts = 0;
    for (const hart of this.harts) if (!hart.waiting) this.awakeHarts++;
    this.clock.setAwakeHarts(this.awakeHarts);
  }

  private exit(code: number): void {
    this.board.uart.flush();
    this.exitCode = code;
    this.clock.endSlice();
  }

  private reset(): void {
    this.resetWanted = false;
    this.board.reset();
    loadImages(this.images, this.settings, this.ram);
    for (const hart of this.harts) hart.restore(this.powerOnStates[hart.id]);
    this.watch.forgetCached();
    for (const companion of this.companions.all) companion.reset?.();
    this.countAwakeHarts();
  }

  private setListeners(listeners: readonly Observer[]): void {
    this.listeners = listeners;
    this.events.hearsAccesses = listeners.some(({ accesses }) => accesses);
    this.events.emit = listeners.length > 0 ? (event) => this.announce(event) : undefined;
  }

  private announce(event: MachineEvent): void {
    const timed = event as TimedEvent;
    timed.step = this.steps;
    timed.time = this.now;
    for (const { listener } of this.listeners) listener(timed);
  }
}

const [A0, A1, A2] = [10, 11, 12];

function startHart(hart: Hart, { entry, deviceTree, a2 = 0 }: Boot): Hart {
  hart.words[WORD.pc] = entry;
  hart.words[2 * A0] = hart.id;
  hart.words[2 * A1] = deviceTree;
  hart.words[2 * A2] = a2;
  return hart;
}
