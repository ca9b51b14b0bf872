import assert from 'node:assert/strict';
import type { Edit } from '#site/labs/edits.ts';
import type { Change, Experiment, Measure } from '#site/labs/experiment.ts';
import { type Call, type EventOf, millisecondsBetween, type Outcome } from '#site/labs/outcome.ts';
import { clint, counters, harts, processes, timelineWith } from '../instruments.ts';
import { diagnosed } from '../measures.ts';
import { BOOT, command } from '../scenarios.ts';
import { marks, oneHart, TICK_ROWS, taken, twins } from './shared.ts';

const withoutLine = (line: string): Edit[] => [{ file: 'timervec.S', find: `        ${line}\n`, replace: '' }];

const timesPrinted = (letter: string): Measure => ({
  label: { en: `Times \`${letter}\` is printed`, 'zh-cn': `\`${letter}\` 输出的次数` },
  of: (run) => marks(run).split(letter).length - 1,
});
const alarmsTaken: Measure = {
  label: { en: 'Timer interrupts', 'zh-cn': '时钟中断次数' },
  of: (run) => taken(run, 'MTIP').length,
};

const noTimer: Experiment = {
  ...twins,
  id: 'no-timer',
  speed: 0.05,
  milliseconds: 100,
  instruments: [processes],
  changes: [
    {
      label: { en: 'Never start the timer', 'zh-cn': '不启动时钟' },
      edits: [{ file: 'start.c', find: '  timerinit();\n', replace: '' }],
    },
  ],
  measures: [timesPrinted('a'), timesPrinted('b')],
  title: { en: 'Two processes, one hart', 'zh-cn': '两个进程，一个 hart' },
  question: {
    en: 'The program `twins` forks. Each twin computes for a few milliseconds, prints its own letter, and starts again, and neither ever waits for anything. This machine has one hart. What will you see without a timer?',
    'zh-cn':
      '程序 `twins` 会 fork 出一对双胞胎。它们各自计算几毫秒，输出自己的字母，然后从头再来，谁也不等待任何东西。这台机器只有一个 hart。如果没有时钟，你会看到什么？',
  },
  choices: [
    { en: 'Nothing, since the kernel cannot boot', 'zh-cn': '什么也没有，内核启动不了' },
    { en: 'Both letters, in longer runs', 'zh-cn': '两个字母都有，只是每一段更长' },
    { en: 'One letter, for ever', 'zh-cn': '永远只有一个字母', right: true },
  ],
  explanation: {
    en: 'The kernel boots, and the shell works. Until now every process soon had to wait for a device, and gave the hart up by itself.\n\nBut the first twin to get the hart keeps it. It does enter the kernel, for each `write` and each interrupt from the UART, but none of those is a reason to switch. The other stays runnable, and never runs.',
    'zh-cn':
      '内核照常启动，shell 也能用。因为在此之前，每个进程都很快就要等待某个设备，于是自己让出了 hart。\n\n可是先拿到 hart 的那个进程再也不撒手了。每次 `write`、每次 UART 中断，它确实都会进入内核，但这些都不是切换进程的理由。另一个进程一直处于可运行状态，却永远轮不到。',
  },
  expect(timed, untimed) {
    assert.equal(new Set(marks(timed)).size, 2);
    assert.match(marks(untimed), /^(a{10,}|b{10,})$/);
  },
};

const noRearm: Experiment = {
  ...oneHart,
  id: 'no-rearm',
  speed: 0.01,
  milliseconds: 22,
  instruments: [clint],
  changes: [
    {
      label: { en: "Don't set the next alarm", 'zh-cn': '不设置下一次闹钟' },
      edits: withoutLine('sd a0, 0(a1)            # set the next alarm, which silences this one'),
    },
  ],
  recordedAt: 17.5,
  measures: [alarmsTaken],
  landmarks: [
    {
      label: {
        en: '`timervec` is back from the first alarm. Compare `mtimecmp` with `mtime`.',
        'zh-cn': '`timervec` 刚处理完第一次时钟中断。比一比 `mtimecmp` 和 `mtime`。',
      },
      of: (run) => run.events('trap-return').filter(({ from }) => from === 'M')[1],
    },
  ],
  title: { en: 'Forget to set the alarm', 'zh-cn': '忘了重设闹钟' },
  question: {
    en: 'The first alarm rings 10 ms after power-on, just before the prompt. If `timervec` sets no other, how many timer interrupts will there be?',
    'zh-cn':
      '第一次闹钟在上电 10 ms 后响起，那时提示符还没出现。如果 `timervec` 不再设置新的闹钟，总共会有多少次时钟中断？',
  },
  choices: [
    { en: 'One, and then the kernel runs without ticks', 'zh-cn': '一次，此后内核在没有 tick 的情况下运行' },
    { en: 'One every 10 ms, as before', 'zh-cn': '和原来一样，每 10 ms 一次' },
    { en: 'As many as the hart can take', 'zh-cn': 'hart 能处理多少就有多少', right: true },
  ],
  explanation: {
    en: 'The interrupt is pending for as long as `mtime` is at or past `mtimecmp`, and time does not go back. So `mret` leads straight into `timervec` again, {perMillisecond} times in each millisecond, and the kernel never runs another instruction. Its message stops in the middle.\n\nThe timer has no claim and no completion. Setting the next alarm is the only way to acknowledge this one.',
    'zh-cn':
      '只要 `mtime` 不小于 `mtimecmp`，中断就一直处于 pending 状态，而时间不会倒流。于是 `mret` 之后立刻又进入 `timervec`，每毫秒 {perMillisecond} 次，内核再也执行不了一条指令，启动信息只输出了一半。\n\n时钟没有 claim，也没有 complete。设置下一次闹钟，是应答这一次中断的唯一办法。',
  },
  figures(_, storm) {
    const [first, second] = taken(storm.varied({}, 10.1), 'MTIP');
    return { perMillisecond: Math.round(1 / millisecondsBetween(first, second)) };
  },
  expect(before, storm) {
    assert.equal(before.output, BOOT);
    assert.ok(storm.output.length < BOOT.length - 2 && BOOT.startsWith(storm.output));
    assert.equal(new Set(taken(storm, 'MTIP').map(({ pc }) => pc)).size, 1);
    assert.equal(storm.variable('ticks'), 0);
    assert.deepEqual(diagnosed(storm), ['timer-not-rearmed']);
  },
};

const clobber: Experiment = {
  ...oneHart,
  id: 'clobber',
  scenario: command('sum 1000; sum 1000000'),
  speed: 0.05,
  milliseconds: 75,
  instruments: [harts],
  changes: [
    { label: { en: "Don't put `a0` back", 'zh-cn': '不恢复 `a0`' }, edits: withoutLine('ld a0, SAVED_A0(t0)') },
  ],
  title: { en: 'Borrow a register and keep it', 'zh-cn': '借了寄存器不还' },
  question: {
    en: '`sum N` adds up the numbers from 1 to N in `a0`, and checks the total. It is run twice, with a small N and a large one. What does the change do?',
    'zh-cn':
      '`sum N` 在 `a0` 里把 1 到 N 加起来，再核对结果。它会运行两次，一次 N 很小，一次很大。这个改动会造成什么后果？',
  },
  choices: [
    { en: 'The kernel crashes at the first tick', 'zh-cn': '内核在第一个 tick 就崩溃' },
    { en: 'Both sums are wrong', 'zh-cn': '两次求和都错' },
    { en: 'Only the long sum is wrong', 'zh-cn': '只有长的那次求和出错', right: true },
  ],
  explanation: {
    en: 'The first ticks find the hart idle, with nothing of value in `a0`, and the short sum fits between two ticks. So the kernel boots, and a quick test passes.\n\nThe long sum is interrupted {ticks} times. Each time, between two of its instructions, its total turns into the time of the next alarm. Nothing faults, and nothing points to `timervec`. The bug shows up in another program, in another mode, and only sometimes.',
    'zh-cn':
      '最初几个 tick 到来时 hart 正闲着，`a0` 里没有要紧的东西；短的那次求和又恰好落在两个 tick 之间。所以内核能启动，简单的测试也能通过。\n\n长的那次求和被打断了 {ticks} 次。每一次，就在它的两条指令之间，累加和都变成了下一次闹钟的时间。没有任何异常，也没有任何线索指向 `timervec`。错误出现在另一个程序、另一种模式里，而且时有时无。',
  },
  figures: (_, broken) => ({ ticks: taken(broken, 'MTIP').filter(({ from }) => from === 'U').length }),
  expect(before, broken) {
    assert.match(before.output, /\n500500 is right\n500000500000 is right\n/);
    assert.match(broken.output, /\n500500 is right\n\d+ is wrong\n\$ $/);
  },
};

const dawdle = (rounds: number): string => `for (volatile int i = 0; i < ${rounds}; i++)`;

/** The machine's trap that landed in `sys_uptime`, and the kernel's that followed. */
function tickUnderLock(outcome: Outcome): Record<'machine' | 'kernel', ReturnType<typeof taken>> {
  const machine = taken(outcome, 'MTIP').filter(({ pc }) => outcome.debug.symbolAt(Number(pc))?.name === 'sys_uptime');
  const kernel = taken(outcome, 'SSIP').filter(({ step }) => step > machine[0].step);
  return { machine, kernel };
}

const criticalSection: Experiment = {
  ...oneHart,
  id: 'tick-under-lock',
  edits: [
    {
      file: 'syscall.c',
      find: '  return __atomic_load_n(&ticks, __ATOMIC_RELAXED);',
      replace: `  acquire(&tickslock);\n  ${dawdle(120_000)}\n    ;\n  release(&tickslock);\n  return ticks;`,
    },
  ],
  scenario: command('uptime'),
  speed: 0.01,
  milliseconds: 65,
  instruments: [
    timelineWith({ milliseconds: 30, rows: ['hart-0 mode', 'hart-0 trap', 'hart-0 locks', 'clint timer'] }),
  ],
  changes: [
    {
      label: { en: 'Hold the lock five times as long', 'zh-cn': '把持锁时间延长到五倍' },
      edits: [{ file: 'syscall.c', find: dawdle(120_000), replace: dawdle(600_000) }],
    },
    {
      label: { en: 'Let `timervec` take the lock', 'zh-cn': '让 `timervec` 去拿这把锁' },
      edits: [
        {
          file: 'timervec.S',
          find: '        csrsi mip,',
          replace: `        la a1, tickslock
1:      li a0, 1
        amoswap.w a0, a0, (a1)  # acquire, as if to count the tick here
        bnez a0, 1b
        sw zero, 0(a1)          # release
        csrsi mip,`,
        },
      ],
    },
  ],
  recordedAt: 19.8,
  measures: [
    alarmsTaken,
    { label: { en: 'Ticks that the kernel counts', 'zh-cn': '内核数到的 tick' }, of: (run) => run.variable('ticks') },
  ],
  landmarks: [
    {
      label: { en: 'The alarm rings, with `tickslock` held.', 'zh-cn': '闹钟响了，此时 `tickslock` 正被持有。' },
      of: (run) => tickUnderLock(run).machine[0],
    },
    {
      label: {
        en: 'The lock is free, and only now does the kernel take the tick.',
        'zh-cn': '锁已释放，内核这时才收到 tick。',
      },
      of: (run) => tickUnderLock(run).kernel[0],
    },
  ],
  title: { en: 'A tick inside a critical section', 'zh-cn': '落在临界区里的 tick' },
  question: {
    en: 'Here `uptime` has been slowed down. It holds `tickslock` for several milliseconds, with interrupts off, and meanwhile, at 20 ms, an alarm rings. Run it unchanged first: the timeline marks that moment. What happens there?',
    'zh-cn':
      '这里的 `uptime` 被故意拖慢了：它关着中断，持有 `tickslock` 好几毫秒，而闹钟恰好在这期间（第 20 ms）响起。先不作改动运行一次，时间线会标出那一刻。那时会发生什么？',
  },
  choices: [
    { en: 'Nothing, until the lock is released', 'zh-cn': '什么也不发生，直到锁被释放' },
    {
      en: '`timervec` runs at once, and `clockintr` later',
      'zh-cn': '`timervec` 立即执行，`clockintr` 稍后执行',
      right: true,
    },
    { en: '`timervec` and `clockintr` both run at once', 'zh-cn': '`timervec` 和 `clockintr` 都立即执行' },
  ],
  explanation: {
    en: '`timervec` breaks into the critical section, leaves its software interrupt and goes. That interrupt waits {wait} ms, until `release` turns interrupts on. Only then does `clockintr` run, and find the lock free.\n\nHold the lock for longer, and {rings} alarms ring meanwhile. But they all set the same bit, so the kernel counts one tick, and its clock is behind for good.\n\nThe last change shows why the tick is passed on at all. `timervec` spins on a lock whose holder it has just interrupted. Turning interrupts off saved us from that deadlock in the last chapter, and against machine mode it is no defence.',
    'zh-cn':
      '`timervec` 闯进临界区，留下一个软件中断就走了。这个中断等了 {wait} ms，直到 `release` 重新打开中断。这时 `clockintr` 才执行，而锁已经空出来了。\n\n持锁时间再长一些，其间闹钟就会响 {rings} 次。可它们置的是同一个位，内核只数到一个 tick，它的时钟从此就慢了。\n\n最后一个改动说明了为什么非要转交不可。`timervec` 在一把锁上自旋，而锁的持有者正是被它打断的代码。上一章里，关中断让我们躲过了这种死锁；面对 M 模式，这一招不管用。',
  },
  figures(brief, long) {
    const { machine, kernel } = tickUnderLock(brief);
    return { wait: millisecondsBetween(machine[0], kernel[0]), rings: tickUnderLock(long).machine.length };
  },
  expect(brief, long, locking) {
    const { machine, kernel } = tickUnderLock(brief);
    assert.deepEqual(
      machine.map((trap) => Math.round(millisecondsBetween({ time: 0 }, trap))),
      [20],
    );
    assert.ok(millisecondsBetween(machine[0], kernel[0]) > 1);
    assert.equal(brief.debug.symbolAt(Number(kernel[0].pc))?.name, 'pop_off');
    assert.equal(brief.variable('ticks'), 6);

    const rings = tickUnderLock(long).machine.length;
    assert.ok(rings > 1);
    assert.equal(long.variable('ticks'), 6 - (rings - 1));

    assert.equal(locking.output, `${BOOT}uptime\n`);
    assert.equal(locking.run.machine.harts[0].mode, 'M');
  },
};

const interval = (counts: number, label: Change['label']): Change => ({
  label,
  edits: [{ file: 'start.c', find: 'TIMER_INTERVAL 100000', replace: `TIMER_INTERVAL ${counts}` }],
});

/** How many letters in a row one process prints, at most. */
const longestRun = (outcome: Outcome): number =>
  Math.max(...(marks(outcome).match(/a+|b+/g) ?? []).map((run) => run.length));

/** The steps from an alarm that interrupts one process until the next is in user mode, when nothing else intervenes. */
function costOfTick(outcome: Outcome): number {
  const returns = outcome.events('trap-return').filter(({ from, to }) => from === 'S' && to === 'U');
  const alarms = [...taken(outcome, 'MTIP'), ...taken(outcome, 'STIP')].filter(({ from }) => from === 'U');
  // The first switch is to a new process, which has less to undo.
  const costs = alarms
    .slice(1)
    .map((alarm) => (returns.find(({ step }) => step > alarm.step)?.step ?? Infinity) - alarm.step);
  return Math.min(...costs);
}

const turnLength: Experiment = {
  ...twins,
  id: 'turn-length',
  speed: 0.1,
  milliseconds: 200,
  instruments: [counters],
  changes: [
    interval(500_000, { en: 'A tick every 50 ms', 'zh-cn': '每 50 ms 一个 tick' }),
    interval(10_000, { en: 'A tick every millisecond', 'zh-cn': '每毫秒一个 tick' }),
    interval(200, { en: 'A tick every 20 microseconds', 'zh-cn': '每 20 微秒一个 tick' }),
  ],
  measures: [
    { label: { en: 'Letters printed', 'zh-cn': '输出的字母数' }, of: (run) => marks(run).length },
    { label: { en: 'Most of a kind in a row', 'zh-cn': '同一字母最多连续' }, of: longestRun },
  ],
  title: { en: 'How long is a turn?', 'zh-cn': '时间片该多长？' },
  question: {
    en: 'The two busy processes again. Each letter stands for the same amount of work. As the ticks come faster, the letters mix more finely. What happens to the number of letters printed in a given time?',
    'zh-cn':
      '还是那两个忙碌的进程，每个字母代表同样多的工作。tick 越密，两种字母就混得越匀。那么，同样的时间里输出的字母总数会怎样变化？',
  },
  choices: [
    { en: 'It stays the same', 'zh-cn': '保持不变' },
    { en: 'It rises', 'zh-cn': '变多' },
    { en: 'It hardly changes at first, and then it falls', 'zh-cn': '起初几乎不变，后来明显变少', right: true },
  ],
  explanation: {
    en: 'In the first 200 ms, a tick every 50 ms gives {slow} letters, up to {slowRun} of a kind in a row. Every 10 ms gives {usual}, and every millisecond {fast}, with the two processes neck and neck. So far, finer sharing is nearly free.\n\nEvery 20 microseconds gives only {frantic}. A tick and its switch cost about {cost} instructions, and there is now room for just 2,000 between ticks. The interval is a trade between how long a process may be kept waiting and how much time goes on switching. Real processors pay more for a switch than this one, since the new process finds the caches cold.',
    'zh-cn':
      '在最初的 200 ms 里，每 50 ms 一个 tick 能输出 {slow} 个字母，同一个字母最多连着出现 {slowRun} 次。每 10 ms 一个 tick 是 {usual} 个；每毫秒一个是 {fast} 个，两个进程齐头并进。到这里为止，分得更细几乎没有代价。\n\n每 20 微秒一个 tick，就只剩 {frantic} 个了。一个 tick 连同进程切换大约要 {cost} 条指令，而现在两个 tick 之间总共只够执行 2000 条。间隔的长短是一种权衡：一头是进程最多要等多久，另一头是有多少时间花在切换上。真实的处理器为切换付出的还要更多，因为缓存里还没有新进程的数据。',
  },
  figures: (usual, slow, fast, frantic) => ({
    usual: marks(usual).length,
    slow: marks(slow).length,
    slowRun: longestRun(slow),
    fast: marks(fast).length,
    frantic: marks(frantic).length,
    cost: Math.round(costOfTick(usual) / 10) * 10,
  }),
  expect(usual, slow, fast, frantic) {
    const work = (outcome: Outcome): number => marks(outcome).length / marks(usual).length;
    assert.ok(longestRun(slow) > 3 * longestRun(usual) && longestRun(usual) > longestRun(fast));
    assert.ok(Math.abs(work(slow) - 1) < 0.05 && Math.abs(work(fast) - 1) < 0.05);
    assert.ok(work(frantic) > 0.1 && work(frantic) < 0.7);
  },
};

/** The second alarm that interrupts a process, and the call of `devintr` that it leads to. */
function oneTick(outcome: Outcome): [EventOf<'trap'>, Call | undefined] {
  const [, alarm] = [...taken(outcome, 'MTIP'), ...taken(outcome, 'STIP')].filter(({ from }) => from === 'U');
  return [alarm, outcome.calls('devintr').find(({ step }) => step > alarm.step)];
}

const onSstc: Experiment = {
  ...twins,
  id: 'on-sstc',
  speed: 0.02,
  milliseconds: 65,
  instruments: [timelineWith({ milliseconds: 60, closeUp: 0.0012, rows: TICK_ROWS })],
  changes: [{ label: { en: 'Build the kernel for Sstc', 'zh-cn': '改用 Sstc 编译内核' }, defines: { SSTC: '1' } }],
  measures: [
    {
      label: { en: 'Traps for ticks', 'zh-cn': 'tick 引起的 trap 次数' },
      of: (run) => (['MTIP', 'SSIP', 'STIP'] as const).flatMap((cause) => taken(run, cause)).length,
    },
    { label: { en: 'Instructions for a tick and its switch', 'zh-cn': '一个 tick 连同切换的指令数' }, of: costOfTick },
  ],
  landmarks: [
    {
      label: { en: 'The alarm interrupts one twin.', 'zh-cn': '时钟中断打断了其中一个进程。' },
      of: (run) => oneTick(run)[0],
    },
    {
      label: {
        en: 'The tick has reached `devintr`. How many traps did that take?',
        'zh-cn': 'tick 到了 `devintr`。一路上发生了几次 trap？',
      },
      of: (run) => oneTick(run)[1],
    },
  ],
  title: { en: 'The same kernel on Sstc', 'zh-cn': '同一个内核，换用 Sstc' },
  question: {
    en: 'Run the two busy processes both ways, and compare one tick on the timeline. What does Sstc change?',
    'zh-cn': '用两种方式分别运行那两个忙碌的进程，在时间线上对比同一个 tick。Sstc 改变了什么？',
  },
  choices: [
    { en: 'A tick takes one trap and not two', 'zh-cn': '每个 tick 从两次 trap 变成一次', right: true },
    { en: 'The processes get longer turns', 'zh-cn': '进程的时间片变长了' },
    { en: 'A tick can interrupt a critical section', 'zh-cn': 'tick 可以打断临界区了' },
  ],
  explanation: {
    en: 'The processes cannot tell. But {ticks} ticks took {before} traps, and now they take {after}, and the hart never returns to machine mode.\n\nThe saving is small here: {oldCost} instructions for a tick and its switch become {newCost}. The gain is that the timer is now an interrupt like any other. It waits while interrupts are off, and its handler is ordinary C.',
    'zh-cn':
      '进程察觉不到任何不同。但 {ticks} 个 tick 原先需要 {before} 次 trap，现在只要 {after} 次，而且 hart 再也不会回到 M 模式。\n\n在这里省下的不多：一个 tick 连同进程切换，从 {oldCost} 条指令变成 {newCost} 条。真正的好处是，时钟中断从此和别的中断一样了：关中断时它会等着，处理函数也只是普通的 C 代码。',
  },
  figures: (old, sstc) => ({
    ticks: sstc.variable('ticks'),
    before: taken(old, 'MTIP').length + taken(old, 'SSIP').length,
    after: taken(sstc, 'STIP').length,
    oldCost: costOfTick(old),
    newCost: costOfTick(sstc),
  }),
  expect(old, sstc) {
    assert.equal(marks(sstc), marks(old));
    assert.deepEqual([taken(old, 'MTIP').length, taken(old, 'SSIP').length, taken(sstc, 'STIP').length], [6, 6, 6]);
    assert.ok(sstc.events('trap').every(({ to }) => to === 'S'));
    assert.ok(costOfTick(sstc) < costOfTick(old) && costOfTick(sstc) > 0.8 * costOfTick(old));
  },
};

export const experiments = [noTimer, noRearm, clobber, criticalSection, turnLength, onSstc];
