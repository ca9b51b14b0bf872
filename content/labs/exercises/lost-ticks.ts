import { CLINT_REGISTER } from '#emulator/devices/clint.ts';
import { CLINT_BASE } from '#emulator/machine/map.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { clint } from '../instruments.ts';
import { expectExactTicks, expectRightTime, expectTicks, keepsTime, TICK } from './clock.ts';
import { expectGuarded } from './guarded.ts';
import { ctrl, onKernel, PROMPT } from './shell.ts';

const file = 'trap.c';

/** The counts of `mtime` in a tick. */
const INTERVAL = 100_000;

const count = (replace: string): Answer => [{ file, find: '  ticks += 1;', replace }];

export const lostTicks: Exercise = {
  ...onKernel,
  id: 'lost-ticks',
  size: 'line',
  settings: { harts: 1 },
  edits: [
    {
      file: 'console.c',
      find: "  if (c == CTRL('P')) {",
      replace: `  if (c == CTRL('B')) {
    static int presses;
    for (int i = 1100000 + 500000 * (presses++ % 4); i > 0; i--)
      asm volatile(""); // a slow handler, and not always as slow
    consputc('!');
  } else if (c == CTRL('P')) {`,
    },
  ],
  regions: [{ file, region: 'clockintr' }],
  scenario: [{ wait: PROMPT }, { type: `${ctrl('B').repeat(8)}uptime\r`, gap: 50 }],
  instruments: [clint],
  title: { en: 'Lose no time', 'zh-cn': '一个 tick 也不丢' },
  task: {
    en: 'In this kernel Ctrl-B runs a slow piece of code in the interrupt handler, which keeps interrupts off for several ticks. Each press puts `uptime` further behind the real time, for good. Make `ticks` right again as soon as a tick gets through.\n\nThe kernel can load `DoubleWord(CLINT_MTIME)`, and the interval is `timer_interval`.',
    'zh-cn':
      '在这个内核里，按 Ctrl-B 会在中断处理函数中执行一段很慢的代码，一连好几个 tick 都关着中断。每按一次，`uptime` 就比真实时间多落后一截，再也追不回来。请让 `ticks` 在下一个 tick 到达时立即恢复准确。\n\n内核可以读 `DoubleWord(CLINT_MTIME)`，tick 的间隔是 `timer_interval`。',
  },
  trials: [
    { ...keepsTime, settings: { harts: 3 } },
    {
      title: { en: 'It is still right after Ctrl-B', 'zh-cn': '按过 Ctrl-B 之后仍然准确' },
      run(bench) {
        for (let press = 0; press < 4; press++) {
          bench.pause(bench.dice.between(0, 2 * TICK));
          bench.paste(ctrl('B'));
          bench.waitFor('!');
          bench.pause(1);
          expectTicks(bench, 1);
          expectExactTicks(bench);
        }
        expectRightTime(bench, bench.whenSent('!'));
      },
    },
    {
      title: {
        en: 'A `sleep` whose time passes during Ctrl-B ends at once',
        'zh-cn': '在 Ctrl-B 期间到点的 `sleep` 随即结束',
      },
      once: true,
      run(bench) {
        bench.enter('sleep 2');
        bench.pause(5);
        bench.paste(ctrl('B'));
        expectGuarded(bench, { variable: 'ticks', lock: 'tickslock', on: 'write' }, () => {
          bench.waitFor('!');
          bench.pause(0.5);
        });
        bench.waitFor(
          PROMPT,
          3,
          say(
            '`sleep 2` is overdue, so the prompt comes back with the first tick.',
            '`sleep 2` 早已到点，所以第一个 tick 一到，提示符就重新出现。',
          ),
        );
      },
    },
    {
      title: { en: 'It is still right when `mtime` outgrows 32 bits', 'zh-cn': '`mtime` 超出 32 位之后仍然准确' },
      once: true,
      run(bench) {
        const { session, machine } = bench.run;
        expectExactTicks(bench);
        // The seven minutes that this takes are skipped, as if a handler had been that slow.
        const { mtime } = machine.board.clint.inspect();
        const value = mtime + (Math.floor((2 ** 32 - mtime) / INTERVAL) - 6) * INTERVAL;
        session.give({ kind: 'write', address: CLINT_BASE + CLINT_REGISTER.MTIME, size: 4, value });
        bench.pause(8 * TICK);
        expectExactTicks(bench);
      },
    },
    {
      title: { en: 'It is still right when every tick is late', 'zh-cn': '每个 tick 都迟到时，仍然准确' },
      once: true,
      run(bench) {
        for (let press = 0; press < 12; press++) {
          bench.paste(ctrl('B'));
          bench.waitFor('!');
        }
        expectExactTicks(bench);
      },
    },
  ],
  hints: [
    {
      en: 'One pending bit cannot say how many ticks it stands for. What else in the machine knows?',
      'zh-cn': '光看 pending 位，没法知道错过了几个 tick。还能从哪里知道？',
    },
    {
      en: '`mtime` started from 0 and never misses a beat. There is no need to count at all.',
      'zh-cn': '`mtime` 从 0 开始，从不漏拍。其实根本不必计数。',
    },
  ],
  solution: count('  ticks = DoubleWord(CLINT_MTIME) / timer_interval;'),
  explanation: {
    en: 'An interrupt says "look", not "this has happened once". That held for the UART, where one interrupt may stand for several bytes, and it holds here. `sleep` survives a count that jumps because it asks whether its time has passed, and not whether it is now.',
    'zh-cn':
      '中断的意思是“来看看”，而不是“这件事发生了一次”。UART 的一次中断可能代表好几个字节，时钟也是同样的道理。计数跳着走也不影响 `sleep`，因为它问的是“时间过了没有”，而不是“是不是正好到点”。',
  },
  alsoRight: {
    'keeps the next deadline': count(
      '  static uint64 due;\n  due += due ? 0 : timer_interval;\n  while (DoubleWord(CLINT_MTIME) >= due) {\n    due += timer_interval;\n    ticks += 1;\n  }',
    ),
    'catches up': count(
      '  static uint64 last;\n  for (; DoubleWord(CLINT_MTIME) - last >= timer_interval; last += timer_interval)\n    ticks++;',
    ),
  },
  wrong: {
    'drops the remainder': {
      answer: count(
        '  static uint64 last;\n  uint64 now = DoubleWord(CLINT_MTIME);\n  ticks += (now - last) / timer_interval;\n  last = now;',
      ),
      trial: 1,
    },
    'catches up a tick at a time': {
      answer: count('  ticks += 1 + (DoubleWord(CLINT_MTIME) / timer_interval > ticks + 1);'),
      trial: 1,
    },
    'rounds each gap': {
      answer: count(
        '  static uint64 last;\n  uint64 now = DoubleWord(CLINT_MTIME);\n  ticks += (now - last + timer_interval / 2) / timer_interval;\n  last = now;',
      ),
      trial: 4,
    },
    'reads half of the clock': { answer: count('  ticks = Word(CLINT_MTIME) / timer_interval;'), trial: 3 },
  },
};
