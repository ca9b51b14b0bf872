import type { Probe, Target } from '../instrument.ts';
import { type Lack, lacking } from '../kernel/lack.ts';
import type { KernelNames } from '../kernel/names.ts';
import { type Process, ProcessTable } from '../kernel/processes.ts';

export type ProcessesReading = { processes: Process[] } | Lack;

export function attach({ run, debug }: Target, names: KernelNames): Probe<ProcessesReading> {
  const table = new ProcessTable(run.machine.ram, debug, names);
  if (table.slots.length === 0) return lacking(debug, names.processes.table);
  return { read: () => ({ processes: table.list() }) };
}
