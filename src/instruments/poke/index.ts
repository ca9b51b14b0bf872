import type { Instrument } from '../instrument.ts';

/** Lets the reader be the driver, and read and write the UART's registers. */
export const pokeUart: Instrument<undefined> = {
  id: 'poke',
  kind: 'poke',
  title: { en: 'UART by hand', 'zh-cn': '手动读写 UART' },
  group: 'hardware',
  tone: 'uart',
  options: undefined,
};
