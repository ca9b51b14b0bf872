import type { Instrument } from '../instruments/instrument.ts';
import { ProbeRack } from '../instruments/probe-rack.ts';
import type { Image } from '../model/image.ts';
import type { Setup } from '../model/recipe.ts';
import { Run } from '../model/run.ts';
import { CYCLES_PER_MILLISECOND } from '../model/scenario.ts';
import { FRAME_TIME } from './turns.ts';

/** All that decides what the first frame of a run shows. */
export interface Plan {
  /** Stands for the image. */
  build: string;
  setup: Setup;
  instruments: Instrument[];
  speed: number;
}

/** What a first frame holds at real time, and enough for the book's kernel to reach its prompt. */
const LIMIT = { steps: 2_000_000, time: FRAME_TIME * CYCLES_PER_MILLISECOND };
const STEPS_BETWEEN_MESSAGES = 50_000;

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A run that is begun while the reader types. If they ask for it, it is theirs. If not, it has warmed the worker up. */
export class Rehearsal {
  readonly run: Run;
  readonly probes: ProbeRack;
  private readonly plan: Plan;
  private isOver = false;

  constructor(image: Image, plan: Plan) {
    this.plan = plan;
    this.run = new Run(image, plan.setup);
    this.probes = new ProbeRack(this.run, image);
  }

  /** It stops where slow motion would begin, unless it is only for the warmth. */
  async play(onlyToWarm = false): Promise<void> {
    const { run, plan } = this;
    const { machine, scenario } = run;
    await this.probes.show(plan.instruments);
    const hasMore = (): boolean =>
      run.state === 'running' && machine.steps < LIMIT.steps && machine.now < LIMIT.time && !this.isOver;
    while (hasMore() && (scenario.hurrying || plan.speed >= 1 || onlyToWarm)) {
      const time = scenario.hurrying ? Math.min(LIMIT.time, scenario.due + 1) : LIMIT.time;
      run.advance({ time, steps: machine.steps + STEPS_BETWEEN_MESSAGES });
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  end(): void {
    this.isOver = true;
  }

  fits({ build, setup, instruments, speed }: Plan): boolean {
    const { plan } = this;
    const hasProbes = instruments.every((wanted) => plan.instruments.some((own) => same(own, wanted)));
    return hasProbes && build === plan.build && speed === plan.speed && same(setup, plan.setup);
  }
}
