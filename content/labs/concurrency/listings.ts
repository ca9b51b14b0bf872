import assert from 'node:assert/strict';
import { KEYBOARD } from '#emulator/debug/search/move.ts';
import type { Listing } from '#site/labs/listing.ts';
import { locks, processes } from '../instruments.ts';
import { oneHart, oneReader, sceneLab, twoReaders } from '../races.ts';
import { labOf, moves, readerIn, scene, searched, typedAt, WORKS } from './shared.ts';

export const listings: Listing[] = [
  {
    ...scene,
    ...oneReader,
    id: 'cons-lock',
    file: 'console.c',
    region: 'consoleintr',
    scenario: [{ wait: '$ ' }, { type: 'dogs\x7f\x15cat\x04', gap: 2 }, { paste: '\r' }, { pause: 0.5 }],
    instruments: [locks],
    unreached: ['procdump'],
    recordedAt: (run) => run.calls('uartputc_sync').findLast(({ argument }) => argument === 's'.charCodeAt(0)),
    caption: {
      en: 'The handler takes `cons.lock` before it looks at `cons`, and keeps it to the last line.',
      'zh-cn': '中断处理函数先拿到 `cons.lock` 才去碰 `cons`，并且一直拿到最后一行。',
    },
    suggestion: {
      text: {
        en: 'Forget to release the lock. How many keys get through, and who is left holding it?',
        'zh-cn': '故意不释放锁。能收到几个按键？锁最后留在了谁手里？',
      },
      find: '  release(&cons.lock);\n',
      replace: '',
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.variable('cons.lock.locked'), 0);
      assert.match(suggested.output, /\$ d$/);
      assert.equal(suggested.variable('cons.lock.locked'), 1);
    },
  },
  {
    ...scene,
    ...oneReader,
    id: 'acquire',
    file: 'spinlock.c',
    region: 'acquire',
    instruments: [sceneLab],
    unreached: ['panic'],
    recordedAfter(run) {
      const reader = readerIn(labOf(run));
      return moves(reader, KEYBOARD, 1 - reader, 1 - reader);
    },
    caption: {
      en: 'A spinlock is one word of memory, and one instruction that can change it safely.',
      'zh-cn': '所谓自旋锁，就是内存里的一个字，加上一条能安全修改它的指令。',
    },
    suggestion: {
      text: {
        en: 'Wait for 0 and then write 1, in two steps. Typing still works. What does Find a race say?',
        'zh-cn': '分两步来：先等到 0，再写入 1。打字照样正常。“寻找竞争”会怎么说？',
      },
      find: '  while (__atomic_exchange_n(&lk->locked, 1, __ATOMIC_ACQUIRE))\n    ;',
      replace: '  while (*(volatile int *)&lk->locked)\n    ;\n  lk->locked = 1;',
    },
    expect(_, suggested) {
      assert.match(typedAt(suggested).output, WORKS);
      assert.ok(searched(suggested).board.failure);
    },
  },
  {
    ...scene,
    ...oneHart,
    id: 'push-off',
    file: 'spinlock.c',
    region: 'push_off',
    instruments: [sceneLab],
    recordedAfter: () => moves(0, KEYBOARD),
    caption: {
      en: '`noff` counts the reasons for interrupts to be off, and `intena` remembers how they were before the first.',
      'zh-cn': '`noff` 记着有几处要求关中断，`intena` 记着第一次关之前中断是开是关。',
    },
    suggestion: {
      text: {
        en: 'Let every `pop_off` turn interrupts back on, and not just the last. Then find the race.',
        'zh-cn': '不等到最后一次，每次 `pop_off` 都把中断重新打开。然后去找竞争。',
      },
      find: '  if (c->noff > 0 && --c->noff == 0 && c->intena)',
      replace: '  c->noff--;\n  if (c->intena)',
    },
    expect(_, suggested) {
      const lab = searched(suggested);
      const { board } = lab;
      assert.equal(board.failure?.kind, 'deadlock');
      assert.deepEqual(lab.turns, [0, KEYBOARD, 0]);
      assert.equal(board.scene.harts[0].under?.function, 'consoleread');
    },
  },
  {
    ...scene,
    ...oneReader,
    id: 'sleep',
    file: 'proc.c',
    region: 'sleep',
    instruments: [processes],
    unreached: ['panic'],
    caption: {
      en: '`sleep` trades the caller’s lock for `proc_lock`, and is never without one of them.',
      'zh-cn': '`sleep` 把调用者的锁换成 `proc_lock`，其间始终至少持有一把锁。',
    },
    suggestion: {
      text: {
        en: 'Why let go of `lk` at all? Keep it, and see what the kernel thinks of that.',
        'zh-cn': '为什么非要放开 `lk`？拿着它去睡，看看内核怎么说。',
      },
      find: '  if (held)\n    release(lk);\n',
      replace: '',
    },
    expect(_, suggested) {
      assert.match(suggested.output, /panic: .* gave up its hart while holding a spinlock/);
    },
  },
  {
    ...scene,
    ...twoReaders,
    id: 'wakeup',
    file: 'proc.c',
    region: 'wakeup',
    instruments: [processes],
    caption: {
      en: '`wakeup` changes the state of those who sleep now. It leaves nothing for one who sleeps later.',
      'zh-cn': '`wakeup` 只改变此刻正在睡的进程的状态，对之后才睡的进程毫无影响。',
    },
    suggestion: {
      text: {
        en: 'Wake every sleeper, whatever its channel. Type a line: does anything go wrong?',
        'zh-cn': '不管 channel 是什么，把睡着的全都叫醒。敲一行试试：会出错吗？',
      },
      find: 'p->chan == chan && ',
      replace: '',
    },
    expect(asItIs, suggested) {
      assert.match(typedAt(suggested).output, WORKS);
      assert.ok(suggested.calls('sleep').length > asItIs.calls('sleep').length);
    },
  },
];
