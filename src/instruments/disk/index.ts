import type { Instrument } from '../instrument.ts';

/** The virtio disk's registers and queue, and its latest requests. */
export const disk: Instrument<undefined> = {
  id: 'disk',
  kind: 'disk',
  title: { en: 'Disk', 'zh-cn': '磁盘' },
  group: 'hardware',
  tone: 'disk',
  options: undefined,
};
