import assert from 'node:assert/strict';
import { PLIC_REGISTER } from '#emulator/devices/plic.ts';
import { PLIC_BASE } from '#emulator/machine/map.ts';
import type { Edit } from '#site/labs/edits.ts';
import type { Experiment } from '#site/labs/experiment.ts';
import type { EventOf, Outcome } from '#site/labs/outcome.ts';
import { CYCLES_PER_MILLISECOND } from '#site/labs/scenario.ts';
import { counters, plic } from '../instruments.ts';
import { claims, DISK_IRQ, onTheWire, UART_IRQ, uartInterrupts } from '../measures.ts';
import { kernel } from '../programs.ts';
import { afterBoot, BOOT, keys } from '../scenarios.ts';

const PLIC_PENDING = PLIC_BASE + PLIC_REGISTER.PENDING;

const skipIsr: Edit = { file: 'uart.c', find: '  ReadReg(ISR); // acknowledges "room for output"\n\n', replace: '' };

/** The UART's interrupts in the five quiet milliseconds after the prompt. */
const idleInterrupts = (outcome: Outcome): number =>
  claims(outcome, UART_IRQ).filter(({ time }) => time > (outcome.milliseconds - 5) * CYCLES_PER_MILLISECOND).length;

const bothAsking = (run: Outcome): EventOf<'uart-sent'> => onTheWire(run, 'both asking\n')[1];

export const plicExperiments: Experiment[] = [
  {
    id: 'skip-complete',
    program: kernel,
    scenario: keys('ls\r'),
    speed: 0.02,
    milliseconds: 40,
    instruments: [plic],
    changes: [
      {
        label: { en: "Never complete the UART's interrupt", 'zh-cn': '从不 complete UART 的中断' },
        edits: [
          {
            file: 'trap.c',
            find: '    uartintr();\n    break;',
            replace: '    uartintr();\n    return DEVICE_INTERRUPT;',
          },
        ],
      },
    ],
    measures: [
      uartInterrupts,
      {
        label: { en: 'Interrupts served for the disk', 'zh-cn': '处理过的磁盘中断' },
        of: (run) => claims(run, DISK_IRQ).length,
      },
    ],
    title: { en: 'Skip `plic_complete`', 'zh-cn': '漏掉 `plic_complete`' },
    question: {
      en: 'One early `return`, and the PLIC never hears that the UART has been served. How many interrupts does the UART get?',
      'zh-cn': '只是提前 `return` 了一下，PLIC 就再也不知道 UART 已经处理完了。UART 的中断一共会被处理多少次？',
    },
    choices: [
      { en: 'None', 'zh-cn': '零次' },
      { en: 'One', 'zh-cn': '一次', right: true },
      { en: 'The same one, over and over', 'zh-cn': '同一个中断，没完没了' },
    ],
    explanation: {
      en: 'One. From then on the PLIC believes that a hart is still busy with IRQ 10, and holds back every further request. Output stops and keys go unheard, with no crash and no word from the kernel.\n\nThe rest of the machine is well. The disk has had {disk} interrupts, and the shell has been loaded and is waiting for a command. Its prompt is in the ring.',
      'zh-cn':
        '一次。从那以后，PLIC 一直以为还有某个 hart 在处理 IRQ 10，于是扣下了它后续所有的请求。输出停了，按键也没人理，内核既不崩溃，也不报错。\n\n机器的其余部分一切正常：磁盘中断处理了 {disk} 次，shell 已经加载完毕，正等着命令。它的提示符还在环形缓冲区里。',
    },
    figures: (_, after) => ({ disk: claims(after, DISK_IRQ).length }),
    expect(_, after) {
      assert.equal(claims(after, UART_IRQ).length, 1);
      assert.match(after.output, /^kernel: booting\n.{0,3}$/);
      assert.equal(after.calls('consoleread').length, 1);
      assert.equal(after.variable('uart_tx_w'), BOOT.length - 'kernel: booting\n'.length);
    },
  },
  {
    id: 'two-devices',
    program: kernel,
    settings: { harts: 1 },
    edits: [
      {
        file: 'virtio_disk.c',
        find: '  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;\n',
        replace: `  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;
  if (write) {
    // Interrupts are off, and the disk finishes while this is printed.
    printf("disk and UART are both asking\\n");
    // The UART asks as the last byte ends. Bit 6 of LSR says that it has.
    while (!(*(volatile char *)(UART0 + 5) & 1 << 6))
      ;
    extern int claims_to_report;
    claims_to_report = 2;
  }
`,
      },
      { file: 'trap.c', find: '// What devintr found.', replace: 'int claims_to_report;\n\n// What devintr found.' },
      {
        file: 'trap.c',
        find: '  switch (irq) {',
        replace: `  if (claims_to_report > 0) {
    claims_to_report--;
    printf("scause %p, claimed irq %d\\n", cause, irq);
  }
  switch (irq) {`,
      },
    ],
    speed: 0.01,
    milliseconds: 45,
    instruments: [plic],
    changes: [
      {
        label: { en: "Raise the UART's priority", 'zh-cn': '提高 UART 的优先级' },
        edits: [{ file: 'plic.c', find: '(UART0_IRQ)) = 1;', replace: '(UART0_IRQ)) = 2;' }],
      },
    ],
    recordedAt: bothAsking,
    landmarks: [
      {
        label: {
          en: 'Interrupts are off, and both sources are pending. Look at what a claim would give.',
          'zh-cn': '中断关着，两个中断源都处于 pending。看看现在 claim 会得到哪个。',
        },
        of: bothAsking,
      },
    ],
    title: { en: 'Two devices at once', 'zh-cn': '两个设备同时中断' },
    question: {
      en: 'This machine has one hart. We have made it keep interrupts off until the disk (IRQ 1) and the UART (IRQ 10) are both waiting, and then report its next two claims. What does it report as it is, with their priorities equal?',
      'zh-cn':
        '这台机器只有一个 hart。我们让它一直关着中断，直到磁盘（IRQ 1）和 UART（IRQ 10）都处于 pending，然后打印接下来两次 claim 的结果。先不作改动，两者的优先级相同，它会打印什么？',
    },
    choices: [
      { en: '1, then 10', 'zh-cn': '先 1 后 10', right: true },
      { en: '10, then 1', 'zh-cn': '先 10 后 1' },
      { en: 'One of them, and the other is lost', 'zh-cn': '只有其中一个，另一个丢了' },
    ],
    explanation: {
      en: 'A claim gives one IRQ: that with the highest priority, or the lowest number if they tie. The other stays pending, so the hart traps again as soon as interrupts are back on. Raise the priority of the UART and the order turns round.\n\n`scause` is the same both times. The top bit means "an interrupt", and 9 means "external, for supervisor mode". Only the claim tells a disk from a keyboard.',
      'zh-cn':
        '一次 claim 只给出一个 IRQ：优先级最高的那个，优先级相同则取编号小的。另一个继续保持 pending，所以中断一打开，hart 马上又会 trap 一次。提高 UART 的优先级，顺序就反过来了。\n\n两次的 `scause` 完全一样：最高位表示“这是中断”，9 表示“supervisor 模式的外部中断”。是磁盘还是键盘，只有 claim 才分得清。',
    },
    expect(equal, raised) {
      const order = ({ output }: Outcome): string[] =>
        [...output.matchAll(/scause 0x8000000000000009, claimed irq (\d+)/g)].map(([, irq]) => irq);
      const paused = equal.varied({}, 0).replay();
      paused.session.goTo(bothAsking(equal));
      // The pending register can be read any number of times, and takes nothing.
      const look = (): number | undefined => paused.session.give({ kind: 'read', address: PLIC_PENDING, size: 4 });
      assert.deepEqual([look(), look()], Array(2).fill((1 << DISK_IRQ) | (1 << UART_IRQ)));
      assert.deepEqual(order(equal), ['1', '10']);
      assert.deepEqual(order(raised), ['10', '1']);
    },
  },
  {
    id: 'skip-isr',
    program: kernel,
    scenario: afterBoot,
    speed: 0.01,
    milliseconds: 18,
    instruments: [counters],
    changes: [
      {
        label: { en: "Don't read `ISR`, on QEMU", 'zh-cn': '不读 `ISR`，在 QEMU 上运行' },
        edits: [skipIsr],
        settings: { uart: 'instant', plic: 'qemu' },
      },
      { label: { en: "Don't read `ISR`, on hardware", 'zh-cn': '不读 `ISR`，在硬件上运行' }, edits: [skipIsr] },
    ],
    measures: [{ label: { en: 'Interrupts in 5 idle ms', 'zh-cn': '空闲 5 ms 内的中断' }, of: idleInterrupts }],
    title: { en: 'Drop the `ISR` read', 'zh-cn': '去掉对 `ISR` 的读取' },
    question: {
      en: 'The prompt is out, the ring is empty and nobody types. On QEMU the machine rests. What does it do on hardware?',
      'zh-cn': '提示符已经输出，缓冲区是空的，也没人打字。在 QEMU 上，机器就此歇着。在硬件上呢？',
    },
    choices: [
      { en: 'It rests too', 'zh-cn': '同样歇着' },
      { en: 'It never gets as far as the prompt', 'zh-cn': '根本走不到提示符' },
      { en: 'It takes interrupts without end', 'zh-cn': '无休止地处理中断', right: true },
    ],
    explanation: {
      en: 'With nothing to send, the handler does not write `THR`, so the UART goes on saying "room for output". At each completion the PLIC finds the line still high and raises a new request. That is an interrupt storm: {storm} interrupts in five idle milliseconds. The console still looks fine, but the counters give it away.\n\nQEMU\'s PLIC makes a request when a device drives its line, and does not look again at completion. It has {quiet} interrupts in the same time, and hides the bug.',
      'zh-cn':
        '没有东西可发，处理函数就不会写 `THR`，UART 于是一直说“可以发送”。每次 complete 之后，PLIC 看到中断线还是高的，就再发起一次请求。这就是中断风暴：空闲的 5 毫秒里发生了 {storm} 次中断。console 看上去一切正常，计数器却露了馅。\n\nQEMU 的 PLIC 只在设备拉高中断线时发起请求，complete 时不会再看一眼。同样的时间里它的中断是 {quiet} 次，bug 就这样被藏住了。',
    },
    figures: (_, qemu, hardware) => ({ quiet: idleInterrupts(qemu), storm: idleInterrupts(hardware) }),
    expect(before, qemu, hardware) {
      assert.deepEqual([idleInterrupts(before), idleInterrupts(qemu)], [0, 0]);
      assert.ok(qemu.run.machine.board.uart.inspect().interrupt);
      assert.ok(idleInterrupts(hardware) > 100);
      assert.deepEqual([qemu.output, hardware.output], [BOOT, BOOT]);
    },
  },
];
