import { defineStrings } from '../../i18n/language.ts';

export const strings = defineStrings(
  {
    absent: { disk: 'This machine has no disk.', queue: 'The driver has not told the disk where the queue is.' },
    rings: { avail: 'available ring', used: 'used ring' },
    descriptors: 'descriptors',
    some: (shown: number, size: number) => `${shown} of ${size} descriptors`,
    ring: (name: string, index: number, heads: string) =>
      `The ${name} has index ${index}.${heads && ` Its current entries name descriptors ${heads}.`}`,
    stages: { idle: '', offered: 'waiting', working: 'under way', returned: 'finished' },
    working: (operation: string, bytes: string, sector: number) =>
      `The disk is ${operation} ${bytes} bytes at sector ${sector}.`,
    operations: { read: 'reading', write: 'writing' },
    other: 'The disk is working on a request.',
    behind: (count: number) => ` ${count} more in the ring.`,
    untold: 'The ring holds a request, and the disk has not been told.',
    done: 'The disk has finished, and its interrupt line is high.',
    idle: 'The indices are equal: the disk has nothing to do.',
    quiet: ' The driver has asked for no interrupts.',
    error: (reason: string) => `The driver broke a rule of the queue (${reason}), so the disk has stopped.`,
  },
  {
    absent: { disk: '这台机器没有磁盘。', queue: '驱动还没有告诉磁盘队列在哪里。' },
    rings: { avail: 'avail 环', used: 'used 环' },
    descriptors: '描述符',
    some: (shown, size) => `${size} 个描述符中的 ${shown} 个`,
    ring: (name, index, heads) => `${name}的下标是 ${index}。${heads && `当前各项指向描述符 ${heads}。`}`,
    stages: { idle: '', offered: '排队中', working: '进行中', returned: '已完成' },
    working: (operation, bytes, sector) => `磁盘正从扇区 ${sector} 起${operation} ${bytes} 个字节。`,
    operations: { read: '读', write: '写' },
    other: '磁盘正在处理一个请求。',
    behind: (count) => `环里还有 ${count} 个请求在排队。`,
    untold: '请求已经在环里，但还没有通知磁盘。',
    done: '磁盘已完成请求，拉高了中断线。',
    idle: '两个下标相等，磁盘无事可做。',
    quiet: '驱动要求不发中断。',
    error: (reason) => `驱动违反了队列的规则（${reason}），磁盘已停止工作。`,
  },
);
