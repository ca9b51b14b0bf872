import type { Instrument } from '../instrument.ts';
import type { KernelNames } from '../kernel/names.ts';

/** Each process: its state, its hart, and what it sleeps on. */
export function processesOf(kernel: KernelNames): Instrument<KernelNames> {
  return {
    id: 'processes',
    kind: 'processes',
    title: { en: 'Processes', 'zh-cn': '进程' },
    group: 'kernel',
    options: kernel,
  };
}
