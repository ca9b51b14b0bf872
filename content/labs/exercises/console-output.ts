import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { counters, uart } from '../instruments.ts';
import { outputRing } from '../programs.ts';
import { ALPHABET, expectCommand, onKernel, PROMPT } from './shell.ts';

const COUNTED = `// counted: writes two lines at once, and says what write gave.

#include "user.h"

int main(void)
{
  printf("<%d>", write(1, "one\\ntwo\\n", 8));
  return 0;
}
`;

const inWriteLoop = (replace: string): Answer => [{ file: 'console.c', find: '    uartputc(c);\n', replace }];

const crlf: Exercise = {
  ...onKernel,
  id: 'crlf',
  size: 'line',
  edits: [{ file: 'user/counted.c', text: COUNTED }],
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
      '这个改动应当放在懂得“行”的 `console.c` 里，而不是 `uart.c` 里，因为 UART 传的未必总是文本。Unix 把这个功能叫作 `ONLCR`。回显和内核的 `printf` 走的是另一条路 `consputc`，那里也需要同样的处理。',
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
  },
};

const LINES = 12;
const BYTES = LINES * (ALPHABET.length + 1);
const FLOOD = `yes ${ALPHABET} ${LINES}`;
const MOST_INTERRUPTS = Math.floor(BYTES / 8);

const expectFlood = (bench: Bench): void => expectCommand(bench, FLOOD, `${ALPHABET}\n`.repeat(LINES));

const startWith = (replace: string): Answer => [
  {
    file: 'uart.c',
    find: `  while (uart_tx_r != uart_tx_w) {
    if (!(ReadReg(LSR) & LSR_TX_IDLE))
      return; // busy: its next interrupt brings us back

    int c = uart_tx_buf[uart_tx_r++ % UART_TX_BUF_SIZE];
    wakeup(&uart_tx_r); // a writer may be waiting for that slot
    WriteReg(THR, c);
  }`,
    replace,
  },
];
const SEND = 'WriteReg(THR, uart_tx_buf[uart_tx_r++ % UART_TX_BUF_SIZE]);';
const burst = (size: number): Answer =>
  startWith(`  if (!(ReadReg(LSR) & LSR_TX_IDLE))
    return; // busy: its next interrupt brings us back

  // The FIFO is empty, so it has room for this many.
  for (int room = ${size}; room > 0 && uart_tx_r != uart_tx_w; room--)
    ${SEND}
  wakeup(&uart_tx_r); // a writer may be waiting for those slots`);

const fillFifo: Exercise = {
  ...onKernel,
  id: 'fill-fifo',
  size: 'short',
  regions: [{ file: 'uart.c', region: 'uartstart' }],
  scenario: [{ wait: PROMPT }, { type: FLOOD, gap: 10 }, { slowMotion: true }, { paste: '\r' }],
  speed: 0.01,
  instruments: [uart, counters],
  title: { en: 'Fill the FIFO', 'zh-cn': '把 FIFO 填满' },
  task: {
    en: 'The UART has a FIFO for 16 bytes of output, and yet this driver takes an interrupt for every byte. Rewrite `uartstart` so that a long output needs at most one interrupt for every eight bytes. Lose nothing, and do not wait for the UART.',
    'zh-cn':
      'UART 的发送 FIFO 能放 16 个字节，这个驱动却每发一个字节就要处理一次中断。重写 `uartstart`，使大段输出平均每 8 个字节最多一次中断。不能丢字节，也不能原地等待 UART。',
  },
  trials: [
    {
      title: { en: 'The hart rests while the wire works', 'zh-cn': '线路忙碌时，hart 在休息' },
      run(bench) {
        bench.enter(FLOOD);
        bench.pause(4);
        bench.expectRest(8, say('Between interrupts there is nothing to do.', '两次中断之间，没有任何事要做。'));
      },
    },
    { title: { en: 'Every byte comes out, in order', 'zh-cn': '每个字节都按顺序输出' }, run: expectFlood },
    {
      title: { en: 'One interrupt serves eight bytes or more', 'zh-cn': '一次中断至少发送 8 个字节' },
      run(bench) {
        bench.enter(FLOOD);
        const claims = bench.collect('plic-claim');
        bench.waitFor(PROMPT);
        const taken = claims.filter(({ irq }) => irq === 10);
        if (taken.length <= MOST_INTERRUPTS) return;
        bench.fail(
          say(
            `${BYTES} bytes take at most ${MOST_INTERRUPTS} interrupts.`,
            `输出 ${BYTES} 个字节，最多 ${MOST_INTERRUPTS} 次中断。`,
          ),
          say(`They took ${taken.length}.`, `实际发生了 ${taken.length} 次。`),
          taken[MOST_INTERRUPTS],
        );
      },
    },
  ],
  hints: [
    {
      en: '`LSR_TX_IDLE` does not mean that the FIFO has room. It means that the FIFO is empty, so it clears after the first store.',
      'zh-cn': '`LSR_TX_IDLE` 的含义不是“FIFO 有空位”，而是“FIFO 全空”，所以写入第一个字节后它就清零了。',
    },
    {
      en: 'No register says how full the FIFO is. Look at `LSR` once, and then keep count yourself.',
      'zh-cn': '没有哪个寄存器能告诉你 FIFO 里有多少字节。只看一次 `LSR`，然后自己计数。',
    },
  ],
  solution: burst(16),
  explanation: {
    en: 'The wire is no faster, but the processor is disturbed far less. The interrupt comes as the last byte of the FIFO starts on its way, so the handler still has one character time to refill it.\n\nThe count is right only if nobody else stores to `THR` meanwhile. `uartputc_sync` on another hart could, since it takes no lock. A driver for real use would close that gap.',
    'zh-cn':
      '线路并没有变快，处理器被打扰的次数却少得多了。FIFO 里最后一个字节开始发送时中断就会到来，所以处理函数仍有一个字符的时间去补货。\n\n自己计数的前提是其间没有别人写 `THR`。另一个 hart 上的 `uartputc_sync` 不加锁，就有可能插进来。实用的驱动需要堵上这个缺口。',
  },
  alsoRight: { 'a cautious twelve': burst(12) },
  wrong: {
    'empties the whole ring': { answer: burst(32), trial: 1 },
    polls: {
      answer: startWith(`  while (uart_tx_r != uart_tx_w)\n    if (ReadReg(LSR) & LSR_TX_IDLE)\n      ${SEND}`),
      trial: 0,
    },
  },
};

export const exercises = [crlf, fillFifo];
