import { type PathName, type Stop, type Stops, signalPath } from '#site/instruments/signal-path/index.ts';

const stop = (name: string, en: string, chinese: string): Stop => ({ name, says: { en, 'zh-cn': chinese } });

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
    handler: [
      devintr,
      uartintr,
      stop(
        'consoleintr',
        '`consoleintr` is given the byte, to echo and to keep in `cons.buf`.',
        '字节交到 `consoleintr` 手里，由它回显并存入 `cons.buf`。',
      ),
      stop(
        'wakeup',
        'The line is complete, so `wakeup` makes its reader runnable.',
        '一行输入结束了，`wakeup` 让等着读它的进程变为可运行。',
      ),
    ],
    process: [
      {
        ...stop(
          'consoleread',
          '`consoleread` has copied the input out, and `read` returns.',
          '`consoleread` 已把输入复制出去，`read` 返回。',
        ),
        returns: true,
      },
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
      stop('uartstart', '`uartstart` looks whether the UART has room.', '`uartstart` 查看 UART 是否有空位。'),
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
      stop('clockintr', '`clockintr` counts the tick.', '`clockintr` 记下这一个 tick。'),
      stop('yield', '`yield` gives the hart to another process.', '`yield` 把 hart 让给别的进程。'),
    ],
  },
};

const opening = (path: PathName): ReturnType<typeof signalPath> => signalPath(stops, path);

/** One instrument, opened on each of its three paths. A program lists any one of them. */
export const inputPath = opening('input');
export const outputPath = opening('output');
export const timerPath = opening('timer');
