import type { Instrument } from '../instrument.ts';

/** The descriptors and the two rings that the disk shares with its driver. */
export const virtqueue: Instrument<undefined> = {
  id: 'virtqueue',
  kind: 'virtqueue',
  title: { en: 'Disk queue', 'zh-cn': '磁盘队列' },
  group: 'hardware',
  tone: 'disk',
  options: undefined,
};
