import { peekCsr } from '#emulator/cpu/peek.ts';
import type { Moment } from '#emulator/debug/session.ts';
import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise, Trial } from '#site/labs/exercise.ts';
import { timeline } from '../instruments.ts';
import { expectExactTicks, keepsTime, TICK } from './clock.ts';
import { onKernel, PROMPT, QUICK_WIRE } from './shell.ts';

const file = 'trap.c';
const SLICE = 4;

/** How long each turn lasts that a hart gives from now on. The page table in `satp` tells whose turn it is. */
function watchTurns(bench: Bench, each: number): { hart: number; ticks: number; end: Moment }[] {
  const { harts } = bench.run.machine;
  const turns: ReturnType<typeof watchTurns> = [];
  const current = harts.map((hart) => ({ table: peekCsr(hart, 'satp'), since: Number.NaN }));
  bench.until(
    () => {
      // An interrupt from a key is not a tick.
      if (bench.dice.between(1, 12) === 1) bench.run.type(Uint8Array.of(0x2e));
      for (const hart of harts) {
        const [table, turn] = [peekCsr(hart, 'satp'), current[hart.id]];
        if (hart.mode !== 'U' || table === turn.table) continue;
        const ticks = Math.round((bench.now - turn.since) / TICK);
        if (ticks >= 0) turns.push({ hart: hart.id, ticks, end: bench.moment });
        current[hart.id] = { table, since: bench.now };
      }
      return harts.every(({ id }) => turns.filter(({ hart }) => hart === id).length >= each);
    },
    7 * SLICE * TICK,
  );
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
  settings: { ...QUICK_WIRE, harts },
  once: harts > 2,
  run(bench) {
    bench.enter(`busy ${harts + Math.min(harts, 4)}`);
    bench.waitFor('go\n');
    bench.pause(TICK);
    // With many harts the scheduler may hand one the same process again, and two turns look like one.
    const isCrowded = harts > 2;
    const wanted = isCrowded ? 1 : 2;
    const turns = watchTurns(bench, wanted);
    const expected = say(
      `Each busy process keeps its hart for ${SLICE} ticks, whether or not keys are typed.`,
      `每个忙碌的进程连续占用 hart ${SLICE} 个 tick，其间有没有按键都一样。`,
    );
    const odd = turns.find(({ ticks }) => (isCrowded ? ticks === 0 || ticks % SLICE !== 0 : ticks !== SLICE));
    if (odd) {
      bench.fail(
        expected,
        say(
          `A turn on hart ${odd.hart} lasted ${odd.ticks * TICK} ms.`,
          `hart ${odd.hart} 上有一个时间片长达 ${odd.ticks * TICK} ms。`,
        ),
        odd.end,
      );
    }
    if (new Set(turns.map(({ hart }) => hart)).size < harts || turns.length < wanted * harts) {
      bench.fail(
        expected,
        say('A process kept its hart for far longer.', '有进程占着 hart 的时间远远不止这么久。'),
        bench.moment,
      );
    }
    expectExactTicks(bench);
  },
});

const YIELD = '  if (kind == TICK_INTERRUPT)\n    yield(); // its turn is over';
const yieldWhen = (declaration: string, counter: string, counts = 'kind == TICK_INTERRUPT'): Answer => [
  {
    file,
    find: YIELD,
    replace: `  ${declaration}\n  if (${counts} && ++${counter} == ${SLICE}) {\n    ${counter} = 0;\n    yield(); // its turn is over\n  }`,
  },
];

export const longerTurns: Exercise = {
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
      'tick 既是计时的单位，又是时间片的长度，但这两者不必相同。让一个在 U 模式下计算的进程每次连续占用 hart 四个 tick，不论机器有几个 hart。`sleep` 和 `uptime` 的行为不能变。\n\n`busy N` 会启动 N 个这样的进程。hart 最多有 `NCPU` 个，`cpuid()` 给出当前是哪一个。',
  },
  trials: [
    turnsLastFourTicks(1, { en: 'A turn lasts four ticks on one hart', 'zh-cn': '单个 hart 上，时间片为四个 tick' }),
    turnsLastFourTicks(2, { en: 'A turn lasts four ticks on two harts', 'zh-cn': '两个 hart 上，时间片为四个 tick' }),
    keepsTime,
    turnsLastFourTicks(8, { en: 'A turn lasts four ticks on eight harts', 'zh-cn': '八个 hart 上，时间片为四个 tick' }),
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
  wrong: {
    'shares one counter': { answer: yieldWhen('static int used;', 'used'), trial: 1 },
    'counts every interrupt': { answer: yieldWhen('static int used[NCPU];', 'used[cpuid()]', '1'), trial: 0 },
    'has counters for two harts': { answer: yieldWhen('static int used[2];', 'used[cpuid() % 2]'), trial: 3 },
  },
};
