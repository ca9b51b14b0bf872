import { VIRTIO_REGISTER } from '#emulator/devices/virtio-registers.ts';
import { RAM_BASE, VIRTIO_BASE } from '#emulator/machine/map.ts';
import { byteStore, testBoard } from './test-board.ts';

/** Where the driver keeps things. The rings lie as version 1 needs them. */
export const AT = {
  table: RAM_BASE,
  available: RAM_BASE + 0x80,
  used: RAM_BASE + 0x1000,
  header: RAM_BASE + 0x2000,
  status: RAM_BASE + 0x2100,
  data: RAM_BASE + 0x3000,
};

/** A board with a disk whose sector n is full of n + 1, and a queue of eight that is ready for requests. */
export function virtioDriver(settings = {}) {
  const disk = byteStore(0, 8 * 512);
  disk.bytes.set(disk.bytes.map((_, at) => 1 + (at >> 9)));
  const rig = testBoard(settings, disk);
  const memory = Buffer.from(rig.ram.bytes.buffer);
  const read = (name) => rig.bus.read(VIRTIO_BASE + VIRTIO_REGISTER[name], 4);
  const write = (name, value) => rig.bus.write(VIRTIO_BASE + VIRTIO_REGISTER[name], 4, value);
  const driver = {
    ...rig,
    disk,
    read,
    write,
    at: (address) => memory.subarray(address - RAM_BASE),
    setUp(overrides = {}) {
      const legacy = { GUEST_PAGE_SIZE: 4096, QUEUE_PFN: AT.table / 4096 };
      const modern = {
        QUEUE_DESC_LOW: AT.table,
        DRIVER_DESC_LOW: AT.available,
        DEVICE_DESC_LOW: AT.used,
        QUEUE_READY: 1,
      };
      memory.fill(0);
      write('STATUS', 0);
      const registers = { STATUS: 15, QUEUE_NUM: 8, ...(settings.virtio === 1 ? legacy : modern), ...overrides };
      for (const [name, value] of Object.entries(registers)) write(name, value);
    },
    /** Each descriptor is [address, length, flags, next]. */
    describe(descriptors) {
      for (const [index, [address, length, flags, next = 0]] of descriptors.entries()) {
        const entry = driver.at(AT.table + 16 * index);
        entry.writeBigUInt64LE(BigInt(address));
        entry.writeUInt32LE(length, 8);
        entry.writeUInt16LE(flags, 12);
        entry.writeUInt16LE(next, 14);
      }
    },
    header(type, sector) {
      driver.at(AT.header).writeUInt32LE(type);
      driver.at(AT.header).writeBigUInt64LE(BigInt(sector), 8);
    },
    submit(head = 0) {
      const ring = driver.at(AT.available);
      const index = ring.readUInt16LE(2);
      ring.writeUInt16LE(head, 4 + 2 * (index % 8));
      ring.writeUInt16LE((index + 1) & 0xffff, 2);
      write('QUEUE_NOTIFY', 0);
    },
    finished: () => driver.at(AT.used).readUInt16LE(2),
  };
  driver.setUp();
  return driver;
}
