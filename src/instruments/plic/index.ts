import type { Instrument } from '../instrument.ts';

/** Each source's priority and state, and each context's enable bits, threshold and claim. */
export const plic: Instrument<undefined> = {
  id: 'plic',
  kind: 'plic',
  title: { en: 'PLIC', 'zh-cn': 'PLIC' },
  group: 'hardware',
  tone: 'plic',
  options: undefined,
};
