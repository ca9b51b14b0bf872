import type { Instrument } from '../instrument.ts';

/** What the run has cost: instructions, time asleep, interrupts and bytes. */
export const counters: Instrument<undefined> = {
  id: 'counters',
  kind: 'counters',
  title: { en: 'Counters', 'zh-cn': '计数器' },
  group: 'run',
  options: undefined,
};
