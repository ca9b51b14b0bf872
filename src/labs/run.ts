import { Machine } from '#emulator/machine/machine.ts';
import type { Image } from './image.ts';
import type { Recipe } from './recipe.ts';
import { ScenarioPlayer } from './scenario.ts';

/** `waiting`: nothing more will happen until someone types. */
export type RunState = 'running' | 'waiting' | 'exited';

/** A machine with its scenario playing. It knows nothing of the wall clock or the page. */
export class Run {
  readonly machine: Machine;
  readonly scenario: ScenarioPlayer;
  private output: number[] = [];

  constructor({ kernel, disk }: Image, { settings, scenario }: Pick<Recipe, 'settings' | 'scenario'>) {
    this.machine = new Machine({ ...settings, kernel, disk });
    this.scenario = new ScenarioPlayer(scenario, (bytes) => this.type(bytes));
    this.machine.onOutput = (byte) => {
      this.output.push(byte);
      this.scenario.hear(byte);
    };
  }

  get state(): RunState {
    if (this.machine.exitCode !== undefined) return 'exited';
    return this.machine.idle && this.scenario.passive ? 'waiting' : 'running';
  }

  /** Runs until a limit, which is absolute, or until there is nothing to do. */
  advance({ steps = Infinity, time = Infinity }: { steps?: number; time?: number }): void {
    const { machine, scenario } = this;
    while (this.state === 'running' && machine.steps < steps && machine.now < time) {
      if (machine.now >= scenario.due) scenario.act();
      else if (machine.run({ steps, time: Math.min(time, scenario.due) }) === 'paused') return;
    }
  }

  type(bytes: Uint8Array): void {
    this.machine.type(bytes);
  }

  /** How many bytes `takeOutput` would give. */
  get outputLength(): number {
    return this.output.length;
  }

  /** What the guest has printed since the last call. */
  takeOutput(): Uint8Array {
    const bytes = Uint8Array.from(this.output);
    this.output = [];
    return bytes;
  }
}
