import { expect, it } from 'vitest';
import { DISK_LATENCY_CYCLES } from '#emulator/devices/virtio.ts';
import { attach } from '#site/instruments/virtqueue/probe.ts';
import { AT, virtioDriver } from '../devices/virtio-driver.ts';

const [NEXT, WRITE] = [1, 2];

/** A read of one sector, in the three descriptors from `head`. */
const chain = (head) => [
  [AT.header, 16, NEXT, head + 1],
  [AT.data, 512, NEXT | WRITE, head + 2],
  [AT.status, 1, WRITE],
];

/** The instrument on a board with no program, and so no symbols. */
function watched(settings = {}) {
  const driver = virtioDriver(settings);
  const probe = attach({ run: { machine: driver }, debug: { globals: [] } });
  return { ...driver, look: () => probe.read() };
}

const stagesOf = (rows) => rows.map(({ stage }) => (stage === 'idle' ? '-' : stage[0])).join('');
const picture = ({ available, descriptors, used }) => [available.slots, descriptors, used.slots].map(stagesOf);

it.each([1, 2])('follows two requests round the rings of version %i', (virtio) => {
  const { describe, submit, clock, write, look } = watched({ virtio });
  expect(look().available.slots.map(({ head }) => head)).toEqual(Array(8).fill(undefined));
  describe([...chain(0), ...chain(3)]);
  submit(3);
  submit(0);
  expect(picture(look())).toEqual(['wo------', 'ooowww--', '--------']);
  expect(look()).toMatchObject({ inFlight: 2, request: { operation: 'read', bytes: 512 }, wantsInterrupt: true });
  clock.advance(DISK_LATENCY_CYCLES);
  expect(picture(look())).toEqual(['-w------', 'wwwrrr--', 'r-------']);
  write('INTERRUPT_ACK', 1);
  clock.advance(DISK_LATENCY_CYCLES);
  expect(picture(look())).toEqual(['--------', 'rrr-----', '-r------']);
  expect(look().used.slots.map(({ head }) => head)).toEqual([3, 0, ...Array(6).fill(undefined)]);
});

it('has no interrupt left for a request that ends just before the acknowledgement', () => {
  const { describe, submit, clock, write, look } = watched();
  describe([...chain(0), ...chain(3)]);
  submit(0);
  submit(3);
  clock.advance(DISK_LATENCY_CYCLES);
  expect(look()).toMatchObject({ interrupt: true, used: { index: 1 } });
  clock.advance(DISK_LATENCY_CYCLES);
  write('INTERRUPT_ACK', 1);
  expect(look()).toMatchObject({ interrupt: false, used: { index: 2 } });
});

it('shows the part of a large queue that is in use', () => {
  const { setUp, describe, at, write, clock, look } = watched();
  const available = AT.table + 0x800;
  setUp({ QUEUE_NUM: 64, DRIVER_DESC_LOW: available });
  describe([...Array(40).fill([0, 0, 0]), ...chain(40)]);
  for (let index = 0; index < 70; index++) {
    clock.advance(DISK_LATENCY_CYCLES);
    at(available).writeUInt16LE(40, 4 + 2 * (index % 64));
    at(available).writeUInt16LE(index + 1, 2);
    write('QUEUE_NOTIFY', 0);
  }
  const { descriptors, available: ring } = look();
  expect(descriptors).toHaveLength(16);
  expect(descriptors.filter(({ stage }) => stage === 'working').map(({ index }) => index)).toEqual([40, 41, 42]);
  expect(ring.slots.slice(-3).map(({ slot, stage }) => `${slot} ${stage}`)).toEqual(['4 idle', '5 working', '6 idle']);
});

it.each([
  ['descriptor-loop', [[AT.header, 16, NEXT, 0]], { next: 0 }],
  ['descriptor-index', [[AT.header, 16, NEXT, 500]], { next: 500 }],
  ['buffer-outside-ram', [[0x4000_0000, 16, 0]], { inRam: false }],
])('still draws a queue that the disk has refused for %s', (error, descriptors, first) => {
  const { describe, submit, look } = watched();
  describe(descriptors);
  submit();
  expect(look().error).toBe(error);
  expect(look().descriptors[0]).toMatchObject({ stage: 'offered', ...first });
});

it('says when there is no queue, and survives one outside RAM', () => {
  const { setUp, write, look } = watched();
  setUp({ QUEUE_DESC_LOW: 16, DRIVER_DESC_LOW: 16, DEVICE_DESC_LOW: 16 });
  expect(picture(look())).toEqual(Array(3).fill('--------'));
  write('STATUS', 0);
  expect(look()).toEqual({ absent: 'queue' });
});
