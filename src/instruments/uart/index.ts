import type { Instrument } from '../instrument.ts';

/** The UART's registers, its FIFOs and its two wires. */
export const uart: Instrument<undefined> = {
  id: 'uart',
  kind: 'uart',
  title: { en: 'UART', 'zh-cn': 'UART' },
  group: 'hardware',
  tone: 'uart',
  options: undefined,
};
