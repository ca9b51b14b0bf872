import type { TimedEvent } from '#emulator/machine/events.ts';
import { UART_BASE } from '#emulator/machine/map.ts';
import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { uart } from '../instruments.ts';
import { polled } from '../programs.ts';
import { QUICK_WIRE } from './shell.ts';

const COUNTING_MAIN = `int main(void)
{
  uartinit();
  print("ready\\n");
  for (int round = 0;; round++) {
    int c = uartgetc();
    if (c != -1) {
      char report[] = {'[', "0123456789abcdef"[c >> 4 & 15], "0123456789abcdef"[c & 15], ']', 0};
      print(report);
    }
    for (volatile int work = 0; work < 5000; work++)
      ;
    if (round % 16 == 0)
      print(".");
  }
}`;

const getcBody = (replace: string): Answer => [
  { file: 'uart.c', find: '  while (!(UART[LSR] & LSR_RX_READY))\n    ;\n  return UART[RHR];', replace },
];

const [LSR, LSR_RX_READY] = [UART_BASE + 5, 1];
const LESS_THAN_A_ROUND = 5000;
/** Those that a driver might take for something else. */
const SPECIAL = [0x00, 0x04, 0x0a, 0x0d, 0x1b, 0x7f, 0x80, 0xfe, 0xff];
/** Two rounds of work are sampled, and a call with nothing to do may show in very few of the samples. */
const [SAMPLES, STRIDE, MOST_IN_DRIVER] = [600, 100, 6];

/** A look at `LSR` that finds a byte, and is followed by a round of work, has said −1 wrongly. */
function expectNoneLeftWaiting(bench: Bench, accesses: Extract<TimedEvent, { type: 'mmio' }>[]): void {
  const ignored = accesses.find(
    ({ address, value, step }, i) =>
      address === LSR && value & LSR_RX_READY && accesses[i + 1]?.step > step + LESS_THAN_A_ROUND,
  );
  if (!ignored) return;
  bench.fail(
    say('If a byte has arrived, `uartgetc` returns it.', '只要有字节到达，`uartgetc` 就返回它。'),
    say(
      `\`LSR\` was 0x${ignored.value.toString(16)}, with \`LSR_RX_READY\` set, and the byte was left there.`,
      `\`LSR\` 是 0x${ignored.value.toString(16)}，\`LSR_RX_READY\` 已经置位，字节却没有被取走。`,
    ),
    ignored,
  );
}

export const noWaiting: Exercise = {
  id: 'no-waiting',
  size: 'line',
  program: polled,
  edits: [{ file: 'main.c', region: 'main', text: COUNTING_MAIN }],
  regions: [{ file: 'uart.c', region: 'driver' }],
  scenario: [{ pause: 20 }, { type: 'hi', gap: 20 }],
  recordedAt: 12,
  speed: 0.05,
  instruments: [uart],
  ready: 'ready\n',
  title: { en: "Ask, but don't wait", 'zh-cn': '只问，不等' },
  task: {
    en: 'This program has work to do, and prints a dot now and then to show it. Between rounds of work it calls `uartgetc`, and reports any key in hex. But it gets nothing done, because `uartgetc` waits.\n\nMake `uartgetc` return −1 at once when no byte has arrived. Any byte from 0 to 255 is a real one.',
    'zh-cn':
      '这个程序有自己的活要干，每干一阵就输出一个点。每轮之间它调用一次 `uartgetc`，有按键就用十六进制报告出来。可是 `uartgetc` 会一直等下去，活也就干不成。\n\n修改 `uartgetc`：没有字节到达时，立即返回 −1。注意 0 到 255 的每个值都是合法的字节。',
  },
  trials: [
    {
      title: { en: 'The work goes on while nobody types', 'zh-cn': '没人敲键盘时，工作照常进行' },
      run: (bench) => bench.expectOutput('..', say('Dots, and no keys:', '只有点，没有按键：'), 15),
    },
    {
      title: { en: 'Each byte is reported once, whatever its value', 'zh-cn': '不论取值，每个字节都恰好报告一次' },
      once: true,
      run(bench) {
        const reports = (): string => bench.output.replaceAll('.', '');
        bench.paste(Uint8Array.of(0x61, 0x00, 0xff, 0x62));
        const accesses = bench.collect('mmio');
        bench.pause(10);
        expectNoneLeftWaiting(bench, accesses);
        if (reports() === '[61][00][ff][62]') return;
        const lost = reports().includes('[00]') ? '\xff' : '\0';
        bench.fail(
          say('Four bytes arrive, and the program reports:', '四个字节到达，程序报告：', '[61][00][ff][62]'),
          say('It reported:', '它报告的是：', reports()),
          bench.whenRead(lost),
        );
      },
    },
    {
      title: { en: 'A burst of any bytes comes through in order', 'zh-cn': '一连串任意字节都按顺序送达' },
      settings: QUICK_WIRE,
      run(bench) {
        const { dice } = bench;
        const others = Array.from({ length: 12 }, () => dice.between(0, 255));
        const bytes = dice.shuffled([...SPECIAL, ...others]).flatMap((byte, i) => (i % 5 ? [byte] : [byte, byte]));
        const due = bytes.map((byte) => `[${byte.toString(16).padStart(2, '0')}]`);
        const reports = (): string[] => bench.output.match(/\[..\]/g) ?? [];
        const reads = bench.collect('uart-read');
        bench.paste(Uint8Array.from(bytes));
        bench.until(() => reports().length >= due.length, 20);
        bench.pause(1);
        if (reports().join() === due.join()) return;
        bench.fail(
          say('These bytes arrive, and the program reports:', '这些字节到达，程序报告：', due.join('')),
          say('It reported:', '它报告的是：', reports().join('')),
          reads[due.findIndex((report, i) => report !== reports()[i])],
        );
      },
    },
    {
      title: {
        en: 'With no byte, it returns at once and leaves `RHR` alone',
        'zh-cn': '没有字节时立即返回，也不去读 `RHR`',
      },
      once: true,
      run(bench) {
        const { run } = bench;
        const accesses = bench.collect('mmio');
        bench.expectOutput('.');
        for (let sample = 0, inDriver = 0; sample < SAMPLES; sample++) {
          run.advance({ steps: run.machine.steps + STRIDE });
          const { file, function: name } = run.code.locate(run.machine.harts[0]);
          if (file !== 'uart.c' || name === 'uartputc' || ++inDriver <= MOST_IN_DRIVER) continue;
          bench.fail(
            say('`uartgetc` asks once, and returns.', '`uartgetc` 只问一次就返回。'),
            say(
              'It stayed for hundreds of instructions. A short wait is still a wait.',
              '它执行了几百条指令还没返回。等一小会儿也是等。',
            ),
            bench.moment,
          );
        }
        const blind = accesses.find(({ address, write }) => address === UART_BASE && !write);
        if (!blind) return;
        bench.fail(
          say('`RHR` is read only when `LSR` says that it holds a byte.', '只有 `LSR` 表明有字节时，才去读 `RHR`。'),
          say(
            'It was read with none there. A byte that arrived just after the look at `LSR` would be taken and thrown away.',
            '没有字节时也读了它。如果某个字节恰好在查看 `LSR` 之后到达，就会被取走并丢掉。',
          ),
          blind,
        );
      },
    },
  ],
  hints: [
    {
      en: 'Only `LSR` knows whether a byte has arrived. `RHR` gives some value either way.',
      'zh-cn': '有没有字节到达，只有 `LSR` 知道。`RHR` 不管有没有都会给出一个值。',
    },
    { en: 'The question is right. Ask it once.', 'zh-cn': '判断的条件不用改，只判断一次就好。' },
  ],
  solution: getcBody('  if (!(UART[LSR] & LSR_RX_READY))\n    return -1;\n  return UART[RHR];'),
  explanation: {
    en: 'The result is an `int` so that there is a value left over to mean "nothing". This is the `uartgetc` that xv6 has: its interrupt handler calls it until it says −1, and a handler must never wait.',
    'zh-cn':
      '返回类型是 `int`，这样才多出一个值来表示“没有”。xv6 的 `uartgetc` 正是这样：中断处理函数反复调用它，直到它返回 −1，而处理函数是绝不能等待的。',
  },
  alsoRight: {
    'with one way out': getcBody(
      '  int c = -1;\n  if ((UART[LSR] & LSR_RX_READY) == LSR_RX_READY)\n    c = UART[RHR] & 0xff;\n  return c;',
    ),
    'as one expression': getcBody('  return UART[LSR] & 1 ? UART[RHR] : -1;'),
  },
  wrong: {
    'takes 0 in RHR for no byte': { answer: getcBody('  int c = UART[RHR];\n  return c ? c : -1;'), trial: 1 },
    'never asks': { answer: getcBody('  return UART[RHR];'), trial: 0 },
    'keeps only the last of a burst': {
      answer: getcBody('  int c = -1;\n  while (UART[LSR] & 1)\n    c = UART[RHR];\n  return c;'),
      trial: 1,
    },
    'wants every other bit just so': { answer: getcBody('  return UART[LSR] == 0x61 ? UART[RHR] : -1;'), trial: 1 },
    'waits a little': {
      answer: getcBody(
        '  for (int i = 0; i < 200; i++)\n    if (UART[LSR] & 1)\n      return UART[RHR];\n  return -1;',
      ),
      trial: 3,
    },
    'reads both, and then decides': {
      answer: getcBody('  int ready = UART[LSR] & 1, c = UART[RHR];\n  return ready ? c : -1;'),
      trial: 3,
    },
  },
};
