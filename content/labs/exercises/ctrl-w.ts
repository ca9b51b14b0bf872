import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { inputRing } from '../programs.ts';
import { ctrl, editingStillWorks, onKernel, PROMPT, QUICK_WIRE } from './shell.ts';
import { COPIER, editsAtRandom, expectEdited, INPUT_RING } from './typing.ts';

const CTRL_W = ctrl('W');

const onCtrlW = (body: string): Answer => [
  {
    file: 'console.c',
    find: "  } else if (c == CTRL('U')) {",
    replace: `  } else if (c == CTRL('W')) {\n${body}\n  } else if (c == CTRL('U')) {`,
  },
];
const LAST = 'cons.buf[(cons.e - 1) % INPUT_BUF_SIZE]';
const eraseWord = (more: string, last = LAST, erase = 'erase()'): string =>
  `    while (${more} && ${last} == ' ')\n      ${erase};\n    while (${more} && ${last} != ' ')\n      ${erase};`;

/** Types at `cat`, so that the screen shows both the edited line and what `read` gave. */
function expectLine(bench: Bench, keys: string, line: string): void {
  const shown = `\`${keys}\``.replaceAll(CTRL_W, '^W');
  bench.type(`${keys}\r`);
  bench.expectScreen(
    `${line}\n${line}\n`,
    say(
      `${shown} is typed at \`cat\`. The screen shows the edited line, and then the copy that \`cat\` read:`,
      `向 \`cat\` 输入 ${shown}。屏幕上先是编辑后的那一行，再是 \`cat\` 读到的副本：`,
    ),
    bench.whenRead(CTRL_W),
  );
}

/** Lines that put each byte of some words and spaces, in turn, at the end of the ring. */
function acrossTheEnd(): string[] {
  const [kept, erased] = ['a ', 'bc  d  '];
  let used = COPIER.length + 1;
  return [...kept, ...erased].flatMap((_, before) => {
    const filler = '-'.repeat((INPUT_RING - ((used + 2 + before) % INPUT_RING)) % INPUT_RING);
    used += `${filler}\n${kept}z\n`.length;
    return [filler, `${kept}${erased}${CTRL_W}${CTRL_W}z`];
  });
}

export const ctrlW: Exercise = {
  ...onKernel,
  id: 'ctrl-w',
  size: 'short',
  regions: [{ file: 'console.c', region: 'consoleintr' }],
  scenario: [{ wait: PROMPT }, { type: `echo one two${CTRL_W}three\r`, gap: 150 }],
  instruments: [inputRing],
  title: { en: 'Ctrl-W erases a word', 'zh-cn': '用 Ctrl-W 删除一个单词' },
  task: {
    en: 'Make Ctrl-W take back the last word of the line being typed: first any spaces at its end, then everything back to the previous space, which stays. The screen and the program that reads must agree on the result.\n\nYour browser keeps Ctrl-W for closing the tab, so leave the pressing to Run.',
    'zh-cn':
      '让 Ctrl-W 删掉正在输入的这一行的最后一个单词：先删行尾的空格，再一直删到前一个空格为止（这个空格保留）。屏幕上看到的和程序读到的必须一致。\n\n在浏览器里按 Ctrl-W 会关闭标签页，所以这个键请交给“运行”替你按。',
  },
  trials: [
    {
      title: { en: 'It erases a word, and the spaces after it', 'zh-cn': '删除一个单词及其后的空格' },
      once: true,
      run(bench) {
        bench.enter('cat');
        expectLine(bench, `one two${CTRL_W}3`, 'one 3');
        expectLine(bench, `a bb cc  ${CTRL_W}${CTRL_W}d`, 'a d');
      },
    },
    {
      title: { en: 'It stops at the start of the line', 'zh-cn': '删到行首就停下' },
      settings: QUICK_WIRE,
      run(bench) {
        bench.enter('cat');
        expectLine(bench, `word${CTRL_W}${CTRL_W}x`, 'x');
        // Nobody reads during the sleep, so the first line is still in the ring when Ctrl-W comes.
        bench.type(`${ctrl('D')}sleep 4\r`);
        bench.waitFor('sleep 4\n');
        bench.type(`echo a\r${CTRL_W}echo b\r`);
        bench.expectScreen(
          `echo a\necho b\n${PROMPT}a\n${PROMPT}b\n${PROMPT}`,
          say(
            '`echo a`, Enter, Ctrl-W and `echo b` are typed while nobody reads. Both commands run later:',
            '趁没有进程在读，输入 `echo a`、回车、Ctrl-W 和 `echo b`。两条命令随后都会执行：',
          ),
          bench.whenRead(CTRL_W),
        );
      },
    },
    {
      title: { en: 'It works where the ring wraps round', 'zh-cn': '在环形缓冲区回绕处也正确' },
      once: true,
      run(bench) {
        bench.enter('cat');
        bench.paste(`${'-'.repeat(116)}\r`);
        bench.waitFor('\n');
        bench.waitFor('\n');
        expectLine(bench, `over the end${CTRL_W}top`, 'over the top');
      },
    },
    editingStillWorks,
    {
      title: {
        en: 'It does not matter which byte lies at the end of the ring',
        'zh-cn': '不论哪个字节落在环形缓冲区的末尾，结果都一样',
      },
      settings: QUICK_WIRE,
      once: true,
      run: (bench) => expectEdited(bench, acrossTheEnd()),
    },
    {
      title: {
        en: 'Words may be long, or in any language, and what was handed over stays',
        'zh-cn': '单词可以很长，可以是任何语言；已交出的内容不受影响',
      },
      settings: QUICK_WIRE,
      once: true,
      run(bench) {
        const handedOver = [`a ${ctrl('D')}`, `b${ctrl('D')}`].flatMap((start) => [start, `${start} `, `${start}c`]);
        const starts = [
          '',
          '  ',
          'say 中文',
          'a café ',
          'to-do, a/b.c',
          `a ${'w'.repeat(100)}`,
          `a b${' '.repeat(40)}`,
        ];
        expectEdited(
          bench,
          [...handedOver, ...starts].map((start) => `${start}${CTRL_W}z`),
        );
      },
    },
    editsAtRandom(
      { en: 'Random typing is edited as it should be', 'zh-cn': '随机输入也能正确编辑' },
      Array(4).fill(CTRL_W),
    ),
  ],
  hints: [
    {
      en: 'Ctrl-U is nearly the same thing. `erase()` takes one character out of the ring and off the screen.',
      'zh-cn': 'Ctrl-U 做的事几乎一样。`erase()` 会把一个字符同时从缓冲区和屏幕上删掉。',
    },
    {
      en: '`cons.e` is where the next byte will go, and it is not wrapped. Where in `cons.buf` is the last one typed?',
      'zh-cn': '`cons.e` 指向下一个字节要放的位置，而且没有取模。那么最后敲入的字节在 `cons.buf` 的哪里？',
    },
    {
      en: 'Use two loops, one for spaces and one for the rest. Both must stop when `cons.e` is back at `cons.w`.',
      'zh-cn': '用两个循环，一个删空格，一个删其余字符。`cons.e` 退到 `cons.w` 时，两个循环都必须停下。',
    },
  ],
  solution: onCtrlW(eraseWord('cons.e > cons.w')),
  explanation: {
    en: 'Only the bytes from `w` to `e` may change. Those before `w` have been promised to a reader, who may be awake on another hart and about to take them. No program had to change to gain this key, which is the reason for editing lines in the driver.',
    'zh-cn':
      '能改动的只有 `w` 到 `e` 之间的字节。`w` 之前的已经交给了读进程，它可能正在另一个 hart 上醒来，马上就要取走。所有程序一行不改就都能用上这个键，这正是把行编辑放在驱动里的好处。',
  },
  alsoRight: {
    'in one loop': onCtrlW(`    for (int seen = 0; cons.e != cons.w; erase()) {
      if (${LAST} != ' ') seen = 1;
      else if (seen) break;
    }`),
    'finds the place first, and erases with escape sequences': onCtrlW(`    uint64 to = cons.w;
    for (uint64 i = cons.w + 1; i < cons.e; i++)
      if (cons.buf[(i - 1) & 127] == ' ' && cons.buf[i & 127] != ' ')
        to = i;
    for (; cons.e > to; cons.e--)
      if (${LAST} >> 6 != 2)
        printf("\\033[%dD\\033[K", ${LAST} >= 0xe0 ? 2 : 1);`),
  },
  wrong: {
    'leaves the word on the screen': { answer: onCtrlW(eraseWord('cons.e > cons.w', LAST, 'cons.e--')), trial: 0 },
    'goes back as far as r': { answer: onCtrlW(eraseWord('cons.e > cons.r')), trial: 1 },
    'forgets to wrap': { answer: onCtrlW(eraseWord('cons.e > cons.w', 'cons.buf[cons.e - 1]')), trial: 2 },
    'subtracts after it wraps': {
      answer: onCtrlW(eraseWord('cons.e > cons.w', 'cons.buf[cons.e % INPUT_BUF_SIZE - 1]')),
      trial: 4,
    },
    'erases bytes, not characters': {
      answer: onCtrlW(eraseWord('cons.e > cons.w', LAST, 'cons.e--, printf("\\b \\b")')),
      trial: 5,
    },
  },
};
