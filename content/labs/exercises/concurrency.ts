import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { locks, processes } from '../instruments.ts';
import { onKernel, PROMPT } from './shell.ts';

const file = 'console.c';

const READERS = `// readers: three processes each read a line, and say how long it was.

#include "user.h"

int main(void)
{
  for (int i = 0; i < 3; i++) {
    if (fork() == 0) {
      char line[32];
      printf("read gave %d\\n", read(0, line, sizeof(line)));
      exit(0);
    }
  }
  while (wait(0) >= 0)
    ;
  return 0;
}
`;

const WAIT = 'if (cons.r >= cons.w && !killed(myproc()))\n    sleep(&cons.r, &cons.lock);';
const waitWith = (replace: string): Answer => [{ file, find: WAIT, replace }];

export const threeReaders: Exercise = {
  ...onKernel,
  id: 'three-readers',
  size: 'line',
  edits: [
    { file: 'user/readers.c', text: READERS },
    { file, find: WAIT.replace('if', 'while'), replace: WAIT },
  ],
  regions: [{ file, region: 'consoleread' }],
  scenario: [{ wait: PROMPT }, { type: 'readers\r' }, { pause: 800 }, { type: 'hello\r', gap: 100 }],
  instruments: [processes],
  title: { en: 'Woken for nothing', 'zh-cn': '白醒一场' },
  task: {
    en: 'This `consoleread` holds the lock wherever it should, and works well for the shell. But `readers` starts three processes that each want a line, and when one line is typed, two of them are told that the input has ended. Mend it.',
    'zh-cn':
      '这个 `consoleread` 该加锁的地方都加了，shell 用起来也一切正常。可是 `readers` 会启动三个进程，各读一行；只敲了一行，另外两个进程就被告知输入已经结束。请修好它。',
  },
  trials: [
    {
      title: { en: 'Three lines go to three readers', 'zh-cn': '三行输入分给三个读者' },
      run(bench) {
        bench.enter('readers');
        for (const line of ['a', 'bb', 'ccc']) {
          bench.pause(8);
          bench.type(`${line}\r`, 0.3);
          const last = line === 'ccc' ? PROMPT : '';
          bench.pause(12);
          bench.expectScreen(
            `${line}\nread gave ${line.length + 1}\n${last}`,
            say('One reader gets the line, and any others go on waiting:', '一个读者得到这一行，其余的继续等待：'),
            bench.whenRead('\r'),
          );
        }
      },
    },
    {
      title: { en: 'Readers sleep while they wait', 'zh-cn': '读者在等待时睡眠' },
      run: (bench) => bench.expectRest(8, say('The shell sleeps until there is a line.', 'shell 一直睡到有输入为止。')),
    },
    {
      title: { en: 'A waiting reader can be killed', 'zh-cn': '等待中的读者可以被杀死' },
      run(bench) {
        // The first child, 3, only starts the background job.
        bench.enter('cat | wc & sleep 2; kill 4');
        const expected = say(
          '`cat | wc` waits, and `cat` is killed. So `wc` prints:',
          '`cat | wc` 正在等待时 `cat` 被杀死，于是 `wc` 输出：',
          '0 0 0',
        );
        bench.waitFor('0 ', 80, expected);
      },
    },
  ],
  hints: [
    {
      en: '`wakeup` wakes every process that sleeps on the channel. What does the second of them find, once it has the lock?',
      'zh-cn': '`wakeup` 会唤醒睡在这个 channel 上的所有进程。第二个醒来的进程拿到锁之后，看到的是什么？',
    },
  ],
  solution: waitWith(WAIT.replace('if', 'while')),
  explanation: {
    en: 'A return from `sleep` means only that the condition was true for a moment, or that someone wants you dead. The lock was free in between, so anything may have happened. Every `sleep` belongs in a loop that tests again.',
    'zh-cn':
      '从 `sleep` 返回，只说明条件曾经成立过一瞬间，或者有人想杀死你。这中间锁是放开的，什么都可能发生。所以每个 `sleep` 都应当放在一个重新检查条件的循环里。',
  },
  wrong: {
    'sleeps one more time': { answer: waitWith(`${WAIT}\n  ${WAIT}`), trial: 0 },
    spins: {
      answer: waitWith(
        'while (cons.r >= cons.w && !killed(myproc())) {\n    release(&cons.lock);\n    yield();\n    acquire(&cons.lock);\n  }',
      ),
      trial: 1,
    },
    'forgets kill': { answer: waitWith('while (cons.r >= cons.w)\n    sleep(&cons.r, &cons.lock);'), trial: 2 },
  },
};

const LENGTH = 125;
const WRITERS = `// writers: three processes start a tick apart. Each prints a line of its own letter, with one write.

#include "user.h"

int main(void)
{
  for (int i = 2; i >= 0; i--) {
    if (fork() == 0) {
      char line[${LENGTH} + 1];
      memset(line, 'a' + i, ${LENGTH});
      line[${LENGTH}] = '\\n';
      sleep(1 + i);
      write(1, line, sizeof(line));
      exit(0);
    }
  }
  while (wait(0) >= 0)
    ;
  return 0;
}
`;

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
  edits: [{ file: 'user/writers.c', text: WRITERS }],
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
      title: { en: 'Writers sleep while they wait', 'zh-cn': '写者在等待时睡眠' },
      run(bench) {
        bench.enter('writers');
        bench.pause(22);
        bench.expectRest(
          5,
          say(
            'One writer waits for the wire and the other for its turn, both asleep.',
            '一个写者等线路，另一个等轮到自己，两者都在睡眠。',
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
      run(bench) {
        bench.enter('writers');
        const due = [...'abc'].map((letter) => letter.repeat(LENGTH));
        while (due.length > 0) {
          bench.until(() => bench.output !== '');
          const next = Math.max(
            0,
            due.findIndex((line) => line[0] === bench.output[0]),
          );
          bench.expectOutput(
            `${due.splice(next, 1)}\n`,
            say('A line that has begun comes out whole:', '一行一旦开始，就完整地输出：'),
          );
        }
      },
    })),
  ],
  hints: [
    {
      en: 'Something has to be held for the whole loop. But `uartputc` may sleep, and a process must not sleep with a spinlock.',
      'zh-cn': '整个循环期间都得持有某样东西。可是 `uartputc` 可能睡眠，而进程不能带着自旋锁睡眠。',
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
  },
};
