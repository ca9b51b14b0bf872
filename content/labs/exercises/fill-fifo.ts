import { UART_BASE, UART_IRQ } from '#emulator/machine/map.ts';
import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { counters, uart } from '../instruments.ts';
import { addRecite, expectRecital, randomWords } from './recite.ts';
import { ALPHABET, expectCommand, expectPowerOff, onKernel, PROMPT } from './shell.ts';

const LINES = 12;
const FLOOD = `yes ${ALPHABET} ${LINES}`;
const LSR = UART_BASE + 5;
/** While the ring first fills and last empties, an interrupt may find less to do. */
const RAGGED_ENDS = 4;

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
const WAKE = 'wakeup(&uart_tx_r); // a writer may be waiting for those slots';
const burst = (size: number, wake = WAKE): Answer =>
  startWith(`  if (!(ReadReg(LSR) & LSR_TX_IDLE))
    return; // busy: its next interrupt brings us back

  // The FIFO is empty, so it has room for this many.
  for (int room = ${size}; room > 0 && uart_tx_r != uart_tx_w; room--)
    ${SEND}
  ${wake}`);

function expectFewInterrupts(bench: Bench): void {
  bench.enter(FLOOD);
  const [claims, accesses] = [bench.collect('plic-claim'), bench.collect('mmio')];
  bench.waitFor(PROMPT);
  const stores = accesses.filter(({ address, write }) => address === UART_BASE && write);
  const looks = accesses.filter(({ address }) => address === LSR);
  const taken = claims.filter(({ irq }) => irq === UART_IRQ);
  if (looks.length > 4 * (stores.length + taken.length)) {
    bench.fail(
      say('When the UART is busy, `uartstart` returns.', 'UART 正忙时，`uartstart` 直接返回。'),
      say(
        `\`LSR\` was read ${looks.length} times for ${stores.length} bytes. Something waits for it.`,
        `发送 ${stores.length} 个字节，却读了 ${looks.length} 次 \`LSR\`，有代码在原地等它。`,
      ),
      looks[looks.length >> 1],
    );
  }
  const steady = taken.slice(RAGGED_ENDS, -RAGGED_ENDS);
  const interrupts = steady.length - 1;
  const bytes = stores.filter(({ step }) => step > steady[0]?.step && step < steady[interrupts].step).length;
  if (bytes >= 8 * interrupts) return;
  bench.fail(
    say('In a long output, each interrupt sends eight bytes or more.', '大段输出时，每次中断至少发送 8 个字节。'),
    say(`${interrupts} interrupts sent ${bytes} bytes.`, `${interrupts} 次中断只发送了 ${bytes} 个字节。`),
    steady[0],
  );
}

export const fillFifo: Exercise = {
  ...onKernel,
  id: 'fill-fifo',
  size: 'short',
  edits: [addRecite],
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
      run: expectFewInterrupts,
    },
    {
      title: { en: 'Writes of any length and any bytes come out whole', 'zh-cn': '任意长度、任意内容的写都完整输出' },
      settings: { harts: 1 },
      run(bench) {
        for (const words of [['c'], ['jf'], randomWords(bench, 4)]) expectRecital(bench, words);
      },
    },
    {
      title: { en: 'Whoever waits for the last few bytes is woken', 'zh-cn': '等待最后几个字节的进程也会被唤醒' },
      run: (bench) => expectPowerOff(bench, `echo ${ALPHABET.slice(0, 19 + ((bench.settings.seed ?? 0) % 3) * 3)}`, 60),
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
      '线路并没有变快，处理器被打扰的次数却少得多了。FIFO 里最后一个字节开始发送时中断就会到来，所以处理函数仍有一个字符的时间把它重新填满。\n\n自己计数的前提是其间没有别人写 `THR`。另一个 hart 上的 `uartputc_sync` 不加锁，就有可能插进来。实用的驱动需要堵上这个缺口。',
  },
  alsoRight: {
    'eight at a time': burst(8),
    'wakes writers only when the ring is empty': burst(16, `if (uart_tx_r == uart_tx_w)\n    ${WAKE}`),
  },
  wrong: {
    'empties the whole ring': { answer: burst(32), trial: 1 },
    polls: {
      answer: startWith(`  while (uart_tx_r != uart_tx_w)\n    if (ReadReg(LSR) & LSR_TX_IDLE)\n      ${SEND}`),
      trial: 0,
    },
    'seven at a time': { answer: burst(7), trial: 2 },
    'waits for the wire to be quiet': {
      answer: burst(16, `while (uart_tx_r == uart_tx_w && !(ReadReg(LSR) & LSR_TX_EMPTY))\n    ;\n  ${WAKE}`),
      trial: 0,
    },
    'wakes nobody after a short batch': {
      answer: startWith(`  if (!(ReadReg(LSR) & LSR_TX_IDLE))
    return;
  for (int room = 16; room > 0; room--) {
    if (uart_tx_r == uart_tx_w)
      return;
    ${SEND}
  }
  ${WAKE}`),
      trial: 4,
    },
  },
};
