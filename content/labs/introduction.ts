import assert from 'node:assert/strict';
import type { Experiment } from '#site/labs/experiment.ts';
import type { Listing } from '#site/labs/listing.ts';
import { millisecondsBetween, type Outcome } from '#site/labs/outcome.ts';
import { CYCLES_PER_MILLISECOND, type Scenario } from '#site/labs/scenario.ts';
import { counters, pokeUart, timelineWith, uart } from './instruments.ts';
import { instructionsRun } from './measures.ts';
import { interrupts, outputRing, polled } from './programs.ts';

const SLOW_MOTION = 0.01;
const GREETING =
  'Hello from a driver that never waits for the wire.\nEach byte leaves when the UART asks for it.\nType something: ';
const typeHi: Scenario = [{ wait: 'Hello' }, { pause: 29 }, { type: 'hi', gap: 2 }];

const [RHR, THR, LSR] = [0x1000_0000, 0x1000_0000, 0x1000_0005];

export const listings: Listing[] = [
  {
    id: 'polled',
    program: polled,
    file: 'uart.c',
    region: 'driver',
    scenario: typeHi,
    speed: SLOW_MOTION,
    milliseconds: 35,
    instruments: [uart],
    recordedAt: 17.1,
    caption: {
      en: 'A whole driver. Each function asks `LSR` until the answer is yes, and then moves one byte.',
      'zh-cn': '一个完整的驱动。两个函数都是反复询问 `LSR`，等到答案为“是”，再搬运一个字节。',
    },
    suggestion: {
      text: {
        en: 'Store each byte without asking first. How much of the greeting survives?',
        'zh-cn': '不问 `LSR`，直接写入每个字节。问候语还能剩下多少？',
      },
      find: '  while (!(UART[LSR] & LSR_TX_IDLE))\n    ;\n  UART[THR] = c;',
      replace: '  UART[THR] = c; // ready or not',
    },
    figures: (asItIs) => {
      const [first, second] = asItIs.varied({}, 1).events('uart-sent');
      const cycles = second.time - first.time;
      return { microseconds: Math.round((1000 * cycles) / CYCLES_PER_MILLISECOND), instructions: cycles };
    },
    expect(asItIs, suggested) {
      assert.match(asItIs.output, /^Hello from a driver .*Type something: hi$/s);
      assert.equal(asItIs.run.machine.steps, asItIs.run.machine.now);
      assert.equal(suggested.output, `${asItIs.output.slice(0, 16)}hi`);
    },
  },
  {
    id: 'by-interrupt',
    program: interrupts,
    file: 'uart.c',
    region: 'driver',
    scenario: [],
    speed: SLOW_MOTION,
    instruments: [outputRing, uart],
    unreached: ['consoleintr(ReadReg(RHR))'],
    recordedAt: 17.1,
    caption: {
      en: 'The same work by interrupt. The program calls `uartputc`, and only an interrupt calls `uartintr`.',
      'zh-cn': '用中断完成同样的事。程序调用的是 `uartputc`；`uartintr` 只会因中断而运行。',
    },
    suggestion: {
      text: {
        en: 'Take the call of `uartstart` out of the handler. How far does the greeting get?',
        'zh-cn': '把中断处理函数里对 `uartstart` 的调用去掉。问候语能输出到哪里？',
      },
      find: 'consoleintr(ReadReg(RHR));\n\n  uartstart();',
      replace: 'consoleintr(ReadReg(RHR));\n\n  // Nobody sends the next byte.',
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.output, GREETING);
      assert.equal(asItIs.run.state, 'waiting');
      assert.equal(suggested.output, 'H');
    },
  },
];

const steps = instructionsRun.of;
const time = ({ run }: Outcome): number => run.machine.now / CYCLES_PER_MILLISECOND;

const [FIRST_KEY, SECOND_KEY] = [1, 9];

/** From the arrival of the first key until the start of its echo. */
const echoDelay = (outcome: Outcome): number =>
  millisecondsBetween(outcome.events('uart-receive')[0], outcome.events('uart-transmit')[0]);

const beforeWfi: Experiment = {
  id: 'before-wfi',
  program: interrupts,
  edits: [
    {
      file: 'main.c',
      region: 'main',
      text: 'int main(void)\n{\n  uartinit();\n  plicinit();\n  intr_on();\n  for (;;)\n    uartputc(consolegetc());\n}',
    },
    {
      file: 'console.c',
      find: '  while (cons.r == cons.w)\n    wait_for_interrupt();\n',
      replace: `  while (cons.r == cons.w) {
    for (volatile int i = 0; cons.w == 0 && i < 35000; i++)
      ; // dawdle, until the first key has been handled
    wait_for_interrupt();
  }
`,
    },
    // It would give the answer away.
    {
      file: 'riscv.h',
      find: '// wfi wakes even with interrupts off, so one that came a moment ago is not missed.\n',
      replace: '',
    },
  ],
  scenario: [{ pause: FIRST_KEY }, { type: 'a', gap: SECOND_KEY - FIRST_KEY }, { type: 'b' }],
  speed: 0.002,
  milliseconds: 11,
  instruments: [
    timelineWith({
      milliseconds: 11,
      rows: ['hart-0 mode', 'hart-0 trap', 'uart line', 'uart receive', 'uart transmit'],
    }),
  ],
  changes: [
    {
      label: { en: 'Turn interrupts on first, and then wait', 'zh-cn': '先开中断，再等待' },
      edits: [
        {
          file: 'riscv.h',
          find: '  asm volatile("wfi");\n  intr_on();',
          replace: '  intr_on();\n  asm volatile("wfi");',
        },
      ],
    },
  ],
  recordedAt: 1.8,
  measures: [{ label: { en: '`a` is echoed after', 'zh-cn': '`a` 的回显等了' }, unit: 'ms', of: echoDelay }],
  landmarks: [
    {
      label: { en: '`a` arrives, after the look.', 'zh-cn': '`a` 到达，此时程序已经查看过了。' },
      of: (run) => run.events('uart-receive')[0],
    },
    {
      label: {
        en: 'Both keys have been echoed. When was the `a` sent?',
        'zh-cn': '两个键都已回显。`a` 是什么时候发出的？',
      },
      of: (run) => run.events('uart-sent')[1],
    },
  ],
  title: { en: 'A key just before `wfi`', 'zh-cn': '按键赶在 `wfi` 之前' },
  question: {
    en: 'This program echoes keys. It looks in its ring with interrupts off, and we have made it dawdle on the way to `wfi`. `a` arrives meanwhile, and `b` 8 ms later. As it is, the program runs `wfi` with interrupts still off. Which version leaves the `a` waiting for the `b`?',
    'zh-cn':
      '这个程序只负责回显。它关着中断查看缓冲区，而我们故意让它在执行 `wfi` 之前磨蹭一会儿。`a` 就在这时到达，`b` 比它晚 8 ms。不作改动时，程序执行 `wfi` 那一刻中断仍然关着。哪个版本里，`a` 要一直等到 `b` 来了才回显？',
  },
  choices: [
    { en: 'The one that waits with interrupts off', 'zh-cn': '关着中断等待的版本' },
    { en: 'The one that turns them on first', 'zh-cn': '先开中断的版本', right: true },
    { en: 'Both', 'zh-cn': '两个都是' },
  ],
  explanation: {
    en: '`wfi` does not wait for a trap. It waits until an interrupt is pending, whether interrupts are on or off. As it is, the `a` stays pending, so `wfi` ends at once, `intr_on` lets the handler run, and the program looks again. The echo starts after {prompt} ms, nearly all of it our dawdling.\n\nTurn interrupts on first, and the handler runs before the `wfi`. It puts the `a` in the ring and clears the interrupt. Then the program, which has already looked, waits for something that has been and gone: {late} ms here, and for ever if nobody types again.\n\nSo look and wait with interrupts off. The idle loop of xv6 had the other order until November 2024.',
    'zh-cn':
      '`wfi` 等的不是 trap。只要有中断处于 pending，它就会结束，与中断开着还是关着无关。不作改动时，`a` 的中断一直 pending，`wfi` 立即结束；随后 `intr_on` 让处理函数得以运行，程序再去查看一次。回显等了 {prompt} ms，几乎全是我们让它磨蹭掉的。\n\n如果先开中断，处理函数就赶在 `wfi` 之前运行：它把 `a` 放进缓冲区，也清除了中断。程序却已经查看过了，于是去等一个早已来过的中断。这里等了 {late} ms；要是没人再按键，就会永远等下去。\n\n所以，查看和等待都要关着中断做。直到 2024 年 11 月，xv6 的空闲循环用的还是错误的顺序。',
  },
  figures: (off, on) => ({ prompt: echoDelay(off), late: echoDelay(on) }),
  expect(off, on) {
    const waitedForKey = (outcome: Outcome): boolean =>
      outcome.events('wait').some(({ time }) => time < outcome.events('uart-receive')[0].time);
    assert.deepEqual([off, on].map(waitedForKey), [false, false]);
    assert.deepEqual([off.output, on.output], ['ab', 'ab']);
    assert.ok(echoDelay(off) < 2 && echoDelay(on) > SECOND_KEY - FIRST_KEY);
    const alone = { scenario: [{ pause: FIRST_KEY }, { type: 'a' }] };
    assert.deepEqual([off.varied(alone, 100).output, on.varied(alone, 100).output], ['a', '']);
    assert.equal(on.varied(alone, 100).variable('cons.w'), 1);
  },
};

export const experiments: Experiment[] = [
  beforeWfi,
  {
    id: 'by-hand',
    program: polled,
    edits: [
      {
        file: 'main.c',
        region: 'main',
        text: 'int main(void)\n{\n  uartinit();\n  for (;;)\n    asm volatile("wfi");\n}',
      },
    ],
    scenario: [{ pause: 1 }, { paste: 'hi' }],
    instruments: [pokeUart],
    handsOn: true,
    changes: [],
    recordedAt: 3,
    title: { en: 'Be the driver', 'zh-cn': '自己当一回驱动' },
    question: {
      en: 'This machine sets up its UART and then does nothing. Someone has typed `hi` at it. Run it, read `LSR`, and read `RHR` twice. Then write `A` to `THR`. What will the second read of `RHR` give?',
      'zh-cn':
        '这台机器配置好 UART 之后就什么也不做了，而有人在它的键盘上敲了 `hi`。运行它，先读 `LSR`，再读两次 `RHR`，最后往 `THR` 写一个 `A`。第二次读 `RHR` 会得到什么？',
    },
    choices: [
      { en: '`h` again, since nothing was stored in between', 'zh-cn': '还是 `h`，因为两次读之间没有写过' },
      { en: '`i`', 'zh-cn': '`i`', right: true },
      { en: '0', 'zh-cn': '0' },
    ],
    explanation: {
      en: 'The first read gives `h` and the second `i`. Reading `RHR` takes the byte out of the UART, and once both are gone, `RX_READY` in `LSR` goes back to 0.\n\nThe `A` appears on the console, and you cannot read it back. `THR` and `RHR` have one address, but a store there leads to the outgoing wire and a load comes from the incoming one. The `hi` never appeared at all: a UART does not echo. When you see what you type, some software has sent it back.',
      'zh-cn':
        '第一次读到 `h`，第二次读到 `i`。读 `RHR` 会把字节从 UART 里取走；两个都取完，`LSR` 的 `RX_READY` 就变回 0。\n\n`A` 出现在了 console 上，却再也读不回来。`THR` 和 `RHR` 虽是同一个地址，写它通向发送线，读它却来自接收线。至于 `hi`，它始终没有显示出来，因为 UART 不会回显。平时你能看到自己敲的字，是软件又把它发了回来。',
    },
    expect(outcome) {
      const run = outcome.replay();
      const load = (address: number): number => run.session.give({ kind: 'read', address, size: 1 }) ?? Number.NaN;
      assert.deepEqual([load(LSR) & 1, load(RHR), load(RHR), load(LSR) & 1], [1, 0x68, 0x69, 0]);
      run.session.give({ kind: 'write', address: THR, size: 1, value: 0x41 });
      run.advance({});
      assert.equal(new TextDecoder().decode(run.takeOutput()), 'A');
      assert.notEqual(load(RHR), 0x41);
    },
  },
  {
    id: 'polling-cost',
    program: polled,
    scenario: [...typeHi, { type: '\x04' }],
    speed: 0.02,
    milliseconds: 40,
    instruments: [counters],
    changes: [
      {
        label: { en: 'Use the driver with interrupts', 'zh-cn': '换成使用中断的驱动' },
        program: interrupts,
      },
    ],
    measures: [{ label: { en: 'Time', 'zh-cn': '用时' }, unit: 'ms', of: time }, instructionsRun],
    title: { en: 'What waiting costs', 'zh-cn': '等待的代价' },
    question: {
      en: 'Each program prints a greeting of the same length, echoes two keys and powers off. Run the polled one and note its time and its instructions. What will interrupts save?',
      'zh-cn':
        '两个程序都是输出同样长的问候语，回显两个按键，然后关机。先运行轮询的版本，记下它用的时间和指令数。换成中断，能省下什么？',
    },
    choices: [
      { en: 'Most of the time', 'zh-cn': '大部分时间' },
      { en: 'Most of the instructions', 'zh-cn': '大部分指令', right: true },
      { en: 'Both', 'zh-cn': '两样都能省' },
    ],
    explanation: {
      en: 'Polling takes {polledTime} ms and interrupts take {interruptTime} ms. The wire sets the pace, and no driver can hurry it.\n\nBut polling runs {polledSteps} instructions, and interrupts run {interruptSteps}, about {ratio} times fewer. For the rest of the time the processor is stopped in `wfi`, the instruction that waits for an interrupt. An operating system would give that time to another process.',
      'zh-cn':
        '轮询用了 {polledTime} ms，中断用了 {interruptTime} ms。快慢由线路决定，驱动再怎么写也快不了。\n\n但轮询执行了 {polledSteps} 条指令，中断只执行了 {interruptSteps} 条，相差约 {ratio} 倍。其余时间里，处理器停在 `wfi`（等待中断）这条指令上。如果有操作系统，这些时间就可以交给别的进程。',
    },
    figures: (polling, interrupting) => ({
      polledTime: time(polling),
      interruptTime: time(interrupting),
      polledSteps: steps(polling),
      interruptSteps: steps(interrupting),
      ratio: Math.round(steps(polling) / steps(interrupting)),
    }),
    expect(polling, interrupting) {
      assert.deepEqual([polling.run.machine.exitCode, interrupting.run.machine.exitCode], [0, 0]);
      assert.equal(polling.output.length, interrupting.output.length);
      assert.ok(Math.abs(time(polling) - time(interrupting)) < 0.5);
      assert.ok(steps(polling) > 20 * steps(interrupting));
    },
  },
  {
    id: 'four-jobs',
    program: interrupts,
    speed: SLOW_MOTION,
    milliseconds: 32,
    instruments: [outputRing],
    changes: [
      {
        label: { en: "1. Don't configure interrupts", 'zh-cn': '1. 不配置中断' },
        edits: [{ file: 'uart.c', find: '  WriteReg(IER, IER_RX_ENABLE | IER_TX_ENABLE);\n', replace: '' }],
      },
      {
        label: { en: "2. Don't start the device", 'zh-cn': '2. 不启动设备' },
        edits: [{ file: 'uart.c', find: '  uartstart();\n  intr_on();', replace: '  intr_on();' }],
      },
      {
        label: { en: "3. Don't handle its interrupts", 'zh-cn': '3. 不处理中断' },
        edits: [{ file: 'trap.c', find: '  if (irq == UART0_IRQ)\n    uartintr();\n', replace: '' }],
      },
      {
        label: { en: "4. Don't make the program wait", 'zh-cn': '4. 不让程序等待' },
        edits: [
          {
            file: 'uart.c',
            find: '  while (uart_tx_w - uart_tx_r == UART_TX_BUF_SIZE)\n    wait_for_interrupt();\n',
            replace: '',
          },
        ],
      },
    ],
    measures: [
      { label: { en: 'Bytes sent', 'zh-cn': '发出的字节' }, of: ({ output }) => output.length },
      instructionsRun,
    ],
    title: { en: 'Leave a job undone', 'zh-cn': '少做一件事' },
    question: {
      en: 'Each change takes one of the four jobs out of the driver. Three of them stop the greeting almost before it starts. Which one lets it out at full length, but wrong?',
      'zh-cn':
        '下面每个改动都让驱动少做一件事。其中三个会让问候语刚开头甚至没开头就停住。哪一个会让它一个字节不少地输出，内容却是错的？',
    },
    choices: [
      { en: 'Not configuring', 'zh-cn': '不配置' },
      { en: 'Not starting', 'zh-cn': '不启动' },
      { en: 'Not handling', 'zh-cn': '不处理' },
      { en: 'Not waiting', 'zh-cn': '不等待', right: true },
    ],
    explanation: {
      en: "1. The `H` goes out, because `uartputc` sends it. The UART was never told to interrupt, so nobody comes back for the `e`.\n\n2. Nothing goes out. The handler would send the next byte when one finished, but none was started. Click the console and press a key: that interrupt sets the whole chain going.\n\n3. Nothing goes out, and the processor never rests. The UART keeps asking until someone attends to it, so each return from the interrupt leads straight into another.\n\n4. The program laps the ring and overwrites bytes that have not been sent. The right number of bytes come out, but nearly all are the greeting's last 32, round and round.",
      'zh-cn':
        '1. 只输出了 `H`，它是 `uartputc` 自己发的。没人告诉 UART 要发中断，也就没人回来取后面的 `e`。\n\n2. 什么也没输出。中断处理函数会在一个字节发完后接着发下一个，可是第一个从未发出。点一下 console 再按个键：这次中断会让整条链转起来。\n\n3. 什么也没输出，处理器却一刻不停。没人理会，UART 就一直请求，于是每次从中断返回，紧接着又是一次中断。\n\n4. 程序在环形缓冲区里套了圈，覆盖了还没发出的字节。输出的字节数没错，内容却几乎全是问候语的最后 32 个字节，转了一圈又一圈。',
    },
    expect(_, unconfigured, unstarted, unhandled, impatient) {
      assert.equal(unconfigured.output, 'H');
      assert.equal(unstarted.output, '');
      assert.equal(unstarted.varied({ scenario: [{ pause: 1 }, { type: '!' }] }).output, `${GREETING}!`);
      assert.equal(unhandled.output, '');
      assert.equal(unhandled.events('wait').length, 0);
      assert.equal(impatient.output.length, GREETING.length);
      assert.ok(GREETING.slice(-32).repeat(5).includes(impatient.output.slice(3)));
    },
  },
  {
    id: 'two-contexts',
    program: interrupts,
    scenario: [{ pause: 31 }, { type: 'hi', gap: 2 }],
    speed: SLOW_MOTION,
    milliseconds: 35,
    instruments: [
      timelineWith({ milliseconds: 2, rows: ['hart-0 mode', 'hart-0 trap', 'uart line', 'uart transmit'] }),
    ],
    changes: [
      {
        label: { en: 'Let the handler send `*` for every letter', 'zh-cn': '凡是中断处理函数发出的字母，都换成 `*`' },
        edits: [
          { file: 'uart.c', find: 'unsigned long uart_tx_r;', replace: 'unsigned long uart_tx_r;\nint in_handler;' },
          { file: 'uart.c', find: 'WriteReg(THR, c);', replace: "WriteReg(THR, in_handler && c >= 'A' ? '*' : c);" },
          {
            file: 'uart.c',
            find: '\n  uartstart();\n}',
            replace: '\n  in_handler = 1;\n  uartstart();\n  in_handler = 0;\n}',
          },
        ],
      },
    ],
    recordedAt: 16.2,
    title: { en: 'Who sends each byte?', 'zh-cn': '每个字节是谁发的？' },
    question: {
      en: '`uartstart` is called from both halves. This change masks the letters that the bottom half sends. After the greeting, `hi` is typed and the program echoes it. What stays readable?',
      'zh-cn':
        '上下两半都会调用 `uartstart`。这个改动把下半部发出的字母遮住。问候语之后有人敲了 `hi`，由程序回显。哪些字母还看得见？',
    },
    choices: [
      { en: 'The greeting, but not `hi`', 'zh-cn': '问候语看得见，`hi` 看不见' },
      { en: 'The first 32 bytes', 'zh-cn': '开头的 32 个字节' },
      { en: 'The first letter, and `hi`', 'zh-cn': '第一个字母，还有 `hi`', right: true },
    ],
    explanation: {
      en: 'The top half sends a byte only when it finds the UART idle. That is so for the `H`, and for each key, because typing is slow. While a burst lasts the UART is never idle when the top half looks, so the bottom half sends all the rest: {byHandler} bytes of {all}.\n\nThe top half starts the work and the bottom half keeps it going. Look for that pattern in any driver that you read.',
      'zh-cn':
        '只有碰上 UART 空闲，上半部才会亲自发送。`H` 是这样，两个按键也是这样，因为打字很慢。连续输出的时候，上半部每次来看 UART 都在忙，于是其余的全由下半部发出：{all} 个字节里占了 {byHandler} 个。\n\n上半部起头，下半部接力。以后读任何驱动，都可以先找找这个模式。',
    },
    figures: ({ output }) => ({ all: output.length, byHandler: output.length - 'Hhi'.length }),
    expect(_, masked) {
      assert.equal(masked.output, `H${GREETING.slice(1).replace(/[a-z]/gi, '*')}hi`);
    },
  },
];
