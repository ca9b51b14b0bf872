import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ACCESS_FAULT } from '#emulator/devices/device.ts';
import { VIRTIO_REGISTER } from '#emulator/devices/virtio-registers.ts';
import { CLINT_BASE, FINISHER_BASE, PLIC_BASE, RAM_BASE, UART_BASE, VIRTIO_BASE } from '#emulator/machine/map.ts';
import { testBoard } from './test-board.ts';
import { AT, virtioDriver } from './virtio-driver.ts';

it('refuses an address with no device, or one that runs off a device', () => {
  const { bus } = testBoard();
  for (const address of [0, UART_BASE - 4, UART_BASE + 6, 0x7fff_fffc]) {
    expect([bus.read(address, 4), bus.write(address, 4, 0)]).toEqual([ACCESS_FAULT, false]);
  }
});

it('powers off or resets through the finisher, and ignores other values', () => {
  const { bus, seen } = testBoard();
  for (const value of [0x5555, 0x2a3333, 0xffff3333, 0x7777, 0x1234]) bus.write(FINISHER_BASE, 4, value);
  bus.write(FINISHER_BASE + 4, 4, 0x5555);
  expect(seen.power).toEqual([0, 42, 0xffff, 'reset']);
});

const near = (base, offsets) => fc.constantFrom(...offsets.map((offset) => base + offset));
const address = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: UART_BASE, max: UART_BASE + 7 }) },
  { weight: 2, arbitrary: near(PLIC_BASE, [4, 40, 0x1000, 0x2000, 0x2080, 0x208c, 0x200000, 0x200004, 0x201004]) },
  near(CLINT_BASE, [0, 4, 0x20, 0x4000, 0x4004, 0x4008, 0x4040, 0xbff8, 0xbffc]),
  near(VIRTIO_BASE, [...Object.values(VIRTIO_REGISTER), 0x13b, 0xffc, 0x1000]),
  fc.integer({ min: CLINT_BASE, max: VIRTIO_BASE + 0x9000 }),
);
const value = fc.oneof(fc.nat(16), fc.nat(255), fc.nat(0xffffffff), fc.constantFrom(0xffffffff, ...Object.values(AT)));
const size = fc.constantFrom(1, 2, 4, 4, 4);
const descriptor = fc.tuple(
  fc.oneof({ weight: 9, arbitrary: near(0, Object.values(AT)) }, near(RAM_BASE, [-1, 0xffff, 2 ** 60])),
  fc.constantFrom(0, 1, 16, 16, 20, 48, 512, 513, 0x8000, 0xffffffff),
  fc.constantFrom(0, 1, 1, 2, 2, 3, 3, 4, 7),
  fc.nat(8),
);
const wellFormed = fc.constantFrom(1, 3).map((flags) => [
  [AT.header, 16, 1, 1],
  [AT.data, 512, flags, 2],
  [AT.status, 1, 2, 0],
]);
const descriptors = fc.oneof(fc.array(descriptor, { minLength: 8, maxLength: 8 }), wellFormed);
const action = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(fc.constant('write'), address, size, value) },
  { weight: 3, arbitrary: fc.tuple(fc.constant('read'), address, size) },
  fc.tuple(fc.constant('wait'), fc.nat(300_000)),
  fc.tuple(fc.constant('type'), fc.uint8Array({ maxLength: 40 })),
  fc.tuple(fc.constant('request'), descriptors, fc.constantFrom(0, 1, 4, 8, 9), fc.nat(9)),
);
const actions = fc.array(action, { minLength: 30, maxLength: 120, size: 'max' });
const settings = fc.record({
  uart: fc.constantFrom('instant', 'timed'),
  plic: fc.constantFrom('qemu', 'spec'),
  virtio: fc.constantFrom(1, 2),
  harts: fc.integer({ min: 1, max: 3 }),
});

const ACTIONS = {
  write: ({ bus }, at, bytes, data) => bus.write(at, bytes, data % 256 ** bytes),
  read({ bus }, at, bytes) {
    const result = bus.read(at, bytes);
    expect(Number.isInteger(result) && result >= ACCESS_FAULT && result < 2 ** 32).toBe(true);
    return result;
  },
  wait: ({ clock }, cycles) => clock.advance(cycles),
  type: ({ board }, bytes) => board.uart.type(bytes),
  request(driver, table, type, sector) {
    driver.describe(table);
    driver.header(type, sector);
    driver.submit();
  },
};

const play = (rig, script) => script.map(([name, ...args]) => ACTIONS[name](rig, ...args));
const inspectAll = ({ board }) => [board.uart, board.plic, board.clint, board.virtio].map((device) => device.inspect());
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 16550, numRuns: 150 });

describe('under random accesses, input and descriptors', () => {
  it('the devices never throw or stray outside RAM, and looking at them changes nothing', () => {
    check(settings, actions, (chosen, script) => {
      const [watched, unwatched] = [virtioDriver(chosen), virtioDriver(chosen)];
      const results = script.flatMap((step, index) => {
        if (index % 4 === 0) inspectAll(watched);
        return play(watched, [step]);
      });
      expect(results).toEqual(play(unwatched, script));
      expect(watched.board.save()).toEqual(unwatched.board.save());
      expect(JSON.parse(JSON.stringify(watched.seen.events))).toEqual(unwatched.seen.events);
    });
  });

  it('a saved state replays the same, however often it is restored', () => {
    check(settings, actions, actions, (chosen, before, after) => {
      const rig = virtioDriver(chosen);
      const { board, clock, ram, disk, seen } = rig;
      play(rig, before);
      const state = board.save();
      const rest = { now: clock.now, ram: ram.bytes.slice(), disk: disk.bytes.slice() };
      const deadlines = clock.timers.map(({ deadline }) => deadline);
      const replay = () => {
        seen.events = [];
        const outcome = JSON.stringify([play(rig, after), seen.events, inspectAll(rig)]);
        board.restore(state);
        clock.now = rest.now;
        ram.bytes.set(rest.ram);
        disk.bytes.set(rest.disk);
        for (const [index, timer] of clock.timers.entries()) timer.set(deadlines[index]);
        return outcome;
      };
      const first = replay();
      expect([replay(), replay()]).toEqual([first, first]);
    });
  });

  it('a reset leaves every register as at power-on', () => {
    check(settings, actions, (chosen, script) => {
      const [used, fresh] = [virtioDriver(chosen), virtioDriver(chosen)];
      play(
        used,
        script.filter(([name]) => name !== 'type'),
      );
      fresh.write('STATUS', 0);
      used.board.reset();
      for (const { clock } of [used, fresh]) clock.advance(0);
      expect([inspectAll(used), used.seen.pins]).toEqual([inspectAll(fresh), fresh.seen.pins]);
    });
  });
});
