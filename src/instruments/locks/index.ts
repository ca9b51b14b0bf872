import type { Instrument } from '../instrument.ts';
import type { KernelNames } from '../kernel/names.ts';

/** Who holds each spinlock, and who is spinning on it. */
export function locksOf(kernel: KernelNames): Instrument<KernelNames> {
  return { id: 'locks', kind: 'locks', title: { en: 'Locks', 'zh-cn': '锁' }, group: 'kernel', options: kernel };
}
