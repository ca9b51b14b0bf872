import { CYCLES_PER_SECOND } from '../devices/device.ts';
import type { Machine } from '../machine/machine.ts';

/** It changes only if a field is removed or changes its meaning. New types and fields may come without it. */
const TRACE_VERSION = 1;

/** Writes a header, and then each of the machine's events, as lines of JSON. docs/trace.md is the reference. */
export function writeTrace(machine: Machine, write: (line: string) => void): void {
  const put = (record: object): void => write(`${JSON.stringify(record)}\n`);
  // Translation never changes a run, so it does not change the trace either.
  const { jit: _, ...settings } = machine.settings;
  const { steps: step, now: time } = machine;
  put({ type: 'trace', version: TRACE_VERSION, cyclesPerSecond: CYCLES_PER_SECOND, settings, step, time });
  machine.observe(put);
}
