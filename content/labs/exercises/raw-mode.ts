import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { inputRing } from '../programs.ts';
import { ALL_KEYS, expectKeys, expectLate, hex, plumbing, startKeys } from './keys.ts';
import { canBeKilled } from './reading.ts';
import { ctrl, editingStillWorks, onKernel, PROMPT, QUICK_WIRE } from './shell.ts';
import { INPUT_RING, pasteIsWhole } from './typing.ts';

const file = 'console.c';
const flag: Answer = [
  { file, find: '  uint64 e;\n', replace: '  uint64 e;\n  int raw; // bytes go straight through\n' },
  {
    file,
    find: '  return -1; // not written yet',
    replace: '  acquire(&cons.lock);\n  cons.raw = on;\n  release(&cons.lock);\n  return 0;',
  },
];
const STORE = 'cons.buf[cons.e++ % INPUT_BUF_SIZE] = c;';
const passThrough = (finish: string, store = `if (!ring_full())\n      ${STORE}`): Answer[number] => ({
  file,
  find: "  if (c == CTRL('P')) {",
  replace: `  if (cons.raw) {\n    ${store}\n    ${finish}\n  } else if (c == CTRL('P')) {`,
});
const leaveEarly = (pause: string): Answer[number] =>
  passThrough(`cons.w = cons.e;\n    wakeup(&cons.r);\n    ${pause}\n    release(&cons.lock);\n    return;`);
const plainCtrlD = { file, find: "    if (c == CTRL('D')) {\n", replace: "    if (c == CTRL('D') && !cons.raw) {\n" };

export const rawMode: Exercise = {
  ...onKernel,
  id: 'raw-mode',
  size: 'long',
  edits: plumbing,
  regions: ['cons', 'consoleread', 'consoleintr'].map((region) => ({ file, region })),
  scenario: [{ wait: PROMPT }, { type: 'keys\r' }, { wait: 'raw:' }, { type: 'ab\x7f', gap: 400 }],
  instruments: [inputRing],
  title: { en: 'A raw mode', 'zh-cn': 'raw 模式' },
  task: {
    en: 'An editor or a game wants each key as it is pressed. Give the console a raw mode, in which `read` returns as soon as there is one byte, nothing is echoed, and no byte is special or changed. A full ring is handled as it is now: the UART is paused, and any key that comes all the same is dropped.\n\nA new system call, `rawmode(on)`, already leads to `consolemode`. The new program `keys` turns the mode on, prints each key in hex until you press `q`, and turns it off again.',
    'zh-cn':
      '编辑器和游戏需要在按键的那一刻就拿到它。给 console 加一个 raw 模式：只要有一个字节，`read` 就返回；不回显；所有字节一视同仁，都不作特殊处理，也不改写。环形缓冲区满了的时候，处理方式和现在一样：让 UART 暂停，仍然到来的按键则丢弃。\n\n新的系统调用 `rawmode(on)` 已经接到了 `consolemode`。新程序 `keys` 会打开这个模式，用十六进制输出每个按键，直到你按 `q`，再把模式关掉。',
  },
  trials: [
    {
      title: { en: 'Each key arrives at once, with no echo', 'zh-cn': '每个按键立即送达，且不回显' },
      run(bench) {
        startKeys(bench);
        expectKeys(bench, 'ab');
      },
    },
    {
      title: { en: 'No byte is special', 'zh-cn': '没有特殊字节' },
      run(bench) {
        startKeys(bench);
        expectKeys(bench, `\r\n\x7f\b\0${[...'UPD'].map(ctrl).join('')}z`);
      },
    },
    {
      title: { en: 'Keys wait for a program that is late', 'zh-cn': '程序来晚了，按键也不丢' },
      run(bench) {
        const keys = `one\r${ctrl('D')}two`;
        startKeys(bench, 'keys 3');
        bench.paste(keys);
        bench.expectOutput(
          hex(keys),
          say('`keys` reads late, and reports them all:', '`keys` 稍后才读，仍然全部报告出来：'),
        );
      },
    },
    {
      title: { en: 'Afterwards the console is as it was', 'zh-cn': '退出后，console 恢复原样' },
      run(bench) {
        startKeys(bench);
        expectKeys(bench, 'q');
        bench.waitFor(PROMPT);
        editingStillWorks.run(bench);
        bench.enter('wc');
        bench.type(ctrl('D'));
        bench.expectOutput(
          '0 0 0\n',
          say('Ctrl-D ends the input of `wc`, which prints:', 'Ctrl-D 结束 `wc` 的输入，它输出：'),
        );
      },
    },
    {
      title: {
        en: 'Every byte survives a paste that fills the ring',
        'zh-cn': '粘贴到环形缓冲区装满，每个字节也都不丢',
      },
      once: true,
      settings: QUICK_WIRE,
      run(bench) {
        const keys = bench.dice.shuffled(ALL_KEYS).flatMap((key, i) => (i % 16 ? [key] : [key, key]));
        const expected = say(
          `${keys.length} keys come before \`keys\` reads. Those that do not fit wait in the paused UART, so it reports them all:`,
          `\`keys\` 开始读之前来了 ${keys.length} 个按键。放不下的留在暂停的 UART 里，所以最后全部都能报告出来：`,
        );
        expectLate(bench, 'keys 2', keys, keys.length, expected);
      },
    },
    {
      title: {
        en: 'A terminal that will not pause cannot overwrite the ring',
        'zh-cn': '终端不肯暂停时，缓冲区里的按键也不会被覆盖',
      },
      settings: QUICK_WIRE,
      once: true,
      run(bench) {
        const expected = say(
          `150 keys come from a terminal that ignores \`uartpause\`. The first ${INPUT_RING} are kept, and the rest dropped:`,
          `终端不理会 \`uartpause\`，一口气发来 150 个按键。前 ${INPUT_RING} 个保留，其余丢弃：`,
        );
        expectLate(bench, 'keys 2 deaf', bench.dice.several(ALL_KEYS, 150), INPUT_RING, expected);
      },
    },
    {
      title: { en: 'Half a line from before does not hold keys back', 'zh-cn': '之前没敲完的半行不会拖住后来的按键' },
      settings: QUICK_WIRE,
      run(bench) {
        bench.paste('keys\rhalf');
        bench.waitFor('raw:');
        bench.paste('x');
        bench.waitFor(
          hex('x'),
          25,
          say(
            '`half` is typed ahead, and then `x` in raw mode. `keys` reports it at once:',
            '提前敲了 `half`，进入 raw 模式后再按 `x`，`keys` 立即报告：',
            hex('x'),
          ),
        );
        bench.expectRest(5, say('`keys` sleeps until the next key.', '`keys` 一直睡到下一次按键。'));
        expectKeys(bench, 'q');
        bench.waitFor(PROMPT);
        startKeys(bench);
        expectKeys(bench, '\r');
      },
    },
    canBeKilled('keys'),
    pasteIsWhole,
  ],
  hints: [
    {
      en: 'Both halves need to know the mode, so it belongs in `cons`, under its lock.',
      'zh-cn': '上下两半都需要知道当前模式，所以它应当放在 `cons` 里，受那把锁保护。',
    },
    {
      en: 'A reader sees a byte once `cons.w` has passed it. In raw mode, every byte is a finished line.',
      'zh-cn': '`cons.w` 越过一个字节，读进程才看得见它。在 raw 模式下，每个字节都相当于结束了一行。',
    },
    {
      en: 'One special key gets its meaning in `consoleread`, not in `consoleintr`.',
      'zh-cn': '有一个特殊按键的含义是在 `consoleread` 里实现的，而不是在 `consoleintr` 里。',
    },
  ],
  solution: [...flag, plainCtrlD, passThrough('finished = 1;')],
  explanation: {
    en: 'What you have switched off is called the line discipline, and what is left is the bare driver: a ring, a lock, `sleep` and `wakeup`. Unix has a flag for each piece (`ICANON`, `ECHO`, `ICRNL`), set with `tcsetattr`. The mode belongs to the device and not to the process, which is why a program that crashes can leave your terminal with no echo.',
    'zh-cn':
      '被你关掉的这部分叫作行规程（line discipline），剩下的才是最纯粹的驱动：一个环形缓冲区、一把锁、`sleep` 和 `wakeup`。Unix 为其中每一项都准备了开关（`ICANON`、`ECHO`、`ICRNL`），用 `tcsetattr` 设置。模式属于设备而不属于进程，所以程序一崩溃，你的终端就可能敲什么都没反应。',
  },
  alsoRight: {
    'leaves the handler early': [...flag, plainCtrlD, leaveEarly('uartpause(ring_full());')],
    'reads one byte at a time': [
      ...flag,
      passThrough('finished = 1;'),
      {
        file,
        find: '  int got = 0;\n',
        replace: `  if (cons.raw && n > 0 && cons.r < cons.w) {
    int copied = either_copyout(user_dst, dst, &cons.buf[cons.r++ % INPUT_BUF_SIZE], 1) == 0;
    uartpause(0);
    release(&cons.lock);
    return copied;
  }
  int got = 0;\n`,
      },
    ],
  },
  wrong: {
    'wakes the reader but does not move w': {
      answer: [...flag, plainCtrlD, passThrough('wakeup(&cons.r);')],
      trial: 0,
    },
    'leaves Ctrl-D to consoleread': { answer: [...flag, passThrough('finished = 1;')], trial: 1 },
    'leaves the handler without pausing': { answer: [...flag, plainCtrlD, leaveEarly('')], trial: 4 },
    'does not ask whether the ring is full': {
      answer: [...flag, plainCtrlD, passThrough('finished = 1;', STORE)],
      trial: 5,
    },
    'moves w by one': {
      answer: [...flag, plainCtrlD, passThrough('wakeup(&cons.r);', `if (!ring_full()) {\n ${STORE}\n cons.w++;\n }`)],
      trial: 6,
    },
  },
};
