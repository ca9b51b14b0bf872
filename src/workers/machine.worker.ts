import { expose } from 'comlink';
import type { Move, Stop } from '#emulator/debug/debugger.ts';
import type { Destination, Input, Moment } from '#emulator/debug/session.ts';
import { describeError } from '../i18n/input-errors.ts';
import type { Language } from '../i18n/language.ts';
import type { Instrument } from '../instruments/instrument.ts';
import { ProbeRack } from '../instruments/probe-rack.ts';
import { type Image, unpackImage } from '../model/image.ts';
import type { Setup } from '../model/recipe.ts';
import { Run } from '../model/run.ts';
import type { Scenario } from '../model/scenario.ts';
import type { Excerpt } from '../model/source.ts';
import { CRAWL } from '../model/speeds.ts';
import { download } from './assets.ts';
import { returnTo, turnTo } from './debugging.ts';
import { type Frame, frameOf } from './frame.ts';
import { type Plan, Rehearsal } from './rehearsal.ts';
import { Turns } from './turns.ts';

/** With the recipe, all that it takes to come back to where the machine is. */
export interface Recording {
  /** As far as it was played before the reader took over. */
  scenario: Scenario;
  inputs: readonly Input[];
  at: Moment;
}

interface StartOptions {
  instruments: Instrument[];
  stops: Stop[];
  pauseAt?: Moment;
  fullSpeed?: boolean;
  plan?: Plan;
}

const WARM_UP_BOOTS = 2;

// A worker holds one run for life, and works only when the page asks for a frame.
let run: Run;
let probes: ProbeRack;
let turns: Turns;
let crawling = false;
let rehearsal: Rehearsal | undefined;

const frame = (): Frame => frameOf(run, probes, crawling);

/** Most tasks are over within one turn, and then the page never sees the machine on its way. */
function frameAfterTasks(): Frame {
  if (run.state === 'seeking') turns.take(run, Infinity);
  return frame();
}

const api = {
  /** Code runs several times faster once it has run, so a worker that is early boots an image and throws it away. */
  async warmUp(url: string, plan: Plan): Promise<void> {
    const image = unpackImage(await download(url));
    for (let round = 0; round < WARM_UP_BOOTS && !run && !rehearsal; round++)
      await new Rehearsal(image, plan).play(true);
  },

  async rehearse(image: Image, plan: Plan): Promise<void> {
    if (run) return;
    rehearsal?.end();
    rehearsal = new Rehearsal(image, plan);
    await rehearsal.play();
  },

  /** Takes an image, or the URL of a packed one. With a `plan`, it may go on from a rehearsal of that. */
  async start(
    given: Image | string,
    setup: Setup,
    language: Language,
    { instruments, stops, pauseAt, fullSpeed, plan }: StartOptions,
  ): Promise<Frame> {
    rehearsal?.end();
    const begun = plan && rehearsal?.fits(plan) ? rehearsal : undefined;
    rehearsal = undefined;
    const image = typeof given === 'string' ? unpackImage(await download(given)) : given;
    try {
      run = begun?.run ?? new Run(image, setup);
      run.pauseAt = pauseAt;
      turns = begun?.turns ?? new Turns(fullSpeed);
      probes = begun?.probes ?? new ProbeRack(run, image);
    } catch (error) {
      throw new Error(describeError(error, language), { cause: error });
    }
    // Probes come first, so that they see the run from its first instruction.
    await probes.show(instruments);
    run.debugger.setStops(stops);
    return frame();
  },

  advance(speed: number): Frame {
    turns.take(run, speed);
    crawling = speed <= CRAWL && !run.scenario.hurrying;
    return frame();
  },

  type(bytes: Uint8Array): Frame {
    run.type(bytes);
    return frame();
  },

  pause(): Frame {
    run.abandonTasks();
    run.pause();
    return frame();
  },

  resume(): Frame {
    run.debugger.depth = 0;
    run.resume();
    return frame();
  },

  goTo(destination: Destination, hart?: number): Frame {
    run.goTo(destination);
    if (hart !== undefined && run.machine.harts[hart]) run.debugger.chooseHart(hart, false);
    return frameAfterTasks();
  },

  /** Once the machine has come to rest, shows a hart that has something to do with this code. */
  turnTo(code: Excerpt[]): Frame {
    run.perform(turnTo(run, code));
    return frameAfterTasks();
  },

  returnTo(code: Excerpt[]): Frame {
    run.perform(returnTo(run, code));
    return frameAfterTasks();
  },

  move(move: Move): Frame {
    run.perform(run.debugger.move(move));
    return frameAfterTasks();
  },

  chooseHart(hart: number): Frame {
    run.debugger.chooseHart(hart);
    return frame();
  },

  setStops(stops: Stop[]): Frame {
    run.debugger.setStops(stops);
    return frame();
  },

  recording(): Recording | undefined {
    const { inputs, moment, complete } = run.session;
    return complete ? { scenario: run.scenario.played, inputs, at: moment } : undefined;
  },

  async show(instruments: Instrument[]): Promise<Frame> {
    await probes.show(instruments);
    return frame();
  },

  async send(id: string, message: unknown): Promise<Frame> {
    await probes.send(id, message);
    return frameAfterTasks();
  },
};

export type MachineApi = typeof api;
expose(api);
