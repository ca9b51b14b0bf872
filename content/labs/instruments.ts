import { clint } from '#site/instruments/clint/index.ts';
import { counters } from '#site/instruments/counters/index.ts';
import { disk } from '#site/instruments/disk/index.ts';
import { harts } from '#site/instruments/harts/index.ts';
import type { Instrument } from '#site/instruments/instrument.ts';
import type { KernelNames } from '#site/instruments/kernel/names.ts';
import { locksOf } from '#site/instruments/locks/index.ts';
import { plic } from '#site/instruments/plic/index.ts';
import { pokeUart } from '#site/instruments/poke/index.ts';
import { processesOf } from '#site/instruments/processes/index.ts';
import { type TimelineOptions, timelineOf } from '#site/instruments/timeline/index.ts';
import { uart } from '#site/instruments/uart/index.ts';
import { virtqueue } from '#site/instruments/virtqueue/index.ts';

export { clint, counters, disk, harts, plic, pokeUart, uart, virtqueue };

/** xv6's names, which the book's kernel keeps. */
export const kernelNames: KernelNames = {
  processes: { table: 'proc', pid: 'pid', name: 'name', state: 'state', channel: 'chan', unused: 'UNUSED' },
  cpus: { table: 'cpus', process: 'proc' },
  switch: 'swtch',
  locks: { type: 'spinlock', held: 'locked', name: 'name', holder: 'cpu', acquire: 'acquire' },
};

export const locks = locksOf(kernelNames);
export const processes = processesOf(kernelNames);
export const timelineWith = (options: TimelineOptions): Instrument => timelineOf({ kernel: kernelNames, ...options });
export const timeline = timelineWith({});

/** These need nothing of a program but its symbols, if that. */
export const boardInstruments = [uart, plic, clint, disk, virtqueue, harts, pokeUart, timeline, counters];
