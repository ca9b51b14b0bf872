import { expectNoRace } from '#site/labs/check/races.ts';
import type { Answer, Exercise, Trial } from '#site/labs/exercise.ts';
import type { Variation } from '#site/labs/recipe.ts';
import { locks } from '../instruments.ts';
import { consoleRace, oneReader, sceneLab, twoReaders } from '../races.ts';
import { editingStillWorks, onKernel, PROMPT } from './shell.ts';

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

const raced = (scene: Variation, schedules: number, title: Trial['title']): Trial => ({
  title,
  run: (bench) => expectNoRace(bench, { scene, spec: consoleRace, schedules, instruments: [sceneLab] }),
});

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
    raced(oneReader, 120, {
      en: 'No race is found between a reader and the handler',
      'zh-cn': '读者与中断处理函数之间：没有搜到竞争',
    }),
    raced(twoReaders, 60, { en: 'No race is found between two readers', 'zh-cn': '两个读者之间：没有搜到竞争' }),
  ],
  hints: [
    {
      en: 'Wherever the lock is not held, suppose that the whole of `consoleintr` runs, or the whole of another `consoleread`.',
      'zh-cn': '在每一处没有持锁的地方，都设想整个 `consoleintr`，或者另一次完整的 `consoleread`，恰好插了进来。',
    },
    {
      en: 'Looking is harmless, but acting on what you saw is not. What if the line arrives just after the test, and before the `sleep`?',
      'zh-cn': '看一眼是无害的，根据看到的结果行动却不然。如果那一行恰好在判断之后、`sleep` 之前到达呢？',
    },
    {
      en: 'While the lock is free for the copy, `cons.r` still points at the byte that is being copied.',
      'zh-cn': '为了复制而放开锁的那段时间里，`cons.r` 仍然指着正在复制的那个字节。',
    },
  ],
  solution: [lockTheWait, lockTheCopy],
  explanation: {
    en: 'Both faults are of one kind: the code learns something, lets go of the lock or never had it, and then acts on what it learned. The first loses a wakeup, and the second gives one byte to two readers. A lock must cover the test and the action together.\n\nA pass means that some hundreds of schedules showed nothing. It is evidence, and not proof.',
    'zh-cn':
      '两处错误是同一类：代码先得知某件事，接着放开了锁（或者根本没拿），然后才根据得知的情况行动。第一处唤醒丢失，第二处把同一个字节交给了两个读者。锁必须把判断和行动一起罩住。\n\n通过检查只说明几百种调度下都没出问题。这是证据，不是证明。',
  },
  alsoRight: {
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
    'mends only the copy': { answer: [lockTheCopy], trial: 1 },
    'mends only the wait': { answer: [lockTheWait], trial: 2 },
  },
};
