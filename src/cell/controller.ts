import { batch, computed, effect, type Signal, signal } from '@preact/signals';
import type { Remote } from 'comlink';
import type { Stop } from '#emulator/debug/debugger.ts';
import type { Destination, Moment } from '#emulator/debug/session.ts';
import type { Diagnostic } from '#emulator/toolchain/diagnostics.ts';
import { pageLanguage } from '../i18n/language.ts';
import type { Instrument } from '../instruments/instrument.ts';
import type { Compiled } from '../model/compile.ts';
import type { Image } from '../model/image.ts';
import { buildKey, type Recipe, type Setup } from '../model/recipe.ts';
import type { RunState } from '../model/run.ts';
import type { Excerpt } from '../model/source.ts';
import { absoluteUrl, type ProgramAssets } from '../workers/assets.ts';
import { closeCompiler, compileInWorker } from '../workers/compiler-link.ts';
import type { Frame } from '../workers/frame.ts';
import type { MachineApi, Recording } from '../workers/machine.worker.ts';
import { type MachineLink, openMachine } from '../workers/machine-link.ts';
import type { Plan } from '../workers/rehearsal.ts';
import { FRAME_TIME } from '../workers/turns.ts';
import { DrawingPace } from './drawing-pace.ts';

export type Status = 'ready' | 'building' | 'buildFailed' | 'starting' | RunState | 'stopped' | 'failed';

/** Where a guest's output goes. */
export interface Screen {
  /** Resolves once the bytes are dealt with. The machine waits for that, so output never piles up. */
  write(bytes: Uint8Array): Promise<void>;
  clear(): void;
  focus(): void;
}

/** A moment that the prose is about. */
export interface Mark extends Moment {
  label: string;
}

export interface Opening {
  /** Goes straight there, and pauses. */
  at?: Destination;
  /** Runs on from there, rather than pausing. */
  resume?: boolean;
  /** Once there, the debugger shows a hart that is in this code. */
  near?: Excerpt[];
  /** For the first instrument, in order. */
  messages?: unknown[];
  /** The run pauses at the last of them. */
  marks?: Mark[];
  /** Real time does not hold the harts back, and begins at the first prompt. Such a run cannot be shared. */
  fullSpeed?: boolean;
  /** Stands for the image, so that the run can go on from a rehearsal of it. */
  build?: string;
}

/** Stands for the image that a recipe gives. */
export const buildOf = (recipe: Recipe, assets: ProgramAssets): string => assets.sources + buildKey(recipe);

type Building = () => Promise<Compiled & { setup: Setup }>;

/** While the status is one of these, it is the machine's own state. */
const LIVE: Status[] = ['running', 'waiting', 'paused', 'seeking', 'exited'];
const AT_REST: Status[] = ['ready', 'buildFailed', 'exited', 'stopped', 'failed'];

/** A worker that is this many milliseconds late in answering after Stop is ended. */
const STOP_GRACE = 1000;

/** Builds a recipe, runs it in a worker, and tells the page through signals. It knows nothing of listings. */
export class RunController {
  readonly status = signal<Status>('ready');
  /** Why the status is `failed`. */
  readonly failure = signal('');
  readonly diagnostics = signal<Diagnostic[]>([]);
  /** The latest news of the machine. It outlives the machine itself. */
  readonly frame = signal<Frame | undefined>(undefined);
  /** What the latest run was started from, unless that was an image. */
  readonly recipe = signal<Recipe | undefined>(undefined);
  /** Where the sources of that recipe are. */
  assets?: ProgramAssets;
  /** The sources of a run that has no recipe to fetch them by. */
  readonly texts = signal<ReadonlyMap<string, string> | undefined>(undefined);
  /** Breakpoints and watchpoints. They may be set at any time, and hold for every run. */
  readonly stops = signal<Stop[]>([]);
  /** How many runs have been asked for. */
  readonly runs = signal(0);
  /** How often the reader has asked for the machine, which then comes into view and takes their keys. */
  readonly summons = signal(0);
  /** The reader is editing, so the console is made ready before they ask for it. */
  readonly expected = signal(false);
  readonly marks = signal<Mark[]>([]);
  /** Virtual seconds per second. */
  readonly speed: Signal<number>;
  readonly shown: Signal<Instrument[]>;
  readonly opensWith: Instrument[];
  /** Probes that have no panel, such as the margin's. Their readings are in each frame, by id. */
  readonly unseen = signal<Instrument[]>([]);
  /** The machine stands still while this is false, or while there is no screen. */
  readonly visible = signal(true);
  readonly screen = signal<Screen | undefined>(undefined);
  readonly machine = signal<MachineLink | undefined>(undefined);

  /** Whether there is anything for Stop to stop. */
  readonly active = computed(() => !AT_REST.includes(this.status.value));
  private readonly probed = computed(() => [...this.shown.value, ...this.unseen.value]);
  private readonly due = computed(
    () => ['running', 'seeking'].includes(this.status.value) && this.visible.value && !!this.screen.value,
  );
  private readonly drawing = new DrawingPace();
  /** Changes whenever the work under way is abandoned, so that its late answers are ignored. */
  private attempt = 0;
  /** The machine whose frames are being asked for. */
  private pumping?: MachineLink;
  /** Output that came before there was a screen for it. */
  private unshown: Uint8Array[] = [];
  /** Keys that came before there was a machine for them. */
  private typedAhead: Uint8Array[] = [];
  private written?: Promise<void>;
  private cancelBuild?: () => void;

  constructor({ speed = 1, shown = [] }: { speed?: number; shown?: Instrument[] } = {}) {
    this.speed = signal(speed);
    this.shown = signal(shown);
    this.opensWith = shown;
    effect(() => {
      if (this.due.value) queueMicrotask(() => this.pump());
    });
    this.stops.subscribe((stops) => {
      if (this.status.peek() !== 'starting') void this.ask((api) => api.setStops(stops));
    });
    this.probed.subscribe((probed) => {
      if (this.status.peek() !== 'starting') void this.ask((api) => api.show(probed));
    });
    effect(() => {
      const screen = this.screen.value;
      if (screen) for (const bytes of this.unshown.splice(0)) void screen.write(bytes);
    });
  }

  /** Starts afresh, compiling only if the site has no image of this build. */
  async run(recipe: Recipe, assets: ProgramAssets, opening: Opening = {}): Promise<void> {
    this.assets = assets;
    this.recipe.value = recipe;
    this.typedAhead = [];
    const prebuilt = assets.images[buildKey(recipe)];
    if (prebuilt) return this.start(absoluteUrl(prebuilt), recipe, opening);
    const build = async () => ({ ...(await compileInWorker(assets, recipe)), setup: recipe });
    return this.startBuilt(build, closeCompiler, { ...opening, build: buildOf(recipe, assets) });
  }

  /** Starts afresh on what `build` makes. Stop calls `cancel` while that is under way. */
  buildAndBoot(build: Building, cancel: () => void, opening: Opening = {}): Promise<void> {
    this.recipe.value = undefined;
    this.typedAhead = [];
    return this.startBuilt(build, cancel, opening);
  }

  /** Starts afresh on an image, or on the URL of a packed one. */
  boot(image: Image | string, setup: Setup, opening: Opening = {}): Promise<void> {
    this.recipe.value = undefined;
    this.typedAhead = [];
    return this.start(image, setup, opening);
  }

  planFor(
    build: string,
    { settings, scenario, inputs }: Setup,
    fullSpeed = false,
    instruments = this.shown.value,
  ): Plan {
    return { build, setup: { settings, scenario, inputs }, speed: this.speed.value, fullSpeed, instruments };
  }

  /** Always works. A machine that answers is kept, so that instruments can still look at it. */
  stop(): void {
    if (!this.active.value) return;
    if (this.status.value === 'building') this.cancelBuild?.();
    if (this.status.value === 'building' || this.status.value === 'starting') this.release();
    this.status.value = 'stopped';
    const machine = this.machine.value;
    void this.ask((api) => api.pause());
    setTimeout(() => {
      if (machine && machine === this.pumping && this.status.value === 'stopped') this.evict();
    }, STOP_GRACE);
  }

  /** Back to how it was before the first run. */
  clear(): void {
    this.stop();
    this.expected.value = false;
    this.begin('ready');
    this.show(this.opensWith);
  }

  type(bytes: Uint8Array): void {
    if (!this.active.value) return;
    if (LIVE.includes(this.status.value)) void this.ask((api) => api.type(bytes));
    else this.typedAhead.push(bytes);
  }

  summon(): void {
    this.summons.value++;
  }

  pause(): Promise<void> {
    return this.command((api) => api.pause());
  }

  resume(): Promise<void> {
    return this.command((api) => api.resume());
  }

  /** Takes the machine to a moment, past or future, and pauses. The status is `seeking` until it is there. */
  goTo({ step, time, hart }: Destination & { hart?: number }): Promise<void> {
    return this.command((api) => api.goTo({ step, time } as Destination, hart));
  }

  /** Undefined if the machine is gone, or has had more input than its history holds. */
  async recording(): Promise<Recording | undefined> {
    if (this.status.value === 'starting') return undefined;
    return this.machine.value?.call((api) => api.recording()).catch(() => undefined);
  }

  show(instruments: Instrument[]): void {
    this.shown.value = instruments;
  }

  /** Hands a message to an instrument's probe, which may act on the machine. */
  async send(id: string, message: unknown): Promise<void> {
    await this.ask((api) => api.send(id, message));
  }

  /** A stopped machine that is still there takes commands, and so comes back to life. */
  async command(request: (api: Remote<MachineApi>) => Promise<Frame>): Promise<void> {
    if (this.status.value === 'stopped' && this.machine.value) this.status.value = 'paused';
    if (LIVE.includes(this.status.value)) await this.ask(request);
  }

  private async startBuilt(build: Building, cancel: () => void, opening: Opening): Promise<void> {
    const attempt = this.begin('building');
    this.cancelBuild = cancel;
    try {
      const { image, diagnostics, setup } = await build();
      if (attempt !== this.attempt) return;
      if (image) void this.start(image, setup, opening);
      else this.status.value = 'buildFailed';
      this.diagnostics.value = diagnostics;
    } catch (error) {
      if (attempt === this.attempt) this.fail(error);
    }
  }

  private async start(image: Image | string, { settings, scenario, inputs }: Setup, opening: Opening): Promise<void> {
    const { at, resume, near, messages = [], marks = [], fullSpeed, build } = opening;
    const attempt = this.begin('starting');
    this.marks.value = marks;
    this.machine.value = openMachine(() => this.evict());
    const probed = this.probed.value;
    const stops = this.stops.value;
    const setup = { settings, scenario, inputs };
    // A rehearsal has run past any place at which this run might have to stop.
    const isPlain = !at && messages.length + marks.length + stops.length === 0;
    const plan = isPlain && build ? this.planFor(build, setup, fullSpeed, probed) : undefined;
    const options = { instruments: probed, stops, pauseAt: marks.at(-1), fullSpeed, plan };
    await this.ask((api) => api.start(image, setup, pageLanguage(), options));
    if (at && attempt === this.attempt) await this.ask((api) => api.goTo(at));
    if (near && attempt === this.attempt) await this.ask((api) => api.turnTo(near));
    for (const message of messages) if (attempt === this.attempt) await this.send(probed[0].id, message);
    if (resume && attempt === this.attempt) await this.ask((api) => api.resume());
    if (attempt !== this.attempt) return;
    this.status.value = this.frame.value?.state ?? 'running';
    for (const bytes of this.typedAhead.splice(0)) this.type(bytes);
    if (probed !== this.probed.value) void this.ask((api) => api.show(this.probed.value));
    if (stops !== this.stops.value) await this.ask((api) => api.setStops(this.stops.value));
  }

  private begin(status: Status): number {
    batch(() => {
      this.release();
      this.status.value = status;
      this.diagnostics.value = [];
      this.frame.value = undefined;
      this.runs.value++;
      if (this.shown.value.some(({ oneRun }) => oneRun)) this.show(this.shown.value.filter(({ oneRun }) => !oneRun));
    });
    this.written = undefined;
    this.unshown = [];
    this.screen.value?.clear();
    return this.attempt;
  }

  private release(): void {
    this.attempt++;
    this.machine.value?.close();
    this.machine.value = undefined;
  }

  private evict(): void {
    if (this.active.value) this.status.value = 'stopped';
    this.release();
  }

  private fail(error: unknown): void {
    this.release();
    this.failure.value = error instanceof Error ? error.message : String(error);
    this.status.value = 'failed';
  }

  /** Calls the machine and shows any frame that comes back, unless another run has begun meanwhile. */
  private async ask(
    request: (api: Remote<MachineApi>) => Promise<Frame> | Promise<void>,
    isRoutine = false,
  ): Promise<void> {
    const machine = this.machine.value;
    try {
      const frame = await machine?.call<unknown>(request);
      if (!frame || machine !== this.machine.value) return;
      this.receive(frame as Frame, isRoutine);
    } catch (error) {
      if (machine === this.machine.value) this.fail(error);
    }
  }

  /** A routine frame of a machine that runs on need not be drawn, since another follows. Its output always is. */
  private receive(frame: Frame, isRoutine: boolean): void {
    const runsOn = isRoutine && frame.state === 'running' && this.status.value === 'running';
    batch(() => {
      if (!runsOn || this.drawing.takeTurn()) this.frame.value = frame;
      if (LIVE.includes(this.status.value)) this.status.value = frame.state;
    });
    const screen = this.screen.value;
    if (frame.output?.clear) {
      this.unshown = [];
      screen?.clear();
    }
    if (!frame.output?.bytes.length) return;
    if (screen) this.written = screen.write(frame.output.bytes);
    else this.unshown.push(frame.output.bytes);
  }

  /** Asks for one frame after another, for as long as there is something to do and someone to see it. */
  private async pump(): Promise<void> {
    const machine = this.machine.value;
    if (this.pumping === machine) return;
    this.pumping = machine;
    const isDue = (): boolean => this.due.value && machine === this.machine.value;
    while (isDue()) {
      const { written } = this;
      const nextFrame = new Promise((resolve) => setTimeout(resolve, FRAME_TIME));
      await this.ask((api) => api.advance(this.speed.value), true);
      await Promise.all([written, nextFrame]);
    }
    if (this.pumping === machine) this.pumping = undefined;
  }
}
