import assert from 'node:assert/strict';
import type { Edit } from '#site/labs/edits.ts';
import type { Experiment, Measure } from '#site/labs/experiment.ts';
import { type Call, millisecondsBetween, type Outcome } from '#site/labs/outcome.ts';
import { counters, processes, uart } from '../instruments.ts';
import { claims, onTheWire, UART_IRQ } from '../measures.ts';
import { kernel, outputRing } from '../programs.ts';
import { command } from '../scenarios.ts';
import { printTwoLines, TRANSCRIPT, TWO_LINES } from './listings.ts';

const SHORT = 'short enough to fit';
const echoShort = { program: kernel, scenario: command(`echo ${SHORT}`), speed: 0.005, milliseconds: 38 };

const writerSleeps = (outcome: Outcome): Call[] => outcome.calls('sleep').filter(({ caller }) => caller === 'uartputc');
const sleeps = (outcome: Outcome): number => writerSleeps(outcome).length;
const wireTime = (outcome: Outcome, text: string): number => millisecondsBetween(...onTheWire(outcome, text));
const near = (a: number, b: number): boolean => Math.abs(a / b - 1) < 0.03;

/** From the first byte that `echo` writes until it exits. */
function echoTime(outcome: Outcome): number {
  const enter = outcome.events('uart-read').at(-1)?.time ?? Infinity;
  const write = outcome.calls('consolewrite').find(({ time }) => time > enter);
  assert.ok(write);
  return millisecondsBetween(write, outcome.calls('exit')[0]);
}

function interruptsFor(outcome: Outcome, text: string): number {
  const [first, last] = onTheWire(outcome, text);
  return claims(outcome, UART_IRQ).filter(({ time }) => time >= first.time && time <= last.time).length;
}

const timeToSend = (text: string): Measure => ({
  label: { en: 'The text takes', 'zh-cn': '发完文字用了' },
  unit: 'ms',
  of: (run) => wireTime(run, text),
});
const timeToExit: Measure = { label: { en: '`echo` takes', 'zh-cn': '`echo` 用了' }, unit: 'ms', of: echoTime };

const THR = 0x1000_0000;

const RINGLESS_PUTC = `int uart_tx_busy; // the UART has a byte, and has not asked for another

// Sends one byte. It sleeps if the UART is busy, so only a process may call
// it, never an interrupt handler.
void uartputc(int c)
{
  acquire(&uart_tx_lock);
  while (uart_tx_busy)
    sleep(&uart_tx_busy, &uart_tx_lock);

  uart_tx_busy = 1;
  WriteReg(THR, c);
  release(&uart_tx_lock);
}`;

const RINGLESS_START = `// Lets a writer go on, if the UART has room.
// The caller holds uart_tx_lock.
void uartstart(void)
{
  if (ReadReg(LSR) & LSR_TX_IDLE) {
    uart_tx_busy = 0;
    wakeup(&uart_tx_busy);
  }
}`;

const skipLsr: Edit = {
  file: 'uart.c',
  find: '    if (!(ReadReg(LSR) & LSR_TX_IDLE))\n      return; // busy: its next interrupt brings us back\n\n',
  replace: '',
};

export const ringExperiments: Experiment[] = [
  {
    ...printTwoLines,
    id: 'full-ring',
    instruments: [outputRing, processes],
    changes: [
      {
        label: { en: 'Wake the writer only when the ring is half empty', 'zh-cn': '缓冲区空出一半时才唤醒写进程' },
        edits: [
          {
            file: 'uart.c',
            find: '    wakeup(&uart_tx_r); // a writer may be waiting for that slot',
            replace: '    if (uart_tx_w - uart_tx_r <= UART_TX_BUF_SIZE / 2)\n      wakeup(&uart_tx_r);',
          },
        ],
      },
    ],
    recordedAt: 33.1,
    measures: [
      { label: { en: 'Times that `uartputc` sleeps', 'zh-cn': '`uartputc` 睡眠的次数' }, of: sleeps },
      timeToSend(TWO_LINES),
    ],
    landmarks: [
      {
        label: {
          en: 'The ring is full, and `head` is about to sleep for the first time.',
          'zh-cn': '缓冲区满了，`head` 即将第一次睡眠。',
        },
        of: (run) => writerSleeps(run)[0],
      },
    ],
    title: { en: 'Fill the ring', 'zh-cn': '把缓冲区写满' },
    question: {
      en: '`head` writes {bytes} bytes through a ring of 32. With the driver as it is, about how often does it go to sleep?',
      'zh-cn': '`head` 要通过 32 字节的缓冲区写出 {bytes} 个字节。驱动不作改动的话，它大约要睡眠多少次？',
    },
    choices: [
      { en: 'Never', 'zh-cn': '一次也不用' },
      { en: 'Two or three times, once for each ringful', 'zh-cn': '两三次，每写满一轮睡一次' },
      { en: 'Once for every byte after the ring fills', 'zh-cn': '写满之后，每个字节睡一次', right: true },
    ],
    explanation: {
      en: 'As it is, `uartputc` sleeps {before} times. Each interrupt frees one place and wakes the writer, which fills that place, finds the ring full and sleeps again. The ring stays full, and the process is tied to the speed of the wire after all.\n\nWith the change it sleeps {after} times, and the text comes out just as fast. The ring now drains and refills in waves. Larger kernels do this, and call the threshold a low-water mark.',
      'zh-cn':
        '不作改动时，`uartputc` 睡眠了 {before} 次。每次中断腾出一个位置并唤醒进程；进程填上这个位置，发现又满了，只好再睡。缓冲区始终是满的，进程到底还是被线路的速度拴住了。\n\n改动之后只睡眠 {after} 次，输出却一点没变慢，缓冲区像潮水一样一涨一落。大型内核就是这么做的，这个阈值叫低水位（low-water mark）。',
    },
    figures: (before, after) => ({ bytes: TWO_LINES.length, before: sleeps(before), after: sleeps(after) }),
    expect(before, after) {
      assert.ok(Math.abs(sleeps(before) - (TWO_LINES.length - 32)) <= 4);
      assert.ok(sleeps(after) <= 6);
      assert.ok(near(wireTime(before, TWO_LINES), wireTime(after, TWO_LINES)));
    },
  },
  {
    ...echoShort,
    id: 'ring-of-one',
    instruments: [outputRing, processes],
    changes: [
      {
        label: { en: 'Make the ring one byte long', 'zh-cn': '把缓冲区缩到一个字节' },
        edits: [{ file: 'uart.c', find: 'UART_TX_BUF_SIZE 32', replace: 'UART_TX_BUF_SIZE 1' }],
      },
    ],
    recordedAt: (run) => onTheWire(run, 'short en')[1],
    measures: [timeToSend(SHORT), timeToExit],
    landmarks: [
      {
        label: {
          en: 'Half of the line has gone out. Is `echo` still among the processes?',
          'zh-cn': '这一行发出了一半。进程列表里还有 `echo` 吗？',
        },
        of: (run) => onTheWire(run, 'short enou')[1],
      },
    ],
    title: { en: 'A ring of one', 'zh-cn': '只有一格的缓冲区' },
    question: {
      en: '`echo` prints a line that fits in the ring. What gets slower when it no longer does?',
      'zh-cn': '`echo` 输出的这一行本来装得进缓冲区。装不下之后，变慢的是什么？',
    },
    choices: [
      { en: 'The text on the screen', 'zh-cn': '屏幕上的文字' },
      { en: '`echo` itself', 'zh-cn': '`echo` 这个进程', right: true },
      { en: 'Both', 'zh-cn': '两者都变慢' },
    ],
    explanation: {
      en: 'The text takes {wire} ms either way. But with 32 places, `echo` has exited {quick} ms after its first `write`, while most of its line is still in the ring. With one place it needs {slow} ms, and you can see it in the list of processes, asleep on `&uart_tx_r`.\n\nA buffer does not make a device faster. It lets the program get on with something else.',
      'zh-cn':
        '文字在两种情况下都要 {wire} ms 才能发完。但有 32 格时，`echo` 从第一次 `write` 到退出只用了 {quick} ms，那时它的输出大半还在缓冲区里；只有一格时则要 {slow} ms，在进程列表里能看到它睡在 `&uart_tx_r` 上。\n\n缓冲区不会让设备变快，它只是让程序能抽身去做别的事。',
    },
    figures: (wide, one) => ({ wire: wireTime(wide, SHORT), quick: echoTime(wide), slow: echoTime(one) }),
    expect(wide, one) {
      assert.ok(near(wireTime(wide, SHORT), wireTime(one, SHORT)));
      assert.ok(echoTime(wide) < wireTime(wide, SHORT) / 4);
      assert.ok(echoTime(one) > wireTime(one, SHORT) * 0.75);
    },
  },
  {
    id: 'baud-rate',
    program: kernel,
    scenario: [{ wait: '$ ' }, { type: 'head 2 < README\r', gap: 2.5 }],
    speed: 0.1,
    milliseconds: 350,
    instruments: [counters],
    changes: [
      {
        label: { en: 'Slow the wire to 4,800 bits a second', 'zh-cn': '把线路降到每秒 4,800 位' },
        edits: [
          {
            file: 'uart.c',
            find: '3 // 115,200 / 3 = 38,400 bits a second',
            replace: '24 // 115,200 / 24 = 4,800 bits a second',
          },
        ],
      },
    ],
    measures: [
      timeToSend(TWO_LINES),
      { label: { en: 'Interrupts meanwhile', 'zh-cn': '其间的中断次数' }, of: (run) => interruptsFor(run, TWO_LINES) },
    ],
    title: { en: 'Change the baud rate', 'zh-cn': '改变波特率' },
    question: {
      en: 'The wire becomes eight times slower, and nothing else in the driver changes. What happens to the number of interrupts from the UART?',
      'zh-cn': '线路的速率降到原来的八分之一，驱动的其余部分原封不动。UART 的中断次数会怎样变化？',
    },
    choices: [
      { en: 'It stays about the same', 'zh-cn': '基本不变', right: true },
      { en: 'It grows eightfold', 'zh-cn': '变成八倍' },
      { en: 'It falls, because bytes are lost', 'zh-cn': '变少，因为有字节丢失' },
    ],
    explanation: {
      en: 'The two lines take {slow} ms instead of {quick} ms, and every byte arrives. They cost {quickInterrupts} interrupts before, and {slowInterrupts} now: one a byte, however long a byte takes.\n\nThe driver has no delay in it, and no idea of the speed. It sends when the UART says so, which makes it right at any speed.',
      'zh-cn':
        '这两行字从 {quick} ms 变成了 {slow} ms，一个字节也没丢。中断原来是 {quickInterrupts} 次，现在是 {slowInterrupts} 次：不管一个字节要发多久，都是每字节一次。\n\n驱动里没有任何延时，它也不知道线路有多快。UART 说可以发它才发，所以在什么速度下都是对的。',
    },
    figures: (quick, slow) => ({
      quick: wireTime(quick, TWO_LINES),
      slow: wireTime(slow, TWO_LINES),
      quickInterrupts: interruptsFor(quick, TWO_LINES),
      slowInterrupts: interruptsFor(slow, TWO_LINES),
    }),
    expect(quick, slow) {
      assert.equal(slow.output, TRANSCRIPT);
      assert.ok(near(wireTime(slow, TWO_LINES), 8 * wireTime(quick, TWO_LINES)));
      for (const run of [quick, slow]) assert.ok(near(interruptsFor(run, TWO_LINES), TWO_LINES.length));
    },
  },
  {
    ...printTwoLines,
    id: 'skip-lsr',
    instruments: [uart],
    changes: [
      { label: { en: "Don't look at `LSR`", 'zh-cn': '不检查 `LSR`' }, edits: [skipLsr] },
      {
        label: { en: "The same, on QEMU's UART", 'zh-cn': '同样的改动，换成 QEMU 的 UART' },
        edits: [skipLsr],
        settings: { uart: 'instant' },
      },
    ],
    measures: [
      { label: { en: 'Bytes lost', 'zh-cn': '丢失的字节' }, of: (run) => run.events('uart-overwrite').length },
    ],
    landmarks: [
      {
        label: {
          en: 'The FIFO is full, and the byte just stored in `THR` is lost.',
          'zh-cn': 'FIFO 已满，刚写进 `THR` 的字节丢了。',
        },
        of: (run) => run.events('uart-overwrite')[0],
      },
    ],
    title: { en: 'Skip the check', 'zh-cn': '跳过检查' },
    question: {
      en: '`uartstart` stores to `THR` whether or not there is room. Where does the bug show?',
      'zh-cn': '`uartstart` 不管有没有空位都往 `THR` 里写。这个 bug 在哪里会暴露？',
    },
    choices: [
      { en: 'On hardware only', 'zh-cn': '只在硬件上', right: true },
      { en: 'On QEMU only', 'zh-cn': '只在 QEMU 上' },
      { en: 'On both', 'zh-cn': '两边都会' },
    ],
    explanation: {
      en: "With a UART that takes time, each burst fills the 16-byte FIFO and the rest is dropped: {lost} bytes in this run. The store succeeds all the same, so the kernel has no idea.\n\nQEMU's UART sends a byte within the store itself. It is busy only when whatever reads QEMU's output has stalled, so on most days the broken driver works perfectly. For the same reason the ring does not fill there, and the `sleep` in `uartputc` goes untested. Passing on an emulator shows that a driver suits the emulator.",
      'zh-cn':
        '在需要时间发送的 UART 上，每一批输出填满 16 字节的 FIFO 之后，其余的都被丢弃，这次运行一共丢了 {lost} 个字节。写操作照样成功，所以内核毫不知情。\n\nQEMU 的 UART 在那条 store 指令之内就把字节发完了，只有宿主机上读取输出的程序卡住时才会忙，所以有 bug 的驱动平时也跑得好好的。同样的道理，缓冲区在 QEMU 上很难写满，`uartputc` 里的 `sleep` 也就测不到。驱动在模拟器上跑通了，只能说明它适合这个模拟器。',
    },
    figures: (_, hardware) => ({ lost: hardware.events('uart-overwrite').length }),
    expect(before, hardware, qemu) {
      const lost = hardware.events('uart-overwrite').length;
      assert.ok(lost > 0 && hardware.output.length === TRANSCRIPT.length - lost);
      assert.equal(qemu.output, TRANSCRIPT);
      assert.equal(sleeps(qemu), 0);
      assert.equal(sleeps(before.varied({ settings: { uart: 'instant' } })), 0);
    },
  },
  {
    ...echoShort,
    id: 'no-ring',
    instruments: [processes],
    changes: [
      {
        label: { en: 'Do without the ring', 'zh-cn': '去掉环形缓冲区' },
        edits: [
          { file: 'uart.c', region: 'uartputc', text: RINGLESS_PUTC },
          { file: 'uart.c', region: 'uartstart', text: RINGLESS_START },
        ],
      },
    ],
    measures: [timeToSend(SHORT), timeToExit],
    title: { en: 'The driver without its ring', 'zh-cn': '没有环形缓冲区的驱动' },
    question: {
      en: 'This is the newer design, fitted to our kernel. Which half of the driver now stores to `THR`?',
      'zh-cn': '下面是把新设计套用到我们内核上的样子。现在写 `THR` 的是驱动的哪一半？',
    },
    choices: [
      { en: 'The top half, always', 'zh-cn': '总是上半部', right: true },
      { en: 'The bottom half, always', 'zh-cn': '总是下半部' },
      { en: 'The top half first, then the bottom half', 'zh-cn': '先是上半部，之后是下半部' },
    ],
    explanation: {
      en: 'The writer sends every byte itself, and sleeps between them. The handler only says "go on". The text takes the same {wire} ms, and `echo` needs {slow} ms instead of {quick} ms, much as with a ring of one.\n\nWhat is gained is less to get wrong: one flag instead of an array and two counters, and no output left behind by a process that has exited. What is lost is the overlap of computing with sending. On QEMU, where sending usually takes no time, there was none to lose.',
      'zh-cn':
        '每个字节都由写进程自己发送，发完一个就睡，中断处理函数只负责说一声“继续”。文字同样用 {wire} ms 发完，而 `echo` 的耗时从 {quick} ms 变成了 {slow} ms，和只有一格的缓冲区差不多。\n\n好处是简单：一个标志代替了一个数组加两个计数器，也不会再有进程已经退出、输出还排着队的情况。坏处是计算和发送不能同时进行了。而在发送通常不花时间的 QEMU 上，这本来也算不上损失。',
    },
    figures: (ring, none) => ({ wire: wireTime(none, SHORT), quick: echoTime(ring), slow: echoTime(none) }),
    expect(ring, none) {
      const senders = none
        .events('mmio')
        .filter(({ write, address }) => write && address === THR)
        .map(({ pc }) => none.debug.symbolAt(Number(pc))?.name);
      assert.deepEqual(new Set(senders), new Set(['uartinit', 'uartputc_sync', 'uartputc']));
      assert.equal(none.output, ring.output);
      assert.ok(near(wireTime(ring, SHORT), wireTime(none, SHORT)));
      assert.ok(echoTime(none) > 4 * echoTime(ring));
    },
  },
];
