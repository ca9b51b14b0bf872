import { describe, expect, it } from 'vitest';
import { DISK_LATENCY_CYCLES as LATENCY } from '#emulator/devices/virtio.ts';
import { VIRTIO_INTERRUPT, VIRTIO_MAGIC, VIRTIO_STATUS, VIRTIO_VENDOR } from '#emulator/devices/virtio-registers.ts';
import { DESCRIPTOR_FLAG } from '#emulator/devices/virtqueue.ts';
import { VIRTIO_BASE } from '#emulator/machine/map.ts';
import { testBoard } from './test-board.ts';
import { AT, virtioDriver } from './virtio-driver.ts';

const { NEXT, WRITE, INDIRECT } = DESCRIPTOR_FLAG;
const HEADER = [AT.header, 16, NEXT, 1];
const STATUS = [AT.status, 1, WRITE];
const READ_ONE_SECTOR = [HEADER, [AT.data, 512, NEXT | WRITE, 2], STATUS];

function reading(sector, virtio = 2) {
  const driver = virtioDriver({ virtio });
  driver.describe(READ_ONE_SECTOR);
  driver.header(0, sector);
  return driver;
}

describe.each([1, 2])('virtio version %i', (virtio) => {
  it('finishes a read after its latency, and holds the line until the acknowledgement', () => {
    const { submit, clock, finished, at, board, write } = reading(3, virtio);
    const line = () => board.plic.inspect().sources[1].line;
    submit();
    clock.advance(LATENCY - 1);
    expect([finished(), at(AT.data)[0], line()]).toEqual([0, 0, false]);
    clock.advance(1);
    expect([finished(), at(AT.data)[511], at(AT.data)[512], line()]).toEqual([1, 4, 0, true]);
    write('INTERRUPT_ACK', VIRTIO_INTERRUPT.USED_BUFFER);
    expect(line()).toBe(false);
  });

  it('shows an empty slot when there is no disk', () => {
    const { bus } = testBoard({ virtio });
    const identity = [0, 4, 8, 12].map((offset) => bus.read(VIRTIO_BASE + offset, 4));
    expect(identity).toEqual([VIRTIO_MAGIC, virtio, 0, VIRTIO_VENDOR]);
  });
});

it('takes a write whose header, data and status are split among descriptors anyhow', () => {
  const { describe, header, at, submit, clock, disk } = virtioDriver();
  describe([[AT.header, 5, NEXT, 1], [AT.header + 5, 11 + 100, NEXT, 2], [AT.data, 412, NEXT, 3], STATUS]);
  header(1, 2);
  at(AT.header).fill(0xaa, 16, 116);
  at(AT.data).fill(0xbb, 0, 412);
  submit();
  clock.advance(LATENCY);
  expect([-1, 0, 99, 100, 511, 512].map((offset) => disk.bytes[1024 + offset])).toEqual([2, 0xaa, 0xaa, 0xbb, 0xbb, 4]);
});

it('serves queued requests in turn, and carries on when the ring index wraps', () => {
  const { submit, clock, finished, seen } = reading(0);
  for (let batch = 0; batch < 0x10008 / 8; batch++) {
    for (let request = 0; request < 8; request++) submit();
    clock.advance(8 * LATENCY);
    seen.events.length = 0;
  }
  expect(finished()).toBe(8);
});

it('gives no interrupt when the driver asks for none', () => {
  const { submit, clock, finished, at, read } = reading(0);
  at(AT.available)[0] = 1;
  submit();
  clock.advance(LATENCY);
  expect([finished(), read('INTERRUPT_STATUS')]).toEqual([1, 0]);
});

it('answers a sector far past the end with an I/O error', () => {
  const { submit, clock, at } = reading(2n ** 64n - 1n);
  submit();
  clock.advance(LATENCY);
  expect(at(AT.status)[0]).toBe(1);
});

it('drops a request in flight when it is reset', () => {
  const { submit, write, clock, at } = reading(0);
  submit();
  write('STATUS', 0);
  clock.advance(LATENCY);
  expect(at(AT.data)[0]).toBe(0);
});

it.each([
  ['buffer-outside-ram', ({ describe }) => describe([HEADER, [0x1000, 512, WRITE]])],
  ['buffer-outside-ram', ({ describe }) => describe([HEADER, [AT.data, 0xffffffff, WRITE]])],
  ['descriptor-index', ({ describe }) => describe([[AT.header, 16, NEXT, 8]])],
  ['descriptor-loop', ({ describe }) => describe([[AT.header, 16, NEXT, 0]])],
  [
    'descriptor-order',
    ({ describe }) =>
      describe([
        [AT.status, 1, WRITE | NEXT, 1],
        [AT.header, 16, 0],
      ]),
  ],
  ['descriptor-indirect', ({ describe }) => describe([[AT.table, 16, INDIRECT]])],
  ['request-incomplete', ({ describe }) => describe([[AT.header, 16, 0]])],
  ['too-many-requests', ({ at }) => at(AT.available).writeUInt16LE(8, 2)],
  ['ring-outside-ram', ({ setUp }) => setUp({ DEVICE_DESC_LOW: 0 })],
])('stops with the device error %s, and works again after a reset', (reason, spoil) => {
  const driver = reading(0);
  spoil(driver);
  driver.submit();
  driver.clock.advance(LATENCY);
  expect(driver.eventsOf('disk-error')).toEqual([{ type: 'disk-error', reason }]);
  expect(driver.read('STATUS') & VIRTIO_STATUS.NEEDS_RESET).toBeTruthy();
  expect([driver.finished(), driver.read('INTERRUPT_STATUS')]).toEqual([0, VIRTIO_INTERRUPT.CONFIG_CHANGE]);

  driver.setUp();
  driver.describe(READ_ONE_SECTOR);
  driver.submit();
  driver.clock.advance(LATENCY);
  expect(driver.finished()).toBe(1);
});
