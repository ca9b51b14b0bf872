import { HISTORY_LIMITS } from '#emulator/debug/history.ts';
import { Pacer } from '#emulator/machine/pacer.ts';
import { RealTime } from '#emulator/machine/real-time.ts';
import type { Run } from '../model/run.ts';
import { CYCLES_PER_MILLISECOND } from '../model/scenario.ts';
import { CRAWL } from '../model/speeds.ts';

/** How often the page hears from a machine, in milliseconds, and so how long one turn may take. */
export const FRAME_TIME = 20;
const STEPS_BETWEEN_CHECKS = 100_000;
/** A turn ends early once this much waits to be shown. */
const MAX_OUTPUT = 16_384;
/** xv6 takes six virtual seconds to its prompt. A kernel that has none by now has another, or is stuck. */
const LONGEST_BOOT = 10_000 * CYCLES_PER_MILLISECOND;
/** Most steps of such a boot fill pages or spin, and cost next to nothing to replay. */
const BOOT_INTERVAL = 16 * HISTORY_LIMITS.interval;
const PROMPT = /[$#>] $/;

/** Cuts a run into short turns that keep it in step with the wall clock. */
export class Turns {
  /** At full speed, until the first prompt. */
  booting: boolean;
  private pace?: { speed: number; pacer: Pacer };
  private readonly fullSpeed: boolean;

  /** With `fullSpeed`, real time fits as many instructions into a cycle as the host can run, from the first prompt on. */
  constructor(fullSpeed = false) {
    this.fullSpeed = fullSpeed;
    this.booting = fullSpeed;
  }

  /** `speed` is in virtual seconds per second, and `Infinity` is flat out. Tasks always go flat out. */
  take(run: Run, wanted: number): void {
    const speed = this.booting && wanted === 1 ? Infinity : wanted;
    if (this.fullSpeed) run.session.limits.interval = this.booting ? BOOT_INTERVAL : HISTORY_LIMITS.interval;
    const started = performance.now();
    const hasTime = (): boolean => performance.now() - started < FRAME_TIME;
    if (run.state === 'running') {
      if (run.scenario.hurrying) this.play(run, Math.max(speed, 1), hasTime);
      else if (speed <= CRAWL && !run.machine.currentHart) this.skipIdleTime(run);
      else this.play(run, speed, hasTime);
    }
    if (this.fullSpeed) this.adjustRate(run, speed);
    if (run.state !== 'running' || speed === Infinity) this.pace = undefined;
    while (run.state === 'seeking' && hasTime()) run.work();
  }

  private play(run: Run, speed: number, hasTime: () => boolean): void {
    const { machine, scenario, session } = run;
    const { hurrying } = scenario;
    const time = speed === Infinity ? Infinity : this.dueCycle(machine.now, performance.now(), speed);
    do {
      const until = hurrying ? Math.min(time, scenario.due + 1) : time;
      run.advance({ time: until, steps: machine.steps + STEPS_BETWEEN_CHECKS });
    } while (
      run.state === 'running' &&
      machine.now < time &&
      scenario.hurrying === hurrying &&
      session.transcript.waiting < MAX_OUTPUT &&
      hasTime()
    );
  }

  /** A rate is an input like any other, so going back in time stays exact. */
  private adjustRate({ machine, session, state }: Run, speed: number): void {
    if (session.replaying || (state !== 'running' && state !== 'waiting')) return;
    if (this.booting) {
      const lastWords = String.fromCharCode(...session.transcript.tail.subarray(-2));
      this.booting = !PROMPT.test(lastWords) && machine.now < LONGEST_BOOT;
      // The race lab takes over a run that has had no input at power-on, and this one is to be taken as it is.
      if (!this.booting) session.give({ kind: 'rate', rate: 1 });
      return;
    }
    const pacer = this.pace?.pacer;
    const rate = speed === 1 && pacer instanceof RealTime ? pacer.newRate(machine, performance.now()) : 1;
    if (rate !== undefined && rate !== machine.rate) session.give({ kind: 'rate', rate });
  }

  /** At a crawl, the wait for one timer tick would take hours. */
  private skipIdleTime(run: Run): void {
    run.advance({ steps: run.machine.steps + 1, time: run.machine.now + FRAME_TIME * CYCLES_PER_MILLISECOND });
    this.pace = undefined;
  }

  private dueCycle(cycle: number, ms: number, speed: number): number {
    const Kind = this.fullSpeed && speed === 1 ? RealTime : Pacer;
    if (this.pace?.speed !== speed) this.pace = { speed, pacer: new Kind(cycle, ms - FRAME_TIME, speed) };
    this.pace.pacer.forgiveLag(cycle, ms);
    return this.pace.pacer.dueCycle(ms);
  }
}
