import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise, Trial } from '#site/labs/exercise.ts';
import { locks } from '../instruments.ts';
import { canBeKilled, copiesStayInside, noRaces, readersRest, readsStayShort } from './reading.ts';
import { editingStillWorks, onKernel, PROMPT, QUICK_WIRE } from './shell.ts';
import { pasteIsWhole } from './typing.ts';

const file = 'console.c';
const WAIT = '  while (cons.r >= cons.w && !killed(myproc()))\n    sleep(&cons.r, &cons.lock);\n';
const ACQUIRE = '  acquire(&cons.lock);\n';
const COPY = '    if (either_copyout(user_dst, dst + got, &c, 1) < 0)\n      break;\n';
const UNLOCKED_COPY = `    release(&cons.lock); // copying is slow, so let the handler in
    int failed = either_copyout(user_dst, dst + got, &c, 1) < 0;
    acquire(&cons.lock);
    if (failed)
      break;
`;
const UNLOCKED_WAIT = `  // Looking changes nothing, so it needs no lock.\n${WAIT}${ACQUIRE}`;

const lockTheWait: Answer[number] = { file, find: UNLOCKED_WAIT, replace: ACQUIRE + WAIT };
const lockTheCopy: Answer[number] = { file, find: UNLOCKED_COPY, replace: COPY };

const wokenForNothing: Trial = {
  title: { en: 'A reader that is woken for nothing goes on waiting', 'zh-cn': '白醒一场的读进程继续等待' },
  settings: QUICK_WIRE,
  once: true,
  run(bench) {
    bench.enter('cat | wc & cat | wc');
    bench.pause(40);
    bench.enter('x');
    bench.pause(30);
    if (!bench.output) return;
    bench.fail(
      say(
        'Two of `cat | wc` wait, and one line is typed. Neither ends.',
        '两个 `cat | wc` 都在等待，只敲了一行，谁也不该结束。',
      ),
      bench.quoting(
        say('One was told that its input had ended, and printed:', '其中一个被告知输入已经结束，于是输出：'),
      ),
      bench.whenRead('\r'),
    );
  },
};

export const plantedRace: Exercise = {
  ...onKernel,
  id: 'planted-race',
  size: 'long',
  edits: [lockTheWait, lockTheCopy].map(({ find, replace }) => ({ file, find: replace, replace: find })),
  regions: [{ file, region: 'consoleread' }],
  scenario: [{ wait: PROMPT }, { type: 'echo looks fine\r' }],
  instruments: [locks],
  title: { en: 'It works on my machine', 'zh-cn': '在我的机器上没问题' },
  task: {
    en: 'Someone has tuned `consoleread` to hold its lock for less time. Run it and type all day, and you are unlikely to see it fail. But Check searches for the worst schedule, and it will. Find what is wrong, which may be more than one thing, and mend it.',
    'zh-cn':
      '有人“优化”了 `consoleread`，让它少持有一会儿锁。你运行它敲上一整天，多半也看不到它出错。可是“检查”会专门搜索最坏的调度，它能看到。找出问题（可能不止一处）并修好。',
  },
  trials: [
    editingStillWorks,
    ...noRaces,
    readersRest,
    canBeKilled('cat'),
    readsStayShort,
    pasteIsWhole,
    wokenForNothing,
    copiesStayInside,
  ],
  hints: [
    {
      en: 'Wherever the lock is not held, suppose that the whole of `consoleintr` runs, or the whole of another `consoleread`.',
      'zh-cn': '在每一处没有持锁的地方，都设想整个 `consoleintr`，或者另一次完整的 `consoleread`，恰好插了进来。',
    },
    {
      en: 'Looking is harmless, but acting on what you saw is not. What if the line arrives just after the test, and before the `sleep`?',
      'zh-cn': '不持锁看一眼无妨，根据看到的结果行动就不行了。如果那一行恰好在判断之后、`sleep` 之前到达呢？',
    },
    {
      en: 'While the lock is free for the copy, `cons.r` still points at the byte that is being copied.',
      'zh-cn': '为了复制而放开锁的那段时间里，`cons.r` 仍然指着正在复制的那个字节。',
    },
  ],
  solution: [lockTheWait, lockTheCopy],
  explanation: {
    en: 'Both faults are of one kind: the code learns something, lets go of the lock or never had it, and then acts on what it learned. The first loses a wakeup, and the second gives one byte to two readers. A lock must cover the test and the action together.\n\nA pass means that the checks and some hundreds of schedules showed nothing. It is evidence, and not proof.',
    'zh-cn':
      '两处错误是同一类：代码先做了判断，接着放开了锁（或者根本没拿），然后才按判断的结果行动。第一处唤醒丢失，第二处把同一个字节交给了两个读进程。从判断到行动，必须一直持有锁。\n\n通过检查只说明各项检测和几百种调度都没发现问题，并不能证明没有竞争。',
  },
  alsoRight: {
    'gathers the line, and copies it unlocked': [
      lockTheWait,
      { file, find: UNLOCKED_COPY, replace: '    line[got] = c;\n' },
      { file, find: '  int got = 0;\n', replace: '  char line[INPUT_BUF_SIZE];\n  int got = 0;\n' },
      { file, find: '  return got;', replace: '  return either_copyout(user_dst, dst, line, got) < 0 ? 0 : got;' },
    ],
    'takes the byte before it lets go': [
      lockTheWait,
      { file, find: '    cons.r++;\n    got++;', replace: '    got++;' },
      {
        file,
        find: '    release(&cons.lock); // copying',
        replace: '    cons.r++;\n    release(&cons.lock); // copying',
      },
    ],
  },
  wrong: {
    'mends only the copy': { answer: [lockTheCopy], trial: 0 },
    'mends only the wait': { answer: [lockTheWait], trial: 2 },
  },
};
