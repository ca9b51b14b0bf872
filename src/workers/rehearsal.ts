import type { Instrument } from '../instruments/instrument.ts';
import { ProbeRack } from '../instruments/probe-rack.ts';
import type { Image } from '../model/image.ts';
import type { Setup } from '../model/recipe.ts';
import { Run } from '../model/run.ts';
import { CYCLES_PER_MILLISECOND } from '../model/scenario.ts';
import { FRAME_TIME, Turns } from './turns.ts';

/** All that decides what the first frame of a run shows. */
export interface Plan {
  /** Stands for the image. */
  build: string;
  setup: Setup;
  instruments: Instrument[];
  speed: number;
  fullSpeed: boolean;
}

/** What a first frame holds at real time, and enough for the book's kernel to reach its prompt. */
const LIMIT = { steps: 2_000_000, time: FRAME_TIME * CYCLES_PER_MILLISECOND };
const STEPS_BETWEEN_MESSAGES = 50_000;

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A timer would do too, but waits 4 ms when it is set again and again. */
function letMessagesIn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** A run that is begun while the reader types. If they ask for it, it is theirs. If not, it has warmed the worker up. */
export class Rehearsal {
  readonly run: Run;
  readonly probes: ProbeRack;
  readonly turns: Turns;
  private readonly plan: Plan;
  private isOver = false;

  constructor(image: Image, plan: Plan) {
    this.plan = plan;
    this.run = new Run(image, plan.setup);
    this.turns = new Turns(plan.fullSpeed);
    this.probes = new ProbeRack(this.run, image);
  }

  /** It stops where the wall clock would begin to count, unless it is only for the warmth. */
  async play(onlyToWarm = false): Promise<void> {
    await this.probes.show(this.plan.instruments);
    while (!this.isOver && this.run.state === 'running' && this.advance(onlyToWarm)) {
      await letMessagesIn();
    }
  }

  end(): void {
    this.isOver = true;
  }

  fits({ instruments, ...rest }: Plan): boolean {
    const { instruments: own, ...ownRest } = this.plan;
    return same(rest, ownRest) && instruments.every((wanted) => own.some((each) => same(each, wanted)));
  }

  /** False if it has gone as far as it may. */
  private advance(onlyToWarm: boolean): boolean {
    const { run, plan, turns } = this;
    const { machine, scenario } = run;
    if (turns.booting && plan.speed >= 1) {
      turns.take(run, plan.speed);
      return turns.booting;
    }
    const mayHurry = scenario.hurrying || plan.speed >= 1 || onlyToWarm;
    if (!mayHurry || machine.steps >= LIMIT.steps || machine.now >= LIMIT.time) return false;
    const time = scenario.hurrying ? Math.min(LIMIT.time, scenario.due + 1) : LIMIT.time;
    run.advance({ time, steps: machine.steps + STEPS_BETWEEN_MESSAGES });
    return true;
  }
}
