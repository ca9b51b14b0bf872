import { batch, computed, effect, type Signal, signal } from '@preact/signals';
import type { Remote } from 'comlink';
import type { Diagnostic } from '#emulator/toolchain/diagnostics.ts';
import type { Instrument } from '../instruments/instrument.ts';
import type { Image } from '../labs/image.ts';
import { buildKey, type Recipe } from '../labs/recipe.ts';
import type { RunState } from '../labs/run.ts';
import { absoluteUrl, type ProgramAssets } from './assets.ts';
import { closeCompiler, compileInWorker } from './compiler.ts';
import type { Frame, MachineApi } from './machine.worker.ts';
import { type MachineLink, openMachine } from './machine-link.ts';
import { FRAME_TIME } from './turns.ts';

export type Status = 'ready' | 'building' | 'buildFailed' | 'starting' | RunState | 'stopped' | 'failed';

/** Where a guest's output goes. */
export interface Screen {
  /** Resolves once the bytes are dealt with. The machine waits for that, so output never piles up. */
  write(bytes: Uint8Array): Promise<void>;
  clear(): void;
}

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
  /** How many runs have been asked for. */
  readonly runs = signal(0);
  /** Virtual seconds per second. */
  readonly speed: Signal<number>;
  readonly shown: Signal<Instrument[]>;
  /** The machine stands still while this is false, or while there is no screen. */
  readonly visible = signal(true);
  readonly screen = signal<Screen | undefined>(undefined);
  readonly machine = signal<MachineLink | undefined>(undefined);

  /** Whether there is anything for Stop to stop. */
  readonly active = computed(() => ['building', 'starting', 'running', 'waiting'].includes(this.status.value));
  private readonly due = computed(() => this.status.value === 'running' && this.visible.value && !!this.screen.value);
  /** Changes whenever the work under way is abandoned, so that its late answers are ignored. */
  private attempt = 0;
  /** The machine whose frames are being asked for. */
  private pumping?: MachineLink;
  private keystrokes = 0;
  private written?: Promise<void>;

  constructor({ speed = 1, shown = [] }: { speed?: number; shown?: Instrument[] } = {}) {
    this.speed = signal(speed);
    this.shown = signal(shown);
    effect(() => {
      if (this.due.value) queueMicrotask(() => this.pump());
    });
  }

  /** Starts afresh, compiling only if the site has no image of this build. */
  async run(recipe: Recipe, assets: ProgramAssets): Promise<void> {
    const prebuilt = assets.images[buildKey(recipe)];
    if (prebuilt) return this.boot(absoluteUrl(prebuilt), recipe);
    const attempt = this.begin('building');
    try {
      const { image, diagnostics } = await compileInWorker(assets, recipe);
      if (attempt !== this.attempt) return;
      if (image) void this.boot(image, recipe);
      else this.status.value = 'buildFailed';
      this.diagnostics.value = diagnostics;
    } catch (error) {
      if (attempt === this.attempt) this.fail(error);
    }
  }

  /** Starts afresh on an image, or on the URL of a packed one. */
  async boot(image: Image | string, { settings, scenario }: Pick<Recipe, 'settings' | 'scenario'>): Promise<void> {
    const attempt = this.begin('starting');
    this.machine.value = openMachine(() => this.evict());
    await this.ask((api) => api.start(image, { settings, scenario }));
    if (attempt !== this.attempt) return;
    // Probes come first, so that they see the run from its first instruction.
    const shown = this.shown.value;
    await this.ask((api) => api.show(shown));
    if (attempt !== this.attempt) return;
    this.status.value = 'running';
    if (shown !== this.shown.value) this.show(this.shown.value);
  }

  /** Always works. A machine that answers is kept, so that instruments can still look at it. */
  stop(): void {
    if (!this.active.value) return;
    if (this.status.value === 'building') closeCompiler();
    if (this.status.value === 'building' || this.status.value === 'starting') this.release();
    this.status.value = 'stopped';
    const machine = this.machine.value;
    setTimeout(() => {
      if (machine && machine === this.pumping && this.status.value === 'stopped') this.evict();
    }, STOP_GRACE);
  }

  /** Back to how it was before the first run. */
  clear(): void {
    this.stop();
    this.begin('ready');
  }

  type(bytes: Uint8Array): void {
    if (this.status.value !== 'running' && this.status.value !== 'waiting') return;
    this.keystrokes++;
    void this.ask((api) => api.type(bytes));
    this.status.value = 'running';
  }

  show(instruments: Instrument[]): void {
    this.shown.value = instruments;
    if (this.status.value !== 'starting') void this.ask((api) => api.show(instruments));
  }

  /** Hands a message to an instrument's probe, which may act on the machine. */
  async send(id: string, message: unknown): Promise<void> {
    await this.ask((api) => api.send(id, message));
    if (this.status.value === 'waiting' && this.frame.value?.state !== 'waiting') this.status.value = 'running';
  }

  private begin(status: Status): number {
    batch(() => {
      this.release();
      this.status.value = status;
      this.diagnostics.value = [];
      this.frame.value = undefined;
      this.runs.value++;
    });
    this.written = undefined;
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
  private async ask(request: (api: Remote<MachineApi>) => Promise<Frame> | Promise<void>): Promise<void> {
    const machine = this.machine.value;
    try {
      const frame = await machine?.call<unknown>(request);
      if (!frame || machine !== this.machine.value) return;
      this.receive(frame as Frame);
    } catch (error) {
      if (machine === this.machine.value) this.fail(error);
    }
  }

  private receive(frame: Frame): void {
    this.frame.value = frame;
    if (frame.output.length > 0) this.written = this.screen.value?.write(frame.output);
  }

  /** Asks for one frame after another, for as long as there is something to do and someone to see it. */
  private async pump(): Promise<void> {
    const machine = this.machine.value;
    if (this.pumping === machine) return;
    this.pumping = machine;
    const isDue = (): boolean => this.due.value && machine === this.machine.value;
    while (isDue()) {
      const { keystrokes, written } = this;
      const nextFrame = new Promise((resolve) => setTimeout(resolve, FRAME_TIME));
      await this.ask((api) => api.advance(this.speed.value));
      // A key pressed meanwhile has not reached the machine yet, so it only seems to be waiting.
      if (isDue() && keystrokes === this.keystrokes) this.status.value = this.frame.value?.state ?? 'running';
      await Promise.all([written, nextFrame]);
    }
    if (this.pumping === machine) this.pumping = undefined;
  }
}
