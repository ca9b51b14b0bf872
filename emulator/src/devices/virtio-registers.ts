/** The virtio-mmio registers, under the names that xv6 gives them where it has one. */
export const VIRTIO_REGISTER = {
  MAGIC_VALUE: 0x00,
  VERSION: 0x04,
  DEVICE_ID: 0x08,
  VENDOR_ID: 0x0c,
  DEVICE_FEATURES: 0x10,
  DEVICE_FEATURES_SEL: 0x14,
  DRIVER_FEATURES: 0x20,
  DRIVER_FEATURES_SEL: 0x24,
  GUEST_PAGE_SIZE: 0x28,
  QUEUE_SEL: 0x30,
  QUEUE_NUM_MAX: 0x34,
  QUEUE_NUM: 0x38,
  QUEUE_ALIGN: 0x3c,
  QUEUE_PFN: 0x40,
  QUEUE_READY: 0x44,
  QUEUE_NOTIFY: 0x50,
  INTERRUPT_STATUS: 0x60,
  INTERRUPT_ACK: 0x64,
  STATUS: 0x70,
  QUEUE_DESC_LOW: 0x80,
  QUEUE_DESC_HIGH: 0x84,
  DRIVER_DESC_LOW: 0x90,
  DRIVER_DESC_HIGH: 0x94,
  DEVICE_DESC_LOW: 0xa0,
  DEVICE_DESC_HIGH: 0xa4,
  SHM_LEN_LOW: 0xb0,
  SHM_LEN_HIGH: 0xb4,
  SHM_BASE_LOW: 0xb8,
  SHM_BASE_HIGH: 0xbc,
  CONFIG_GENERATION: 0xfc,
  CONFIG: 0x100,
} as const;

/** "virt" and "QEMU" in little-endian ASCII. xv6 checks both. */
export const VIRTIO_MAGIC = 0x7472_6976;
export const VIRTIO_VENDOR = 0x554d_4551;
export const BLOCK_DEVICE_ID = 2;

export const VIRTIO_STATUS = {
  ACKNOWLEDGE: 0x01,
  DRIVER: 0x02,
  DRIVER_OK: 0x04,
  FEATURES_OK: 0x08,
  NEEDS_RESET: 0x40,
  FAILED: 0x80,
} as const;

export const VIRTIO_INTERRUPT = { USED_BUFFER: 0x1, CONFIG_CHANGE: 0x2 } as const;

/** Bit numbers. */
export const VIRTIO_FEATURE = { SEG_MAX: 2, BLK_SIZE: 6, FLUSH: 9, INDIRECT_DESC: 28, VERSION_1: 32 } as const;

export function virtioRegisterName(offset: number): string {
  if (offset >= VIRTIO_REGISTER.CONFIG) return 'CONFIG';
  return Object.entries(VIRTIO_REGISTER).find(([, at]) => at === offset)?.[0] ?? 'reserved';
}

/** The registers that every slot has, even an empty one. */
export function readIdentity(offset: number, version: number): number {
  if (offset === VIRTIO_REGISTER.MAGIC_VALUE) return VIRTIO_MAGIC;
  if (offset === VIRTIO_REGISTER.VERSION) return version;
  return offset === VIRTIO_REGISTER.VENDOR_ID ? VIRTIO_VENDOR : 0;
}
