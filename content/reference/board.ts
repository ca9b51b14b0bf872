import { CLINT_REGISTER } from '#emulator/devices/clint.ts';
import { CONTEXT_STRIDE, ENABLE_STRIDE, PLIC_REGISTER } from '#emulator/devices/plic.ts';
import { VIRTIO_REGISTER } from '#emulator/devices/virtio-registers.ts';
import * as map from '#emulator/machine/map.ts';
import { rows } from '#site/pages/reference/tables.ts';
import { hex } from '#site/ui/format.ts';

export const addresses = rows(
  {
    FINISHER: map.FINISHER_BASE,
    CLINT: map.CLINT_BASE,
    PLIC: map.PLIC_BASE,
    UART0: map.UART_BASE,
    VIRTIO0: map.VIRTIO_BASE,
    RAM: map.RAM_BASE,
  },
  {
    FINISHER: ['Writing 0x5555 here powers the machine off.', '向这里写 0x5555 即可关机。'],
    CLINT: ['The timer, and interrupts between harts.', '时钟，以及 hart 之间的中断。'],
    PLIC: ["Routes the devices' interrupts to harts.", '把设备的中断分发给各个 hart。'],
    UART0: [`The serial port. IRQ ${map.UART_IRQ}.`, `串口，IRQ 为 ${map.UART_IRQ}。`],
    VIRTIO0: [`The disk. IRQ ${map.VIRTIO_IRQ}.`, `磁盘，IRQ 为 ${map.VIRTIO_IRQ}。`],
    RAM: ['Memory. The kernel is loaded at its start.', '内存，内核加载在它的开头。'],
  },
);

const [enableStride, contextStride] = [hex(ENABLE_STRIDE), hex(CONTEXT_STRIDE)];

export const plic = rows(PLIC_REGISTER, {
  PRIORITY: ['Plus 4 × IRQ. From 0 to 7, and 0 never interrupts.', '加上 4 × IRQ。取 0 到 7，为 0 则永不发中断。'],
  PENDING: ['A bit for each IRQ that waits to be claimed.', '每个 IRQ 一位，表示它正等着被 claim。'],
  ENABLE: [
    `Plus ${enableStride} × context. A bit for each IRQ that the context wants.`,
    `加上 ${enableStride} × context。每个 IRQ 一位，表示这个 context 要接收它。`,
  ],
  THRESHOLD: [
    `Plus ${contextStride} × context. Only a higher priority interrupts.`,
    `加上 ${contextStride} × context。优先级高于它才会发中断。`,
  ],
  CLAIM: [
    `Plus ${contextStride} × context. A read takes the most urgent IRQ, or 0. Writing it back completes it.`,
    `加上 ${contextStride} × context。读它即 claim 最紧急的 IRQ（没有则为 0），把这个 IRQ 写回去即 complete。`,
  ],
});

export const clint = rows(CLINT_REGISTER, {
  MSIP: [
    "Plus 4 × hart. Bit 0 is that hart's M-mode software interrupt.",
    '加上 4 × hart。第 0 位就是该 hart 的 M 模式软件中断。',
  ],
  MTIMECMP: [
    "Plus 8 × hart. The hart's timer interrupt is pending for as long as `mtime` is at least this.",
    '加上 8 × hart。只要 `mtime` 不小于它，该 hart 的时钟中断就一直处于 pending。',
  ],
  MTIME: ['Counts up ten million times a second.', '每秒递增一千万次。'],
});

export const virtio = rows(VIRTIO_REGISTER, {
  VERSION: ['1 for the legacy layout, 2 for the modern one.', '1 表示旧版布局，2 表示新版布局。'],
  QUEUE_NOTIFY: ['Write: tells the disk that a request is in the queue.', '写：告诉磁盘队列里有了新请求。'],
  INTERRUPT_STATUS: ['Read: bit 0 means that a request has finished.', '读：第 0 位表示有请求已完成。'],
  INTERRUPT_ACK: ['Write those bits back to lower the interrupt line.', '把这些位写回去，中断线就会降下来。'],
  STATUS: ['How far the driver has got in setting the disk up.', '驱动把磁盘初始化到了哪一步。'],
});
