import type { Instrument } from '../instrument.ts';

/** `mtime` against each hart's comparators, and its software interrupt. */
export const clint: Instrument<undefined> = {
  id: 'clint',
  kind: 'clint',
  title: { en: 'CLINT', 'zh-cn': 'CLINT' },
  group: 'hardware',
  tone: 'clint',
  options: undefined,
};
