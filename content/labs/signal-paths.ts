import { type Stop, type Stops, signalPath } from '#site/instruments/signal-path/index.ts';

const stop = (name: string, en: string, chinese: string, more: Partial<Stop> = {}): Stop => ({
  name,
  says: { en, 'zh-cn': chinese },
  ...more,
});

const devintr = stop(
  'devintr',
  '`devintr` reads `scause` to learn what kind of interrupt this is.',
  '`devintr` 读 `scause`，看这是哪一类中断。',
);
const uartintr = stop(
  'uartintr',
  "`uartintr`, the UART driver's interrupt handler, starts.",
  'UART 驱动的中断处理函数 `uartintr` 开始执行。',
);

/** These are xv6's names, so they fit the book's programs and a course kernel alike. */
const stops: Stops = {
  input: {
    handler: [devintr, uartintr],
    delivery: [
      stop(
        'consoleintr',
        '`consoleintr` is given the byte, to keep in `cons.buf`.',
        '字节交到 `consoleintr` 手里，由它存入 `cons.buf`。',
      ),
      stop(
        'wakeup',
        'The line is complete, so `wakeup` makes its reader runnable.',
        '一行输入结束了，`wakeup` 让等着读它的进程变为可运行。',
        {
          otherwise: {
            en: 'Nobody is woken until the line is complete. Press Enter to see the rest of the path.',
            'zh-cn': '一行没有结束，就不会唤醒任何进程。按回车键可以看到剩下的路。',
          },
        },
      ),
    ],
    process: [
      stop(
        'consoleread',
        '`consoleread` has copied the input out, and `read` returns.',
        '`consoleread` 已把输入复制出去，`read` 返回。',
        { returns: true },
      ),
      stop(
        'consolegetc',
        '`consolegetc` has found the byte, and returns it.',
        '`consolegetc` 取到了这个字节，把它返回。',
        { returns: true },
      ),
    ],
  },
  output: {
    process: [
      stop(
        'consolewrite',
        'A `write` to the console reaches `consolewrite`.',
        '对 console 的 `write` 来到 `consolewrite`。',
      ),
      stop(
        'uartputc',
        '`uartputc` is given one byte, to put in the ring.',
        '`uartputc` 拿到一个字节，要把它放进环形缓冲区。',
      ),
      stop(
        'uartwrite',
        '`uartwrite` is given the bytes, to send one by one.',
        '`uartwrite` 拿到这些字节，要逐个发送。',
      ),
      stop('uartstart', '`uartstart` checks whether the UART has room.', '`uartstart` 查看 UART 是否有空位。'),
    ],
    handler: [
      devintr,
      uartintr,
      stop(
        'uartstart',
        '`uartstart` looks in the ring for more to send.',
        '`uartstart` 查看环形缓冲区里还有没有要发的字节。',
      ),
    ],
  },
  timer: {
    machine: [
      stop(
        'timervec',
        '`timervec` runs in M mode, and touches nothing that the kernel is using.',
        '`timervec` 在 M 模式下运行，不碰内核正在用的任何东西。',
      ),
    ],
    supervisor: [
      devintr,
      stop(
        'clockintr',
        '`clockintr` counts the tick, if this is hart 0.',
        '如果这是 hart 0，`clockintr` 就记下这个 tick。',
      ),
      stop('yield', '`yield` offers the hart to another process.', '`yield` 把 hart 让给别的进程。', {
        otherwise: {
          en: 'No process was running on this hart, so none had to yield. Start a busy one, and follow another tick.',
          'zh-cn': '这个 hart 上没有进程在运行，也就不用让出。启动一个忙碌的进程，再跟踪一个 tick 看看。',
        },
      }),
    ],
  },
};

/** One instrument, opened on each of its three paths. A program lists any one of them. */
export const inputPath = signalPath(stops, 'input');
export const outputPath = signalPath(stops, 'output');
export const timerPath = signalPath(stops, 'timer');
