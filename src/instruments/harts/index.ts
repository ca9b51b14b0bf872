import type { Instrument } from '../instrument.ts';

/** Each hart's mode, place in the code, interrupt CSRs and registers. */
export const harts: Instrument<undefined> = {
  id: 'harts',
  kind: 'harts',
  title: { en: 'Harts', 'zh-cn': 'Hart' },
  group: 'hardware',
  options: undefined,
};
