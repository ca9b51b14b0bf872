import { peekCsr } from '#emulator/cpu/peek.ts';
import type { Moment } from '#emulator/debug/session.ts';
import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise, Trial } from '#site/labs/exercise.ts';
import { clint, timeline } from '../instruments.ts';
import { ctrl, onKernel, PROMPT } from './shell.ts';

const file = 'trap.c';
const TICK = 10;

/** `uptime` must agree with the machine's own clock, give or take the tick under way. */
function expectRightTime(bench: Bench, at?: Moment): void {
  bench.enter('uptime');
  const told = Number(bench.waitFor(' ticks'));
  const passed = Math.floor(bench.now / TICK);
  if (Math.abs(told - passed) <= 1) return;
  bench.fail(
    say(
      `After ${Math.floor(bench.now)} ms, \`uptime\` says about ${passed}.`,
      `开机 ${Math.floor(bench.now)} ms 后，\`uptime\` 应当约为 ${passed}。`,
    ),
    say(`It said ${told}.`, `它给出的是 ${told}。`),
    at,
  );
}

const keepsTime: Trial = {
  title: { en: 'The clock is right, and `sleep` ends on time', 'zh-cn': '时钟准确，`sleep` 按时结束' },
  run(bench) {
    bench.enter('sleep 8');
    bench.waitFor(
      PROMPT,
      100,
      say('`sleep 8` is over in 80 ms, and the prompt comes back.', '`sleep 8` 在 80 ms 后结束，提示符重新出现。'),
    );
    expectRightTime(bench);
  },
};

const count = (replace: string): Answer => [{ file, find: '  ticks += 1;', replace }];

const lostTicks: Exercise = {
  ...onKernel,
  id: 'lost-ticks',
  size: 'line',
  settings: { harts: 1 },
  edits: [
    {
      file: 'console.c',
      find: "  if (c == CTRL('P')) {",
      replace: `  if (c == CTRL('B')) {
    for (volatile int i = 0; i < 750000; i++)
      ; // a slow handler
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
      '在这个内核里，按 Ctrl-B 会在中断处理函数中执行一段很慢的代码，一连好几个 tick 都关着中断。每按一次，`uptime` 就比真实时间多落后一截，再也追不回来。请让 `ticks` 在下一个 tick 到达时立即恢复准确。\n\n内核可以读 `DoubleWord(CLINT_MTIME)`，时钟间隔是 `timer_interval`。',
  },
  trials: [
    { ...keepsTime, settings: { harts: 3 } },
    {
      title: { en: 'It is still right after Ctrl-B', 'zh-cn': '按过 Ctrl-B 之后仍然准确' },
      run(bench) {
        for (let press = 0; press < 4; press++) {
          bench.paste(ctrl('B'));
          bench.waitFor('!');
        }
        expectRightTime(bench, bench.whenSent('!'));
      },
    },
  ],
  hints: [
    {
      en: 'One pending bit cannot say how many ticks it stands for. What else in the machine knows?',
      'zh-cn': '一个 pending 位说不出自己代表几个 tick。机器里还有谁知道？',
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
  },
};

const SLICE = 4;

/** How long each turn lasts that a hart gives from now on. The page table in `satp` tells whose turn it is. */
function watchTurns(bench: Bench, milliseconds: number): { hart: number; ticks: number; end: Moment }[] {
  const { harts } = bench.run.machine;
  const turns: ReturnType<typeof watchTurns> = [];
  const current = harts.map((hart) => ({ table: peekCsr(hart, 'satp'), since: Number.NaN }));
  bench.until(() => {
    for (const hart of harts) {
      const [table, turn] = [peekCsr(hart, 'satp'), current[hart.id]];
      if (hart.mode !== 'U' || table === turn.table) continue;
      const ticks = Math.round((bench.now - turn.since) / TICK);
      if (ticks >= 0) turns.push({ hart: hart.id, ticks, end: bench.moment });
      current[hart.id] = { table, since: bench.now };
    }
    return harts.every(({ id }) => turns.filter(({ hart }) => hart === id).length >= 2);
  }, milliseconds);
  return turns;
}

const BUSY = `// busy N: N processes, which wait for one another and then compute for ever.

#include "user.h"

int main(int argc, char **argv)
{
  int go[2];
  pipe(go);
  for (int n = number("busy", argv[1]); n > 0; n--) {
    if (fork() == 0) {
      close(go[1]);
      read(go[0], &n, 1);
      for (;;)
        ;
    }
  }
  printf("go\\n");
  close(go[1]);
  return wait(0);
}
`;

const turnsLastFourTicks = (harts: number, title: Trial['title']): Trial => ({
  title,
  settings: { harts },
  run(bench) {
    bench.enter(`busy ${2 * harts}`);
    bench.waitFor('go\n');
    bench.pause(TICK);
    const turns = watchTurns(bench, (4 * SLICE + 2) * TICK);
    const expected = say(
      `Each busy process keeps its hart for ${SLICE} ticks.`,
      `每个忙碌的进程连续占用 hart ${SLICE} 个 tick。`,
    );
    const odd = turns.find(({ ticks }) => ticks !== SLICE);
    if (odd) {
      bench.fail(
        expected,
        say(
          `A turn on hart ${odd.hart} lasted ${odd.ticks * TICK} ms.`,
          `hart ${odd.hart} 上有一个时间片长 ${odd.ticks * TICK} ms。`,
        ),
        odd.end,
      );
    }
    if (turns.length < 2 * harts) {
      bench.fail(
        expected,
        say('A process kept its hart for far longer.', '有进程占着 hart 的时间远远不止这么久。'),
        bench.moment,
      );
    }
  },
});

const YIELD = '  if (kind == TICK_INTERRUPT)\n    yield(); // its turn is over';
const yieldWhen = (declaration: string, counter: string): Answer => [
  {
    file,
    find: YIELD,
    replace: `  ${declaration}\n  if (kind == TICK_INTERRUPT && ++${counter} == ${SLICE}) {\n    ${counter} = 0;\n    yield(); // its turn is over\n  }`,
  },
];

const longerTurns: Exercise = {
  ...onKernel,
  id: 'longer-turns',
  size: 'short',
  settings: { harts: 2 },
  edits: [{ file: 'user/busy.c', text: BUSY }],
  regions: [{ file, region: 'usertrap' }],
  scenario: [{ wait: PROMPT }, { type: 'busy 4\r' }, { wait: 'go' }, { slowMotion: true }],
  speed: 0.05,
  instruments: [timeline],
  title: { en: 'Longer turns, same clock', 'zh-cn': '时间片变长，时钟不变' },
  task: {
    en: 'The tick is both the clock and the length of a turn, and the two need not be the same. Let a process that computes in user mode keep its hart for four ticks at a time, however many harts there are. `sleep` and `uptime` must not change.\n\n`busy N` starts N such processes. There are at most `NCPU` harts, and `cpuid()` says which this is.',
    'zh-cn':
      'tick 既是时钟的刻度，又是时间片的长度，但这两者不必相同。让一个在用户态计算的进程每次连续占用 hart 四个 tick，不论机器有几个 hart。`sleep` 和 `uptime` 的行为不能变。\n\n`busy N` 会启动 N 个这样的进程。hart 最多有 `NCPU` 个，`cpuid()` 给出当前是哪一个。',
  },
  trials: [
    turnsLastFourTicks(1, { en: 'A turn lasts four ticks on one hart', 'zh-cn': '单个 hart 上，时间片为四个 tick' }),
    turnsLastFourTicks(2, { en: 'A turn lasts four ticks on two harts', 'zh-cn': '两个 hart 上，时间片为四个 tick' }),
    keepsTime,
  ],
  hints: [
    {
      en: 'Leave `devintr` to count every tick. Only the call of `yield` has to be rarer.',
      'zh-cn': '每个 tick 仍然交给 `devintr` 去计数，只要让 `yield` 调用得少一些。',
    },
    {
      en: 'Every hart runs `usertrap` for ticks of its own. What does that do to a single counter?',
      'zh-cn': '每个 hart 都会因为自己的 tick 而执行 `usertrap`。如果只有一个计数器，会怎么样？',
    },
  ],
  solution: yieldWhen('static int used[NCPU]; // ticks of the turn that each hart is giving', 'used[cpuid()]'),
  explanation: {
    en: 'The counters need no lock, since each hart touches only its own, with interrupts off. A thorough kernel would keep the count in `struct proc` and set it in the scheduler. Here a process that takes over from one that went to sleep inherits the rest of its turn, and a tick that lands in a system call still ends a turn at once.',
    'zh-cn':
      '这些计数器不需要锁，因为每个 hart 只碰自己的那一个，而且此时中断是关着的。更周全的内核会把计数放进 `struct proc`，由调度器设置。在我们的做法里，前一个进程中途睡眠，接手的进程就只能用它剩下的时间片；而落在系统调用里的 tick 仍会立即结束时间片。',
  },
  alsoRight: {
    'counts for each process': yieldWhen('static int used[NPROC];', 'used[p - proc]'),
    'goes by the clock': [
      {
        file,
        find: YIELD,
        replace: '  if (kind == TICK_INTERRUPT && DoubleWord(CLINT_MTIME) / timer_interval % 4 == 0)\n    yield();',
      },
    ],
  },
  wrong: { 'shares one counter': { answer: yieldWhen('static int used;', 'used'), trial: 1 } },
};

export const exercises = [lostTicks, longerTurns];
