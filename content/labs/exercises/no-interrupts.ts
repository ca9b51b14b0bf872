import { CLINT_REGISTER } from '#emulator/devices/clint.ts';
import { CLINT_BASE } from '#emulator/machine/map.ts';
import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { CYCLES_PER_MILLISECOND } from '#site/labs/scenario.ts';
import { timeline } from '../instruments.ts';
import { keepsTime, TICK } from './clock.ts';
import { expectGuarded } from './guarded.ts';
import { ALPHABET, editingStillWorks, expectCommand, expectPowerOff, onKernel, PROMPT } from './shell.ts';
import { pasteIsWhole } from './typing.ts';

const LINES = 9;
/** The bytes whose time is taken: twenty ticks' worth, once the output is under way. */
const [FIRST_TIMED, TIMED] = [20, 200];

const onTick = (code: string): Answer[number] => ({
  file: 'trap.c',
  find: '  wakeup(&ticks);\n',
  replace: `  wakeup(&ticks);\n\n  ${code}\n`,
});
const onEachTick = onTick('uartintr(); // whether or not the UART has anything to say');
const RECEIVE = 'for (int c; (c = uartgetc()) >= 0;)\n    consoleintr(c);';
const sendAtOnce = (count: number): Answer[number] => ({
  file: 'uart.c',
  find: '  while (uart_tx_r != uart_tx_w) {\n    if (!(ReadReg(LSR) & LSR_TX_IDLE))\n      return; // busy: its next interrupt brings us back\n\n',
  replace: `  if (!(ReadReg(LSR) & LSR_TX_IDLE))\n    return; // busy: the next tick brings us back\n\n  for (int room = ${count}; room > 0 && uart_tx_r != uart_tx_w; room--) {\n`,
});
const sendByPolling: Answer[number] = {
  file: 'uart.c',
  find: 'return; // busy: its next interrupt brings us back',
  replace: 'continue;',
};

/** An idle transmitter takes the first byte at once, which hides a batch that is one too long. A busy one does not. */
function expectWholeAfterEarlyTick(bench: Bench): void {
  const { machine, session } = bench.run;
  const isOnLastByte = (): boolean => {
    const { txFifo, sending } = machine.board.uart.inspect();
    return txFifo.length === 0 && sending !== null;
  };
  bench.enter(`yes ${ALPHABET} 4`);
  bench.until(() => bench.output.length > FIRST_TIMED);
  for (const end = bench.now + 2 * TICK; !isOnLastByte() && bench.now < end; ) bench.pause(0.05);
  session.give({ kind: 'write', address: CLINT_BASE + CLINT_REGISTER.MTIMECMP, size: 4, value: 0 });
  bench.expectOutput(
    `${ALPHABET}\n`.repeat(4) + PROMPT,
    say('One tick comes early, and `yes` still prints:', '有一个 tick 提前到来，`yes` 仍然输出：'),
  );
}

export const noInterrupts: Exercise = {
  ...onKernel,
  id: 'no-interrupts',
  size: 'long',
  edits: [{ file: 'plic.c', find: '1 << UART0_IRQ | 1 << VIRTIO0_IRQ', replace: '1 << VIRTIO0_IRQ' }],
  regions: [
    { file: 'uart.c', region: 'uartputc' },
    { file: 'uart.c', region: 'uartstart' },
    { file: 'trap.c', region: 'clockintr' },
  ],
  scenario: [{ wait: PROMPT }, { type: 'cat README\r' }],
  instruments: [timeline],
  title: { en: 'A console with no interrupts', 'zh-cn': '不用中断的 console' },
  task: {
    en: "On this board the UART's interrupt never reaches a hart, and the kernel falls silent before its first prompt. Bring the console back without it. Output must reach 1,000 bytes a second, keys must be echoed even while no program is reading, and a machine with nothing to do must still rest in `wfi`.\n\nOne interrupt is left to you. The timer calls `clockintr` on every hart, every 10 ms.",
    'zh-cn':
      '在这块主板上，UART 的中断到不了任何一个 hart，内核连第一个提示符都没输出就沉默了。请在没有这个中断的情况下救活 console。要求：输出达到每秒 1000 字节；即使没有程序在读，按键也要回显；机器无事可做时仍然停在 `wfi` 休息。\n\n你还剩一种中断可用：时钟每 10 ms 会在每个 hart 上调用一次 `clockintr`。',
  },
  trials: [
    {
      title: {
        en: 'The shell runs a command, and the UART never interrupts',
        'zh-cn': 'shell 能执行命令，且没有 UART 中断',
      },
      run(bench) {
        const claims = bench.collect('plic-claim');
        const rule = { variable: 'uart_tx_r', lock: 'uart_tx_lock', on: 'write' } as const;
        expectGuarded(bench, rule, () => expectCommand(bench, 'echo hi', 'hi\n'));
        const claim = claims.find(({ irq }) => irq === 10);
        if (!claim) return;
        bench.fail(
          say("The UART's interrupt stays off.", 'UART 的中断保持关闭。'),
          say(`Hart ${claim.hart} claimed it.`, `hart ${claim.hart} claim 了它。`),
          claim,
        );
      },
    },
    {
      title: { en: 'Output reaches 1,000 bytes a second', 'zh-cn': '输出达到每秒 1000 字节' },
      settings: { harts: 1 },
      once: true,
      run(bench) {
        const sent = bench.collect('uart-sent');
        const text = `${ALPHABET}\n`.repeat(LINES);
        expectCommand(bench, `yes ${ALPHABET} ${LINES}`, text, 2 * text.length);
        const [first, last] = [FIRST_TIMED, FIRST_TIMED + TIMED].map(
          (index) => sent[sent.length - text.length + index],
        );
        const milliseconds = Math.round((last.time - first.time) / CYCLES_PER_MILLISECOND);
        if (milliseconds < TIMED + TICK) return;
        bench.fail(
          say(`${TIMED} bytes take ${TIMED} ms at most.`, `输出 ${TIMED} 个字节，最多用 ${TIMED} ms。`),
          say(`They took ${milliseconds} ms.`, `实际用了 ${milliseconds} ms。`),
          first,
        );
      },
    },
    {
      title: { en: 'Keys are echoed while a program computes', 'zh-cn': '程序忙于计算时，按键仍有回显' },
      once: true,
      settings: { harts: 1 },
      run(bench) {
        bench.enter('spin');
        bench.type(ALPHABET);
        bench.expectOutput(
          ALPHABET,
          say('What is typed during `spin` is echoed:', '`spin` 运行期间敲的键有回显：'),
          50,
        );
      },
    },
    {
      title: { en: 'At the prompt, the machine rests', 'zh-cn': '停在提示符时，机器在休息' },
      run: (bench) => bench.expectRest(40, say('The harts wait in `wfi`.', '各个 hart 停在 `wfi` 等待。')),
    },
    editingStillWorks,
    pasteIsWhole,
    { ...keepsTime, once: true },
    {
      title: {
        en: 'The last bytes are sent, and whoever waits for them is woken',
        'zh-cn': '最后几个字节也会发出，等待它们的进程会被唤醒',
      },
      once: true,
      run: (bench) => expectPowerOff(bench, `echo ${ALPHABET}`, 100),
    },
    {
      title: {
        en: 'Nothing is lost when a tick finds a byte still on the wire',
        'zh-cn': 'tick 到来时线路上还有字节，也不丢数据',
      },
      settings: { harts: 1 },
      once: true,
      run: expectWholeAfterEarlyTick,
    },
  ],
  hints: [
    {
      en: '`uartintr` never asks why it was called. It looks at the UART and does whatever is there to do.',
      'zh-cn': '`uartintr` 并不关心自己为什么被调用。它只是看看 UART，有什么活就干什么活。',
    },
    {
      en: 'The PLIC saw to it that only one hart at a time ran `uartintr`. Now that is up to you.',
      'zh-cn': '原先由 PLIC 保证同一时刻只有一个 hart 在执行 `uartintr`，现在要靠你自己了。',
    },
    {
      en: 'One byte for each tick is 100 bytes a second. Either send more at a time, or let the writer wait for the UART.',
      'zh-cn': '每个 tick 发一个字节，每秒只有 100 字节。要么一次多发一些，要么让写进程自己等 UART。',
    },
  ],
  solution: [sendAtOnce(16), onEachTick],
  explanation: {
    en: 'The timer has become the bottom half, and the FIFOs cover the time between its visits. That sets the limit: 16 bytes in 10 ms, each way. No typist comes near it, but the wire can carry 38, so a long paste now loses bytes. Linux drives a serial port that has no interrupt in just this way.',
    'zh-cn':
      '时钟成了下半部，两次查看之间则靠 FIFO 缓冲。上限也由此而来：每个方向每 10 ms 16 个字节。手敲远远到不了这个速度，可线路在这段时间里能传 38 个字节，所以粘贴一大段文字就会丢字。Linux 驱动没有中断线的串口，用的正是这个办法。',
  },
  alsoRight: {
    'sends ten for each tick, and does the work itself': [
      sendAtOnce(10),
      onTick(
        `${RECEIVE}\n  extern struct spinlock uart_tx_lock;\n  acquire(&uart_tx_lock);\n  uartstart();\n  release(&uart_tx_lock);`,
      ),
    ],
    'polls for output': [sendByPolling, onEachTick],
  },
  wrong: {
    'never looks for input': { answer: [sendByPolling], trial: 0 },
    'sends a byte for each tick': { answer: [onEachTick], trial: 0 },
    'sends eight for each tick': { answer: [sendAtOnce(8), onEachTick], trial: 1 },
    'sends one more than the FIFO holds': { answer: [sendAtOnce(17), onEachTick], trial: 8 },
    'looks on every hart': {
      answer: [
        sendAtOnce(16),
        { file: 'trap.c', find: '  if (cpuid() != 0)\n', replace: '  uartintr();\n  if (cpuid() != 0)\n' },
      ],
      trial: 0,
    },
    'calls uartstart without its lock': { answer: [sendAtOnce(16), onTick(`${RECEIVE}\n  uartstart();`)], trial: 0 },
  },
};
