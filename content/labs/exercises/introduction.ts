import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { uart } from '../instruments.ts';
import { interrupts, outputRing, polled } from '../programs.ts';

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

const noWaiting: Exercise = {
  id: 'no-waiting',
  size: 'line',
  program: polled,
  edits: [{ file: 'main.c', region: 'main', text: COUNTING_MAIN }],
  regions: [{ file: 'uart.c', region: 'driver' }],
  scenario: [{ pause: 20 }, { type: 'hi', gap: 20 }],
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
      run(bench) {
        const reports = (): string => bench.output.replaceAll('.', '');
        bench.paste(Uint8Array.of(0x61, 0x00, 0xff, 0x62));
        bench.pause(10);
        if (reports() === '[61][00][ff][62]') return;
        const lost = reports().includes('[00]') ? '\xff' : '\0';
        bench.fail(
          say('Four bytes arrive, and the program reports:', '四个字节到达，程序报告：', '[61][00][ff][62]'),
          say('It reported:', '它报告的是：', reports()),
          bench.whenRead(lost),
        );
      },
    },
  ],
  hints: [
    {
      en: 'Only `LSR` knows whether a byte has arrived. `RHR` gives some value either way.',
      'zh-cn': '有没有字节到达，只有 `LSR` 知道。`RHR` 不管有没有都会给出一个值。',
    },
    { en: 'The question is right. Ask it once.', 'zh-cn': '问的问题没有错，只问一次就好。' },
  ],
  solution: getcBody('  if (!(UART[LSR] & LSR_RX_READY))\n    return -1;\n  return UART[RHR];'),
  explanation: {
    en: 'The result is an `int` so that there is a value left over to mean "nothing". This is the `uartgetc` that xv6 has: its interrupt handler calls it until it says −1, and a handler must never wait.',
    'zh-cn':
      '返回类型是 `int`，这样才多出一个值来表示“没有”。xv6 的 `uartgetc` 正是这样：中断处理函数反复调用它，直到它返回 −1，而处理函数是绝不能等待的。',
  },
  alsoRight: { 'as one expression': getcBody('  return UART[LSR] & 1 ? UART[RHR] : -1;') },
  wrong: {
    'takes 0 in RHR for no byte': { answer: getcBody('  int c = UART[RHR];\n  return c ? c : -1;'), trial: 1 },
    'never asks': { answer: getcBody('  return UART[RHR];'), trial: 0 },
  },
};

const [CTRL_S, CTRL_Q] = ['\x13', '\x11'];
const GREETING =
  'Hello from a driver that never waits for the wire.\nEach byte leaves when the UART asks for it.\nType something: ';

const RECEIVE = '  while (ReadReg(LSR) & LSR_RX_READY)\n    consoleintr(ReadReg(RHR));';
const declareHeld = { file: 'uart.c', find: '// Queues one byte.', replace: 'static int held;\n\n// Queues one byte.' };
const watchKeys = {
  file: 'uart.c',
  find: RECEIVE,
  replace: `  while (ReadReg(LSR) & LSR_RX_READY) {
    int c = ReadReg(RHR);
    if (c == 0x13 || c == 0x11)
      held = c == 0x13;
    else
      consoleintr(c);
  }`,
};

const holdOutput: Exercise = {
  id: 'hold-output',
  size: 'short',
  program: interrupts,
  regions: [{ file: 'uart.c', region: 'driver' }],
  scenario: [{ pause: 6 }, { paste: CTRL_S }, { pause: 15 }, { paste: CTRL_Q }],
  speed: 0.01,
  instruments: [outputRing],
  title: { en: 'Ctrl-S and Ctrl-Q', 'zh-cn': 'Ctrl-S 与 Ctrl-Q' },
  task: {
    en: 'A terminal that cannot keep up sends Ctrl-S (0x13), which means "stop sending", and later Ctrl-Q (0x11), "go on". Teach the driver to obey. No output may be lost, the program must see neither key, and it must still get any others that are typed in between.\n\nRun presses both keys for you, part of the way through the greeting.',
    'zh-cn':
      '终端来不及显示时会发出 Ctrl-S（0x13），意思是“先别发了”，稍后再发 Ctrl-Q（0x11），意思是“继续”。让驱动听从这两个信号。输出一个字节也不能丢；这两个键不能交给程序，但其间敲的其他键，程序仍然要收到。\n\n点“运行”后，问候语输出到一半时会替你按下这两个键。',
  },
  trials: [
    {
      title: { en: 'The greeting stops, and then goes on whole', 'zh-cn': '问候语先停住，再完整地继续' },
      run(bench) {
        bench.expectOutput('Hello from');
        bench.type(CTRL_S, 1.5);
        const before = bench.output;
        bench.pause(10);
        if (bench.output !== before) {
          bench.fail(
            say('Soon after Ctrl-S, the wire is quiet.', '按下 Ctrl-S 后，线路很快安静下来。'),
            say('The UART went on to send:', 'UART 又发出了：', bench.output.slice(before.length)),
            bench.whenRead(CTRL_S),
          );
        }
        bench.type(`${CTRL_Q}!`);
        bench.expectOutput(
          `${GREETING.slice('Hello from'.length)}!`,
          say('After Ctrl-Q come the rest, and the echo of `!`:', '按下 Ctrl-Q 后，输出剩余部分以及 `!` 的回显：'),
        );
      },
    },
    {
      title: { en: 'Keys typed in between are echoed afterwards', 'zh-cn': '暂停期间敲的键，恢复后才回显' },
      run(bench) {
        bench.expectOutput(GREETING);
        bench.type(`${CTRL_S}ab${CTRL_S}c`);
        bench.pause(2);
        if (bench.output) {
          const expected = say('Nothing is sent until Ctrl-Q.', '按下 Ctrl-Q 之前，什么也不发送。');
          bench.fail(expected, bench.quoting(say('The UART sent:', 'UART 发出了：')), bench.whenSent(bench.output));
        }
        bench.type(`${CTRL_Q}${CTRL_Q}d`);
        bench.expectOutput('abcd', say('The program echoes the other keys:', '程序回显其余的按键：'));
      },
    },
  ],
  hints: [
    {
      en: 'The handler sees each key first. It cannot wait there for Ctrl-Q, but it can leave a note in a variable.',
      'zh-cn': '每个按键都先经过中断处理函数。它不能停在那里等 Ctrl-Q，但可以用一个变量留个记号。',
    },
    {
      en: 'Both halves send bytes, and both do it through one function. That is the place to look at the note.',
      'zh-cn': '上下两半都会发送字节，而且都通过同一个函数。就在那个函数里检查记号。',
    },
  ],
  solution: [
    declareHeld,
    {
      file: 'uart.c',
      find: '  while (uart_tx_r != uart_tx_w) {',
      replace: '  while (!held && uart_tx_r != uart_tx_w) {',
    },
    watchKeys,
  ],
  explanation: {
    en: 'Nobody has to tell the program to stop. The ring fills, and `uartputc` waits as it always has. Starting again is the delicate part: an idle UART will not interrupt to ask for more, so someone must call `uartstart`. Here Ctrl-Q is itself an interrupt, and the handler ends with that call.',
    'zh-cn':
      '没有人需要通知程序停下：环形缓冲区一满，`uartputc` 自然就会等待。要留神的是恢复：空闲的 UART 不会再发中断来要数据，必须有人调用 `uartstart`。好在 Ctrl-Q 本身就是一次中断，而处理函数的最后一步正是这个调用。',
  },
  wrong: {
    'stops only the bottom half': {
      answer: [
        declareHeld,
        watchKeys,
        { file: 'uart.c', find: '\n\n  uartstart();\n}', replace: '\n\n  if (!held)\n    uartstart();\n}' },
      ],
      trial: 1,
    },
    'drops what is written meanwhile': {
      answer: [
        declareHeld,
        watchKeys,
        { file: 'uart.c', find: '    WriteReg(THR, c);', replace: '    if (!held)\n      WriteReg(THR, c);' },
      ],
      trial: 0,
    },
  },
};

export const exercises = [noWaiting, holdOutput];
