import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { outputRing } from '../programs.ts';
import { addRecite, expectRecital, LONG_WORD, randomWords } from './recite.ts';
import { ALPHABET, expectCommand, onKernel, PROMPT, QUICK_WIRE } from './shell.ts';

const COUNTED = `// counted: writes two lines at once, and says what write gave.

#include "user.h"

int main(void)
{
  printf("<%d>", write(1, "one\\ntwo\\n", 8));
  return 0;
}
`;

const inWriteLoop = (replace: string): Answer => [{ file: 'console.c', find: '    uartputc(c);\n', replace }];

export const crlf: Exercise = {
  ...onKernel,
  id: 'crlf',
  size: 'line',
  edits: [{ file: 'user/counted.c', text: COUNTED }, addRecite],
  regions: [{ file: 'console.c', region: 'consolewrite' }],
  scenario: [{ wait: PROMPT }, { type: 'counted' }, { slowMotion: true }, { paste: '\r' }],
  speed: 0.002,
  instruments: [outputRing],
  title: { en: 'Return the carriage', 'zh-cn': '别忘了回车' },
  task: {
    en: 'On a strict terminal `\\n` only moves down a line, and it takes `\\r` to go back to the left edge. Ours is lenient, so watch the ring. Make every `\\n` that a program writes go out as `\\r\\n`. The program must not be able to tell.',
    'zh-cn':
      '在严格的终端上，`\\n` 只是下移一行，要回到行首还得靠 `\\r`。我们的终端比较宽容，所以请看环形缓冲区。让程序写出的每个 `\\n` 都以 `\\r\\n` 的形式发出，而且不能让程序察觉。',
  },
  trials: [
    {
      title: { en: 'Each newline follows a carriage return', 'zh-cn': '每个换行之前都有回车' },
      run: (bench) => expectCommand(bench, `yes ${ALPHABET} 3`, `${ALPHABET}\r\n`.repeat(3)),
    },
    {
      title: { en: "`write` counts only the program's bytes", 'zh-cn': '`write` 只统计程序自己的字节' },
      run: (bench) => expectCommand(bench, 'counted', 'one\r\ntwo\r\n<8>'),
    },
    {
      title: { en: 'Any text comes out with nothing else changed', 'zh-cn': '不论写什么，其余字节都原样输出' },
      settings: QUICK_WIRE,
      run(bench) {
        const words = bench.dice.shuffled([...randomWords(bench, 6), LONG_WORD, 'abdfh']);
        expectRecital(bench, words, (text) => text.replaceAll('\n', '\r\n'));
      },
    },
  ],
  hints: [
    {
      en: "`sent` is both the result and the place in the caller's buffer. The extra byte is in neither.",
      'zh-cn': '`sent` 既是返回值，也是在调用者缓冲区中的位置。多出来的那个字节与这两者都无关。',
    },
  ],
  solution: inWriteLoop("    if (c == '\\n')\n      uartputc('\\r');\n    uartputc(c);\n"),
  explanation: {
    en: 'The change belongs in `console.c`, which knows about lines, and not in `uart.c`, which may one day carry something other than text. Unix calls this `ONLCR`. Echo and kernel messages take the other road, through `consputc`, and would need the same.',
    'zh-cn':
      '这个改动应当放在负责处理“行”的 `console.c` 里，而不是 `uart.c` 里，因为 UART 传的未必总是文本。Unix 把这个功能叫作 `ONLCR`。回显和内核的 `printf` 走的是另一条路 `consputc`，那里也需要同样的处理。',
  },
  alsoRight: {
    'in one expression': inWriteLoop("    uartputc(c == '\\n' ? (uartputc('\\r'), '\\n') : c);\n"),
    'swaps it, and sends the newline after': inWriteLoop(
      '    uartputc(c == 10 ? 13 : c);\n    if (c == 10)\n      uartputc(10);\n',
    ),
  },
  wrong: {
    'sends the return ahead of the ring': {
      answer: inWriteLoop("    if (c == '\\n')\n      consputc('\\r');\n    uartputc(c);\n"),
      trial: 0,
    },
    'counts the return': {
      answer: inWriteLoop("    if (c == '\\n') {\n      uartputc('\\r');\n      sent++;\n    }\n    uartputc(c);\n"),
      trial: 0,
    },
    'looks at seven bits': {
      answer: inWriteLoop("    if ((c & 0x7f) == '\\n')\n      uartputc('\\r');\n    uartputc(c);\n"),
      trial: 2,
    },
    'forgets an empty first line': {
      answer: inWriteLoop("    if (sent && c == '\\n')\n      uartputc('\\r');\n    uartputc(c);\n"),
      trial: 2,
    },
  },
};
