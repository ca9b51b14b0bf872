import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { processes } from '../instruments.ts';
import { callsDuring } from './calls.ts';
import { TICK } from './clock.ts';
import { expectGuarded } from './guarded.ts';
import { ctrl, editingStillWorks, expectCommand, onKernel, PROMPT, QUICK_WIRE } from './shell.ts';
import { spelt } from './typing.ts';

const CTRL_C = ctrl('C');
/** The pid after those of `init` and `sh`. */
const FIRST_COMMAND = 3;
const RESTART = 'init: starting the shell';

const onCtrlC = (body: string, helper = ''): Answer => [
  { file: 'console.c', find: '// uartintr calls this', replace: `${helper}// uartintr calls this` },
  {
    file: 'console.c',
    find: "  } else if (c == CTRL('U')) {",
    replace: `  } else if (c == CTRL('C')) {\n${body}\n  } else if (c == CTRL('U')) {`,
  },
];

const killWhere = (condition: string): string => `static void kill_foreground(void)
{
  int victims[NPROC], n = 0;
  acquire(&proc_lock);
  for (struct proc *p = proc; p < proc + NPROC; p++)
    if (${condition})
      victims[n++] = p->pid;
  release(&proc_lock);

  while (n > 0)
    kill(victims[--n]); // takes proc_lock itself
}

`;
const DROP_LINE = '    while (cons.e > cons.w)\n      erase();\n';
const CHILD_OF_SHELL = 'p->parent && strcmp(p->parent->name, "sh") == 0';

/** Presses Ctrl-C, after which the same shell must prompt again. */
function interrupt(bench: Bench, command: string, after = 8 + 3 * command.split('|').length): void {
  bench.enter(command);
  bench.pause(after);
  // Between two ticks, so that those who sleep are asleep.
  bench.pause((1.5 * TICK - (bench.now % TICK)) % TICK);
  bench.paste(CTRL_C);
  bench.pause(1);
  const at = bench.whenRead(CTRL_C);
  const expected = say(
    `Ctrl-C ends \`${command}\`, and the same shell prompts again.`,
    `Ctrl-C 结束 \`${command}\`，原来的 shell 重新给出提示符。`,
  );
  if (bench.waitFor(PROMPT, 60, expected, at).includes(RESTART)) {
    bench.fail(expected, say('The shell died, and `init` started another.', 'shell 也死了，`init` 又启动了一个。'), at);
  }
}

/** The quotes keep what this prints apart from its own echo. */
const echo = (word: string): string => `echo '${word[0]}'${word.slice(1)}`;

/** After the keys, the same shell must print the word, and complain of nothing. */
function expectWord(bench: Bench, keys: string, word: string): void {
  bench.paste(keys);
  bench.pause(1);
  const at = bench.whenRead(CTRL_C);
  const expected = say(
    `After \`${spelt(keys)}\`, where ^M is Enter, the same shell runs the finished line and nothing else. It prints:`,
    `输入 \`${spelt(keys)}\`（^M 是回车）之后，原来的 shell 只执行敲完的那一行，输出：`,
    word,
  );
  const before = bench.waitFor(`${word}\n`, 60, expected, at);
  if (/init:|sh:/.test(before)) bench.fail(expected, say('The console printed:', 'console 输出的是：', before), at);
  bench.pause(5);
  bench.take();
}

export const ctrlC: Exercise = {
  ...onKernel,
  id: 'ctrl-c',
  size: 'long',
  regions: [{ file: 'console.c', region: 'consoleintr' }],
  scenario: [{ wait: PROMPT }, { type: 'sleep 6000\r' }, { pause: 1000 }, { type: CTRL_C }],
  instruments: [processes],
  title: { en: 'Ctrl-C kills the foreground process', 'zh-cn': '用 Ctrl-C 杀死前台进程' },
  task: {
    en: 'Make Ctrl-C kill whatever the shell is waiting for, all of a pipeline included, and throw away the line being typed, but not lines that were already finished. The shell must survive, and so must jobs that were started with `&`. What it echoes is up to you.\n\nThis shell hands its background jobs over to `init`, so the foreground processes are exactly the children of `sh`. You can use `kill(pid)`, `strcmp`, and the table `proc[NPROC]`, whose entries have a `pid`, a `name` and a `parent`, which is 0 in an unused entry. `proc_lock` protects the table.',
    'zh-cn':
      '让 Ctrl-C 杀死 shell 正在等待的进程（管道里的每一个都算），并丢弃正在输入的那一行，已经敲完的行则保留。shell 自己必须活下来，用 `&` 启动的后台作业也一样。回显什么由你决定。\n\n这个 shell 会把后台作业过继给 `init`，所以前台进程恰好就是 `sh` 的子进程。你可以使用 `kill(pid)`、`strcmp` 和进程表 `proc[NPROC]`。表项里有 `pid`、`name` 和 `parent`，空闲表项的 `parent` 为 0。进程表由 `proc_lock` 保护。',
  },
  trials: [
    {
      title: { en: 'It ends a program that sleeps, reads or computes', 'zh-cn': '睡眠、读输入或计算中的程序都能结束' },
      run(bench) {
        for (const command of ['sleep 6000', 'cat', 'spin']) interrupt(bench, command);
        expectCommand(bench, 'echo ok', 'ok\n');
      },
    },
    {
      title: { en: 'It ends all of a pipeline', 'zh-cn': '管道里的进程全部结束' },
      once: true,
      settings: QUICK_WIRE,
      run: (bench) => interrupt(bench, Array(10).fill('sleep 600').join('|')),
    },
    {
      title: { en: 'A background job survives', 'zh-cn': '后台作业不受影响' },
      settings: QUICK_WIRE,
      run(bench) {
        bench.enter('sleep 9 | wc &');
        bench.waitFor(PROMPT);
        interrupt(bench, 'cat');
        const expected = say(
          '`sleep 9 | wc &` was started first. It runs its course, and then prints:',
          '先启动的 `sleep 9 | wc &` 照常运行，结束时输出：',
          '0 0 0',
        );
        bench.waitFor('0 0 0', 150, expected, bench.whenRead(CTRL_C));
      },
    },
    {
      title: { en: 'At the prompt, it only drops the line', 'zh-cn': '在提示符下，只丢弃当前行' },
      settings: QUICK_WIRE,
      run: (bench) => expectWord(bench, `junk${CTRL_C}${echo('alive')}\r`, 'alive'),
    },
    editingStillWorks,
    {
      title: { en: 'It ends programs that are waiting for a hart', 'zh-cn': '正在排队等 hart 的程序也能结束' },
      settings: { ...QUICK_WIRE, harts: 1 },
      once: true,
      run: (bench) => interrupt(bench, 'spin | spin | spin', 100),
    },
    {
      title: { en: 'Lines that were typed ahead still run', 'zh-cn': '提前敲完的行照常执行' },
      settings: QUICK_WIRE,
      run(bench) {
        const { dice } = bench;
        const junk = (): string => `j${dice.several([...'ab 中é'], dice.between(0, 16)).join('')}`;
        for (let round = 0; round < 3; round++) {
          bench.enter('sleep 6000');
          bench.pause(8);
          expectWord(bench, `${echo(`ahead${round}`)}\r${junk()}${CTRL_C}`, `ahead${round}`);
          expectWord(bench, `${round ? junk() : ''}${CTRL_C.repeat(round)}${echo(`after${round}`)}\r`, `after${round}`);
        }
      },
    },
    {
      title: {
        en: 'It works under a shell that `init` has started again',
        'zh-cn': '换了一个由 `init` 重新启动的 shell，仍然有效',
      },
      once: true,
      settings: QUICK_WIRE,
      run(bench) {
        bench.enter('sleep 30 | wc &');
        bench.type(ctrl('D'));
        bench.waitFor(RESTART);
        bench.waitFor(PROMPT);
        interrupt(bench, 'cat');
        const expected = say(
          'The job `sleep 30 | wc &` of the first shell runs its course, and only then prints.',
          '第一个 shell 启动的 `sleep 30 | wc &` 照常运行，到点才输出。',
        );
        bench.waitFor('0 0 0', 350, expected, bench.whenRead(CTRL_C));
        if (bench.now < 300) bench.fail(expected, say('It was cut short.', '它被提前结束了。'), bench.whenRead(CTRL_C));
      },
    },
    {
      title: { en: 'The table is read under its lock', 'zh-cn': '查看进程表时持有它的锁' },
      settings: QUICK_WIRE,
      once: true,
      run: (bench) =>
        expectGuarded(bench, { variable: 'proc', member: 'parent', lock: 'proc_lock', on: 'access' }, () =>
          interrupt(bench, 'cat'),
        ),
    },
    {
      title: { en: '`kill` is given no other pid', 'zh-cn': '不会把别的 pid 传给 `kill`' },
      settings: QUICK_WIRE,
      once: true,
      run(bench) {
        for (const { args, at } of callsDuring(bench, ['kill'], () => interrupt(bench, 'cat'))) {
          const pid = Number(BigInt.asIntN(32, args[0]));
          if (pid === FIRST_COMMAND) continue;
          bench.fail(
            say(`Only \`cat\`, process ${FIRST_COMMAND}, is killed.`, `只杀死 \`cat\`，即 ${FIRST_COMMAND} 号进程。`),
            say(
              `\`kill(${pid})\` was called. On another day, that could be the pid of any process.`,
              `调用了 \`kill(${pid})\`。换一次运行，它可能是任何一个进程的 pid。`,
            ),
            at,
          );
        }
      },
    },
  ],
  hints: [
    {
      en: '`myproc()` is no help. It is whichever process the interrupt happened to land on, and often none at all.',
      'zh-cn': '`myproc()` 帮不上忙。它只是碰巧被中断打断的那个进程，而且常常根本没有。',
    },
    {
      en: 'Walk through `proc[]`, and look at the name of each parent. There may be more than one victim.',
      'zh-cn': '遍历 `proc[]`，查看每个进程的父进程叫什么。要杀的可能不止一个。',
    },
    {
      en: '`kill` takes `proc_lock` itself, so you cannot call it while you hold that. Gather the pids first.',
      'zh-cn': '`kill` 自己会获取 `proc_lock`，所以不能在持有这把锁时调用它。先把 pid 收集起来。',
    },
  ],
  solution: onCtrlC(`${DROP_LINE}    consputc('\\n');\n    kill_foreground();`, killWhere(CHILD_OF_SHELL)),
  explanation: {
    en: 'The handler ends nobody. `kill` sets a flag and wakes the victim, which exits on its own next way back to user mode. A victim that only computes is brought into the kernel by a tick.\n\nGoing by the name `sh` is a shortcut. In Unix the shell tells the terminal driver which group of processes is in the foreground, with `tcsetpgrp`, and the driver sends that group a signal.',
    'zh-cn':
      '处理函数并没有亲手结束任何进程。`kill` 只是设一个标志并唤醒对方，对方在下一次返回 U 模式之前自行退出。只顾计算的进程，则由时钟中断把它带进内核。\n\n靠 `sh` 这个名字来认人是取巧。在 Unix 里，shell 用 `tcsetpgrp` 告诉终端驱动哪个进程组在前台，驱动再向这个组发送信号。',
  },
  alsoRight: {
    'gives the shell an empty line, so that it prompts again': onCtrlC(
      `${DROP_LINE}    kill_foreground();\n    consputc(cons.buf[cons.e++ % INPUT_BUF_SIZE] = '\\n');\n    finished = 1;`,
      killWhere(CHILD_OF_SHELL),
    ),
    'marks them itself, and echoes ^C': onCtrlC(`    cons.e = cons.w;
    printf("^C\\n");
    acquire(&proc_lock);
    for (struct proc *p = proc; p < proc + NPROC; p++) {
      if (${CHILD_OF_SHELL}) {
        __atomic_store_n(&p->killed, 1, __ATOMIC_RELAXED);
        if (p->state == SLEEPING)
          p->state = RUNNABLE;
      }
    }
    release(&proc_lock);`),
  },
  wrong: {
    'kills the current process': { answer: onCtrlC('    if (myproc())\n      kill(myproc()->pid);'), trial: 0 },
    'kills all but init and the shell': {
      answer: onCtrlC(`${DROP_LINE}    kill_foreground();`, killWhere('p->pid > 2')),
      trial: 2,
    },
    'keeps the line': { answer: onCtrlC('    kill_foreground();', killWhere(CHILD_OF_SHELL)), trial: 3 },
    'spares those that are ready to run': {
      answer: onCtrlC(`${DROP_LINE}    kill_foreground();`, killWhere(`${CHILD_OF_SHELL} && p->state != RUNNABLE`)),
      trial: 5,
    },
    'empties the whole ring': {
      answer: onCtrlC('    cons.e = cons.w = cons.r;\n    kill_foreground();', killWhere(CHILD_OF_SHELL)),
      trial: 6,
    },
    'walks the table without its lock': {
      answer: onCtrlC(
        `${DROP_LINE}    for (struct proc *p = proc; p < proc + NPROC; p++)\n      if (${CHILD_OF_SHELL})\n        kill(p->pid);`,
      ),
      trial: 0,
    },
    'takes the shell to be process 2': {
      answer: onCtrlC(`${DROP_LINE}    kill_foreground();`, killWhere('p->parent && p->parent->pid == 2')),
      trial: 7,
    },
  },
};
