/** The physical address map, which is that of QEMU's `virt` board. */

export const FINISHER_BASE = 0x10_0000;
export const FINISHER_SIZE = 0x1000;

export const CLINT_BASE = 0x200_0000;
export const CLINT_SIZE = 0x1_0000;

export const PLIC_BASE = 0xc00_0000;
export const PLIC_SIZE = 0x60_0000;

export const UART_BASE = 0x1000_0000;
export const UART_SIZE = 8;
export const UART_IRQ = 10;

/** The first of the virtio slots, which takes the disk. Each further slot has the next page and the next IRQ. */
export const VIRTIO_BASE = 0x1000_1000;
export const VIRTIO_SIZE = 0x1000;
export const VIRTIO_IRQ = 1;
export const VIRTIO_SLOTS = 8;

export { RAM_BASE } from '../memory/layout.ts';

export const MIB = 1 << 20;

const REGIONS = [
  { name: 'finisher', base: FINISHER_BASE, size: FINISHER_SIZE },
  { name: 'clint', base: CLINT_BASE, size: CLINT_SIZE },
  { name: 'plic', base: PLIC_BASE, size: PLIC_SIZE },
  { name: 'uart', base: UART_BASE, size: UART_SIZE },
  { name: 'virtio', base: VIRTIO_BASE, size: VIRTIO_SIZE * VIRTIO_SLOTS },
] as const;

type DeviceRegion = (typeof REGIONS)[number];

/** The device that answers at a physical address, if any does. */
export function regionAt(address: number): DeviceRegion | undefined {
  return REGIONS.find(({ base, size }) => address >= base && address < base + size);
}
