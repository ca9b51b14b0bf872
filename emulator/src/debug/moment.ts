import type { Machine, RunLimits } from '../machine/machine.ts';

/**
 * A point in a run: just after step `step`, at cycle `time`. It takes both, since several harts step in one cycle and
 * time passes without steps while they all wait. Every event is one.
 */
export interface Moment {
  step: number;
  time: number;
}

export function momentOf(machine: Machine): Moment {
  return { step: machine.steps, time: machine.now };
}

export function isBefore(a: Moment, b: Moment): boolean {
  return a.time < b.time || (a.time === b.time && a.step < b.step);
}

/** Time decides first, so a moment noted under one program still comes under an edited one. */
export function hasReached(machine: Machine, { step, time }: Moment): boolean {
  return machine.now > time || (machine.now === time && (machine.steps >= step || !machine.currentHart));
}

/** Limits that lead towards a moment not yet reached, and never past it. */
export function limitsTowards(machine: Machine, { step, time }: Moment): RunLimits {
  return machine.now < time ? { time } : { steps: step, time: time + 1 };
}

export function tightest(...limits: (RunLimits | undefined)[]): RunLimits {
  let [steps, time] = [Infinity, Infinity];
  for (const limit of limits) {
    steps = Math.min(steps, limit?.steps ?? Infinity);
    time = Math.min(time, limit?.time ?? Infinity);
  }
  return { steps, time };
}
