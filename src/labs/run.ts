import { type Destination, Session } from '#emulator/debug/session.ts';
import type { Task } from '#emulator/debug/task.ts';
import { Machine, type RunLimits, type StopReason } from '#emulator/machine/machine.ts';
import type { Image } from './image.ts';
import type { Setup } from './recipe.ts';
import { ScenarioPlayer } from './scenario.ts';

/** `waiting`: nothing more will happen until someone types. `seeking`: a task is taking the machine somewhere. */
export type RunState = 'running' | 'waiting' | 'paused' | 'seeking' | 'exited';

/** A session with its scenario playing. It knows nothing of the wall clock or the page. */
export class Run {
  readonly session: Session;
  /** For looking at. Run it and give it input through the session, or its past is lost. */
  readonly machine: Machine;
  readonly scenario: ScenarioPlayer;
  private paused = false;
  private tasks: Task[] = [];
  /** Keys wait for the tasks, which may be passing through some other moment. */
  private typedAhead: Uint8Array[] = [];

  constructor({ kernel, disk }: Image, { settings, scenario, inputs }: Setup) {
    this.machine = new Machine({ ...settings, kernel, disk });
    this.scenario = new ScenarioPlayer(scenario, (bytes) => this.machine.type(bytes));
    this.session = new Session(this.machine, { inputs, script: this.scenario });
  }

  get state(): RunState {
    if (this.tasks.length > 0) return 'seeking';
    if (this.machine.exitCode !== undefined) return 'exited';
    if (this.paused) return 'paused';
    return this.session.waiting ? 'waiting' : 'running';
  }

  /** Runs until a limit, which is absolute, or until there is nothing to do. It does so even while paused. */
  advance(limits: RunLimits): StopReason {
    return this.session.run(limits);
  }

  /** Tells the page to stop running it. Listeners and breakpoints may call this too. */
  pause(): void {
    this.paused = true;
    this.machine.pause();
  }

  resume(): void {
    this.paused = false;
  }

  /** Pauses, and queues a task, which the page works through without freezing. */
  perform(task: Task): void {
    this.pause();
    this.tasks.push(task);
  }

  goTo(destination: Destination): void {
    this.abandonTasks();
    this.perform(this.session.travel(destination));
  }

  /** Does one piece of the first task. */
  work(): void {
    if (this.tasks[0]?.next().done) this.tasks.shift();
    if (this.tasks.length === 0) for (const bytes of this.typedAhead.splice(0)) this.type(bytes);
  }

  abandonTasks(): void {
    for (const task of this.tasks.splice(0)) task.return();
    this.work();
  }

  type(bytes: Uint8Array): void {
    if (this.tasks.length > 0) this.typedAhead.push(bytes);
    else this.session.type(bytes);
  }

  /** What the guest has printed since the last call. After going back, that is the console's whole text. */
  takeOutput(): Uint8Array {
    return this.session.transcript.take().bytes;
  }
}
