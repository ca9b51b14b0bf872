import { expose } from 'comlink';
import type { Instrument } from '../instruments/instrument.ts';
import { ProbeRack, type Readings } from '../instruments/probe-rack.ts';
import { type Image, unpackImage } from '../labs/image.ts';
import type { Recipe } from '../labs/recipe.ts';
import { Run, type RunState } from '../labs/run.ts';
import { download } from './assets.ts';
import { Turns } from './turns.ts';

/** What has happened since the page last asked. */
export interface Frame extends Readings {
  state: RunState;
  exitCode?: number;
  steps: number;
  /** In cycles. */
  time: number;
  output: Uint8Array;
}

// A worker holds one run for life, and works only when the page asks for a frame.
let run: Run;
let probes: ProbeRack;
const turns = new Turns();

function frame(): Frame {
  const { exitCode, steps, now } = run.machine;
  return { state: run.state, exitCode, steps, time: now, output: run.takeOutput(), ...probes.read() };
}

const api = {
  /** Takes an image, or the URL of a packed one. */
  async start(given: Image | string, recipe: Pick<Recipe, 'settings' | 'scenario'>): Promise<void> {
    const image = typeof given === 'string' ? unpackImage(await download(given)) : given;
    run = new Run(image, recipe);
    probes = new ProbeRack(run, image);
  },

  advance(speed: number): Frame {
    turns.take(run, speed);
    return frame();
  },

  type(bytes: Uint8Array): void {
    run.type(bytes);
  },

  async show(instruments: Instrument[]): Promise<Frame> {
    await probes.show(instruments);
    return frame();
  },

  async send(id: string, message: unknown): Promise<Frame> {
    await probes.send(id, message);
    return frame();
  },
};

export type MachineApi = typeof api;
expose(api);
