import assert from 'node:assert/strict';
import type { Change, Experiment } from '#site/labs/experiment.ts';
import { type Call, millisecondsBetween, type Outcome } from '#site/labs/outcome.ts';
import type { Scenario } from '#site/labs/scenario.ts';
import { plic, uart } from '../instruments.ts';
import { claims, UART_IRQ, uartInterrupts } from '../measures.ts';
import { inputRing, kernel } from '../programs.ts';
import { afterBoot, BOOT, command, keys } from '../scenarios.ts';
import { inputPath } from '../signal-paths.ts';

/** Twelve lines of 16 bytes. */
const PASTE = Array.from({ length: 12 }, (_, index) => `this is line ${String(index + 1).padStart(2)}\r`).join('');
const pasteInto = (line: string): Scenario => [...command(line), { pause: 3 }, { paste: PASTE }];
const thenEndOfFile: Scenario = [{ pause: 90 }, { type: '\x04' }];
const bytesCounted = ({ output }: Outcome): number => Number(/\d+ \d+ (\d+)\n/.exec(output)?.[1]);

const trigger = (level: number): Change => ({
  label: { en: `Interrupt at ${level} bytes`, 'zh-cn': `攒够 ${level} 个字节再中断` },
  edits: [{ file: 'uart.c', find: 'RX_TRIGGER   FCR_TRIGGER_1', replace: `RX_TRIGGER   FCR_TRIGGER_${level}` }],
});

/** How long the last byte lay in the UART. */
function lastWait(outcome: Outcome): number {
  const [arrived, read] = [outcome.events('uart-receive').at(-1), outcome.events('uart-read').at(-1)];
  assert.ok(arrived && read);
  return millisecondsBetween(arrived, read);
}

export const experiments: Experiment[] = [
  {
    id: 'one-key',
    program: kernel,
    scenario: [...afterBoot, { slowMotion: true }, { type: '\r' }],
    speed: 0.001,
    milliseconds: 17,
    instruments: [inputPath],
    changes: [],
    recordedAt: 14.9,
    title: { en: 'One key, from the wire to `read`', 'zh-cn': '一个按键：从线路到 `read`' },
    question: {
      en: 'The shell is waiting in `read`, and Enter is pressed. Which code takes the byte out of the UART?',
      'zh-cn': 'shell 正等在 `read` 里，这时有人按了回车。把这个字节从 UART 里取出来的是谁？',
    },
    choices: [
      { en: "The shell's `read`, once the interrupt has woken it", 'zh-cn': 'shell 的 `read`，在它被中断唤醒之后' },
      {
        en: 'The interrupt handler, while the shell is still asleep',
        'zh-cn': '中断处理函数，那时 shell 还在睡眠',
        right: true,
      },
    ],
    explanation: {
      en: 'The handler does. It reads `RHR` as soon as the byte has arrived, stores the byte, and only then wakes the shell. `read` never reads the byte from the UART: it finds it in memory.\n\nNow click the console and press a letter. Its path stops short of `wakeup`, because a letter does not finish a line.',
      'zh-cn':
        '是中断处理函数。字节一到，它就读了 `RHR`，把字节存好，然后才唤醒 shell。`read` 根本不碰 UART，它是从内存里拿到这个字节的。\n\n现在点一下 console，按一个字母键。这回的路径到不了 `wakeup`，因为一个字母还不算一整行。',
    },
    expect(outcome) {
      const wakeups = (of: Outcome): Call[] => of.calls('wakeup').filter(({ caller }) => caller === 'consoleintr');
      const [read] = outcome.events('uart-read');
      const [woken] = wakeups(outcome);
      assert.ok(woken && read.step < woken.step);
      assert.ok(outcome.calls('uartgetc').every(({ caller }) => caller === 'uartintr'));
      assert.equal(outcome.variable('cons.r'), 1);
      assert.deepEqual(wakeups(outcome.varied({ scenario: keys('a') })), []);
    },
  },
  {
    id: 'line-editing',
    program: kernel,
    scenario: keys('echo cat\x7fr\r'),
    speed: 0.02,
    milliseconds: 85,
    instruments: [inputRing],
    changes: [
      {
        label: { en: 'Hand over every byte at once', 'zh-cn': '每个字节都立即交出去' },
        edits: [{ file: 'console.c', find: "finished = c == '\\n' || c == CTRL('D');", replace: 'finished = 1;' }],
      },
    ],
    recordedAt: 71,
    title: { en: 'Why `read` waits for Enter', 'zh-cn': '`read` 为什么要等回车' },
    question: {
      en: 'Someone types `echo cat`, Backspace, `r` and Enter, and the answer is `car`. Run that and watch `e` step back. What is the answer if the driver does not wait for the end of the line?',
      'zh-cn':
        '依次敲入 `echo cat`、退格、`r`、回车，输出是 `car`。先运行一遍，留意 `e` 怎样后退。如果驱动不等一行结束就交出字节，输出会是什么？',
    },
    choices: [
      { en: '`car`, as before', 'zh-cn': '还是 `car`' },
      { en: '`catr`', 'zh-cn': '`catr`', right: true },
      { en: 'An error: the shell runs each letter as a command', 'zh-cn': '报错：shell 把每个字母都当成一条命令' },
    ],
    explanation: {
      en: 'With the change, `w` keeps up with `e`, and the shell reads each letter as it comes. By the time Backspace arrives, the `t` is in another address space, and there is nothing between `w` and `e` to erase. The shell still gathers a whole line before it acts, so it runs `echo catr`.\n\nA driver can edit only what it has held back. Programs that want each key at once, such as editors, ask Unix for raw input, and then have to handle Backspace themselves.',
      'zh-cn':
        '改动之后，`w` 紧跟着 `e`，每个字母一到就被 shell 读走。等退格键到来时，`t` 已经在另一个地址空间里了，`w` 和 `e` 之间没有东西可删。shell 自己仍然要凑齐一行才执行，所以它运行的是 `echo catr`。\n\n驱动只能编辑还扣在自己手里的内容。编辑器之类需要立即拿到每个按键的程序，会向 Unix 申请 raw 模式，退格也就得由它们自己处理了。',
    },
    expect(cooked, raw) {
      assert.match(cooked.output, /\ncar\n\$ $/);
      assert.equal(raw.output, `${BOOT}echo catr\ncatr\n$ `);
    },
  },
  {
    id: 'receive-off',
    program: kernel,
    scenario: keys('ls\r'),
    speed: 0.02,
    milliseconds: 40,
    instruments: [uart],
    changes: [
      {
        label: { en: 'Ask for output interrupts only', 'zh-cn': '只开启发送中断' },
        edits: [{ file: 'uart.c', find: 'IER_RX_ENABLE | IER_TX_ENABLE', replace: 'IER_TX_ENABLE' }],
      },
    ],
    measures: [
      {
        label: { en: 'Bytes left in the UART', 'zh-cn': '留在 UART 里的字节' },
        of: ({ run }) => run.machine.board.uart.inspect().rxFifo.length,
      },
    ],
    title: { en: 'Turn the receive interrupt off', 'zh-cn': '关掉接收中断' },
    question: {
      en: 'With this change, `ls` and Enter are typed at the prompt. What becomes of the three bytes?',
      'zh-cn': '改动之后，在提示符处敲入 `ls` 和回车。这三个字节会怎么样？',
    },
    choices: [
      { en: 'The UART refuses them', 'zh-cn': 'UART 不接收它们' },
      { en: 'They wait in the UART', 'zh-cn': '它们留在 UART 里', right: true },
      { en: 'They are echoed, but the shell is not woken', 'zh-cn': '有回显，但 shell 不会被唤醒' },
    ],
    explanation: {
      en: "They sit in the receive FIFO, and `LSR` says `RX_READY` to anyone who cares to look. `IER` does not control what the UART does, only what it announces. There is no echo either, since echo is the handler's work.\n\nThe shell is asleep until the handler wakes it, and the handler does not run until the UART interrupts. Each part is working, and the machine is deaf.",
      'zh-cn':
        '它们躺在接收 FIFO 里，`LSR` 的 `RX_READY` 也亮着，只是没人来看。`IER` 只决定 UART 发不发中断，不影响它收发。回显也没有，因为回显是中断处理函数的工作。\n\nshell 要等处理函数来唤醒，处理函数要等 UART 发中断。每个部件都好好的，整台机器却聋了。',
    },
    expect(before, after) {
      assert.ok(before.output.startsWith(`${BOOT}ls\n`));
      assert.equal(after.output, BOOT);
      assert.equal(String.fromCharCode(...after.run.machine.board.uart.inspect().rxFifo), 'ls\r');
    },
  },
  {
    id: 'wrong-irq',
    program: kernel,
    scenario: keys('ls\r'),
    speed: 0.02,
    milliseconds: 40,
    instruments: [plic],
    changes: [
      {
        label: { en: 'Believe that the UART is on input 11', 'zh-cn': '以为 UART 接在 11 号输入上' },
        edits: [{ file: 'memlayout.h', find: 'UART0_IRQ 10', replace: 'UART0_IRQ 11' }],
      },
    ],
    measures: [uartInterrupts],
    title: { en: 'The wrong IRQ', 'zh-cn': '错误的 IRQ' },
    question: {
      en: 'The kernel uses `UART0_IRQ` both to set up the PLIC and to recognise the interrupt, so it will agree with itself. What do you see?',
      'zh-cn': '内核配置 PLIC 和识别中断用的都是 `UART0_IRQ`，所以改了之后前后仍然一致。你会看到什么？',
    },
    choices: [
      { en: 'Everything works', 'zh-cn': '一切正常' },
      { en: 'A complaint about IRQ 10', 'zh-cn': '一条关于 IRQ 10 的报错' },
      { en: 'The first line, and almost nothing more', 'zh-cn': '只有第一行，后面几乎什么都没有', right: true },
    ],
    explanation: {
      en: "A `#define` does not move a wire. The UART still raises input 10, and the PLIC shows it pending. But the kernel has enabled input 11, so the request is never passed on, and no code runs that could complain.\n\n`kernel: booting` gets out because the kernel's own `printf` polls. What `init` prints needs interrupts, and stops almost at once. When a new driver prints its first line and then hangs, check the path of its interrupt.",
      'zh-cn':
        '`#define` 可以改，接线却改不了。UART 拉高的仍是 10 号输入，PLIC 里也显示它处于 pending；可内核开启的是 11 号，这个请求永远不会被转交，也就没有任何代码有机会报错。\n\n`kernel: booting` 能显示，是因为内核自己的 `printf` 用的是轮询。`init` 的输出要靠中断，所以刚开头就停了。新写的驱动如果打印完第一行就卡住，先去查中断的通路。',
    },
    expect(_, wrong) {
      assert.match(wrong.output, /^kernel: booting\n.{0,3}$/);
      assert.ok(wrong.events('plic-pending').some(({ irq }) => irq === UART_IRQ));
      assert.deepEqual(claims(wrong, UART_IRQ), []);
    },
  },
  {
    id: 'overrun',
    program: kernel,
    scenario: [...pasteInto('wc'), ...thenEndOfFile],
    speed: 0.025,
    milliseconds: 125,
    instruments: [uart],
    changes: [
      {
        label: { en: 'Start the reader late: `sleep 8; wc`', 'zh-cn': '让读进程晚点启动：`sleep 8; wc`' },
        scenario: [...pasteInto('sleep 8; wc'), ...thenEndOfFile],
      },
    ],
    recordedAt: 52.1,
    measures: [
      { label: { en: 'Bytes that `wc` counts', 'zh-cn': '`wc` 数到的字节' }, of: bytesCounted },
      { label: { en: 'Bytes lost', 'zh-cn': '丢失的字节' }, of: (run) => run.events('uart-overrun').length },
    ],
    landmarks: [
      {
        label: {
          en: 'The ring and the FIFO are full, and a byte has just been lost.',
          'zh-cn': '环形缓冲区和 FIFO 都满了，刚刚丢了一个字节。',
        },
        of: (run) => run.events('uart-overrun')[0],
      },
    ],
    title: { en: 'A paste with nobody reading', 'zh-cn': '粘贴时没人在读' },
    question: {
      en: '{pasted} bytes are pasted into `wc`, which counts lines, words and bytes. How many does it get if it starts only after the paste is over?',
      'zh-cn': '把 {pasted} 个字节粘贴给 `wc`，它会统计行数、词数和字节数。如果粘贴结束后它才启动，能读到多少字节？',
    },
    choices: [
      { en: 'All {pasted}', 'zh-cn': '全部 {pasted} 个' },
      { en: '128, the size of the ring', 'zh-cn': '128 个，也就是缓冲区的大小' },
      { en: 'A few more than that', 'zh-cn': '比 128 个略多一些', right: true },
    ],
    explanation: {
      en: "The ring takes 128 bytes. Then the driver stops reading the UART, whose FIFO takes 16 more. The terminal knows none of this and keeps sending, so the last {lost} bytes arrive with nowhere to go. That is an overrun. The UART sets a bit in `LSR`, and the bytes are gone.\n\nA buffer only buys time. To lose nothing, the receiver needs a way to tell the sender to stop, which is called flow control. QEMU's UART has it for free: it takes a byte from your terminal only when it has room, so you will never see an overrun there.",
      'zh-cn':
        '环形缓冲区装下 128 个字节，之后驱动不再读 UART，FIFO 又装下 16 个。终端对此一无所知，照发不误，于是最后 {lost} 个字节到了却无处可放。这就是溢出（overrun）：UART 在 `LSR` 里置一个位，字节就此丢失。\n\n缓冲区只能争取时间。要想一个不丢，接收方必须有办法叫发送方暂停，这叫流量控制。QEMU 的 UART 天生就有这个本事：它有空位时才从你的终端取字节，所以在 QEMU 上粘贴不会溢出。',
    },
    figures: (_, late) => ({
      pasted: PASTE.length,
      lost: late.events('uart-overrun').length,
    }),
    expect(prompt, late) {
      assert.equal(bytesCounted(prompt), PASTE.length);
      assert.equal(bytesCounted(late), 128 + 16);
      assert.equal(late.events('uart-overrun').length, PASTE.length - 128 - 16);
      assert.equal(bytesCounted(late.varied({ settings: { uart: 'instant' } })), PASTE.length);
    },
  },
  {
    id: 'trigger-levels',
    program: kernel,
    edits: [
      { file: 'user/init.c', find: 'starting the shell', replace: 'starting cat' },
      { file: 'user/init.c', find: 'exec("sh", (char *[]){"sh", 0})', replace: 'exec("cat", (char *[]){"cat", 0})' },
      { file: 'console.c', find: 'consputc(c); // echo', replace: '(void)0; // no echo' },
      {
        file: 'uart.c',
        find: '  for (int c = uartgetc(); c >= 0; c = uartgetc())\n    consoleintr(c);',
        replace:
          "  if (ReadReg(LSR) & LSR_RX_READY)\n    consoleintr('|');\n  for (int c = uartgetc(); c >= 0; c = uartgetc())\n    consoleintr(c);",
      },
    ],
    scenario: [...afterBoot, { slowMotion: true }, { paste: 'abcdefghijklmnopqrstuvwxyz\r' }],
    speed: 0.005,
    milliseconds: 40,
    instruments: [uart],
    changes: [trigger(8), trigger(14)],
    measures: [
      {
        label: { en: 'Interrupts for the paste', 'zh-cn': '这次粘贴的中断次数' },
        of: ({ output }) => output.split('|').length - 1,
      },
      { label: { en: 'The last byte waits', 'zh-cn': '最后一个字节等了' }, unit: 'ms', of: lastWait },
    ],
    title: { en: 'Trigger levels', 'zh-cn': '触发阈值' },
    question: {
      en: "This machine runs `cat` with echo off, and its handler marks the start of each interrupt's input with `|`. The alphabet and Enter are pasted: 27 bytes. At a trigger level of 8, what happens to the last three?",
      'zh-cn':
        '这台机器运行着 `cat`，关掉了回显，并且每次中断取到的输入前面都会加一个 `|`。现在粘贴 26 个字母和一个回车，共 27 个字节。阈值设为 8 时，最后三个字节会怎么样？',
    },
    choices: [
      { en: 'They wait for five more', 'zh-cn': '一直等到再来五个字节' },
      { en: 'They arrive a little late', 'zh-cn': '稍晚一点送到', right: true },
      { en: 'They are lost', 'zh-cn': '丢失' },
    ],
    explanation: {
      en: 'The UART has a second reason to interrupt: bytes are waiting, and the wire has been quiet for four character times. So the last three are read after {late} ms, and a lone key still gets through.\n\nThe paste costs 27 interrupts at level 1, four at level 8 and two at level 14. The price is delay, and a thinner margin: at level 14 the FIFO has two places left when the handler is called. A handler that comes three character times late loses input.',
      'zh-cn':
        '还有一种情况，UART 也会发中断：FIFO 里有字节，而线路已经空闲了四个字符的时间。所以最后三个字节在 {late} ms 之后被读走，单独的一次按键也不会被卡住。\n\n同样一次粘贴，阈值为 1 要 27 次中断，为 8 只要 4 次，为 14 只要 2 次。代价是延迟变长，余地变小：阈值为 14 时，发出中断那一刻 FIFO 只剩两个空位，处理函数晚来三个字符的时间就会丢数据。',
    },
    figures: (_, eight) => ({ late: lastWait(eight) }),
    expect(one, eight, fourteen) {
      assert.ok(one.output.endsWith('abcdefghijklmnopqrstuvwxyz\n'.replace(/./gs, '|$&')));
      assert.ok(eight.output.endsWith('|abcdefgh|ijklmnop|qrstuvwx|yz\n'));
      assert.ok(fourteen.output.endsWith('|abcdefghijklmn|opqrstuvwxyz\n'));
      assert.equal(eight.events('uart-timeout').length, 1);
    },
  },
];
