import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { locks, processes } from '../instruments.ts';
import { addDuel, expectDuel } from './duel.ts';
import { ALPHABET, onKernel, PROMPT, QUICK_WIRE } from './shell.ts';
import { addCrowd, addWriters, expectCrowd, expectWhole, LENGTH } from './writers.ts';

const file = 'console.c';

const aroundWrite = (declaration: string, before: string, after: string): Answer => [
  { file, find: '// write() on the console.', replace: `${declaration}\n\n// write() on the console.` },
  { file, find: '  while (sent < n &&', replace: `  ${before}\n  while (sent < n &&` },
  { file, find: '  return sent;', replace: `  ${after}\n  return sent;` },
];
const underSpinlock = aroundWrite('static struct spinlock writing;', 'acquire(&writing);', 'release(&writing);');

export const wholeWrites: Exercise = {
  ...onKernel,
  id: 'whole-writes',
  size: 'short',
  settings: { harts: 1 },
  edits: [addWriters, addCrowd, addDuel],
  regions: [{ file, region: 'consolewrite' }],
  scenario: [{ wait: PROMPT }, { type: 'writers\r' }],
  instruments: [processes, locks],
  title: { en: 'One writer at a time', 'zh-cn': '一次只让一个进程写' },
  task: {
    en: "`uart_tx_lock` keeps the ring sound, one byte at a time. It does nothing to keep a message together: run `writers` and see. Make the bytes of each `write` come out with no other process's bytes among them. A process that has to wait must sleep.",
    'zh-cn':
      '`uart_tx_lock` 保证了环形缓冲区不出错，但每次只管一个字节，并不能让一条消息保持完整。运行 `writers` 看看就知道了。请让每次 `write` 的字节连续输出，中间不夹杂别的进程的字节。需要等待的进程必须睡眠。',
  },
  trials: [
    {
      title: { en: 'Writers sleep while they wait', 'zh-cn': '写进程在等待时睡眠' },
      once: true,
      run(bench) {
        bench.enter('writers');
        bench.pause(22);
        bench.expectRest(
          5,
          say(
            'One writer waits for the wire and the other for its turn, both asleep.',
            '一个写进程等线路，另一个等轮到自己，两者都在睡眠。',
          ),
        );
      },
    },
    ...[1, 3].map((harts): Exercise['trials'][number] => ({
      title: {
        en: `Lines stay whole on ${harts === 1 ? 'one hart' : `${harts} harts`}`,
        'zh-cn': `在 ${harts} 个 hart 上，各进程的行互不穿插`,
      },
      settings: { harts },
      once: true,
      run(bench) {
        bench.enter('writers');
        expectWhole(
          bench,
          [...'abc'].map((letter) => `${letter.repeat(LENGTH)}\n`),
        );
      },
    })),
    {
      title: {
        en: 'Writes of one byte or of many lines stay apart',
        'zh-cn': '只写一个字节也好，写很多行也好，都互不穿插',
      },
      run: (bench) =>
        expectCrowd(bench, bench.dice.shuffled([1, 1, bench.dice.between(2, 31), bench.dice.between(33, 70), 45])),
    },
    {
      title: { en: 'A very long write stays whole', 'zh-cn': '很长的写也保持完整' },
      once: true,
      run: (bench) => expectCrowd(bench, [600, 40]),
    },
    {
      title: { en: 'A writer that is killed does not block the rest', 'zh-cn': '被杀死的写进程不会挡住别的进程' },
      run(bench) {
        // A background job takes one more pid, for the child that starts it.
        bench.enter(`yes ${ALPHABET} & yes b & sleep 3; kill 4 6; echo done`);
        const expected = say(
          'Two of `yes` are killed as they write. Then the console prints:',
          '两个 `yes` 写到一半被杀死，之后 console 输出：',
          'done',
        );
        bench.waitFor('done\n', 250, expected);
      },
    },
    {
      title: {
        en: 'No schedule mixes two writes, or leaves a writer asleep',
        'zh-cn': '没有哪种调度会让两次写穿插，或让写进程一睡不醒',
      },
      settings: { ...QUICK_WIRE, harts: 2 },
      once: true,
      run: expectDuel,
    },
  ],
  hints: [
    {
      en: 'Something has to be held for the whole loop. But `uartputc` may sleep, and a process must not sleep with a spinlock.',
      'zh-cn': '整个循环期间都得持有一把锁。可是 `uartputc` 可能睡眠，而进程不能带着自旋锁睡眠。',
    },
    {
      en: 'Build a lock that can be held across a sleep: a flag that says "taken", a spinlock for the flag, and `sleep` and `wakeup`.',
      'zh-cn': '造一把可以带着睡眠的锁：一个表示“已占用”的标志，一把保护这个标志的自旋锁，再加上 `sleep` 和 `wakeup`。',
    },
    {
      en: 'The kernel has one ready made: `struct sleeplock`, with `acquiresleep` and `releasesleep`. All zeros means free.',
      'zh-cn': '内核里有现成的：`struct sleeplock`，配 `acquiresleep` 和 `releasesleep` 使用。全零即表示空闲。',
    },
  ],
  solution: aroundWrite('static struct sleeplock writing;', 'acquiresleep(&writing);', 'releasesleep(&writing);'),
  explanation: {
    en: 'There are now two locks, with two jobs. The spinlock is held for an instant, and is shared with the interrupt handler. The sleeplock is held for milliseconds, and only by processes. The handler could never take it, which is why an echo can still land in the middle of a line.',
    'zh-cn':
      '现在有两把锁，各司其职。自旋锁只持有一瞬间，与中断处理函数共用；睡眠锁一拿就是几毫秒，只有进程才用。处理函数永远不能去拿睡眠锁，所以回显仍然可能插到一行的中间。',
  },
  alsoRight: {
    'a flag under a spinlock of its own': aroundWrite(
      'static struct spinlock guard;\nstatic int busy;',
      'acquire(&guard); while (busy) sleep(&busy, &guard); busy = 1; release(&guard);',
      'acquire(&guard); busy = 0; release(&guard); wakeup(&busy);',
    ),
    'tickets under cons.lock': aroundWrite(
      'static int next, serving;',
      'acquire(&cons.lock); for (int mine = next++; mine != serving;) sleep(&serving, &cons.lock); release(&cons.lock);',
      'acquire(&cons.lock); serving++; wakeup(&serving); release(&cons.lock);',
    ),
  },
  wrong: {
    'sleeps with a spinlock': { answer: underSpinlock, trial: 0 },
    'lets go before it writes': {
      answer: aroundWrite('static struct sleeplock writing;', 'acquiresleep(&writing); releasesleep(&writing);', ''),
      trial: 1,
    },
    'polls under a spinlock': {
      answer: [...underSpinlock, { file, find: '    uartputc(c);', replace: '    uartputc_sync(c);' }],
      trial: 0,
    },
    'has a bare flag': {
      answer: aroundWrite(
        'static int busy;',
        'while (busy) sleep(&busy, &cons.lock);\n  busy = 1;',
        'busy = 0;\n  wakeup(&busy);',
      ),
      trial: 6,
    },
    'sets the flag under the lock, but later': {
      answer: aroundWrite(
        'static int busy;',
        'acquire(&cons.lock); while (busy) sleep(&busy, &cons.lock); release(&cons.lock);\n  acquire(&cons.lock); busy = 1; release(&cons.lock);',
        'acquire(&cons.lock); busy = 0; wakeup(&busy); release(&cons.lock);',
      ),
      trial: 6,
    },
    'sleeps on an atomic flag': {
      answer: aroundWrite(
        'static int busy;',
        'while (__sync_lock_test_and_set(&busy, 1))\n    sleep(&busy, &cons.lock);',
        '__sync_lock_release(&busy);\n  wakeup(&busy);',
      ),
      trial: 6,
    },
    'lets go after each line': {
      answer: [
        ...aroundWrite('static struct sleeplock writing;', 'acquiresleep(&writing);', 'releasesleep(&writing);'),
        {
          file,
          find: '    sent++;',
          replace: "    sent++;\n    if (c == '\\n') { releasesleep(&writing); yield(); acquiresleep(&writing); }",
        },
      ],
      trial: 3,
    },
  },
};
