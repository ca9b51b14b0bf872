import { Board } from '#emulator/machine/board.ts';
import { RAM_BASE } from '#emulator/machine/map.ts';
import { resolveSettings } from '#emulator/machine/settings.ts';

/** Bytes from `base` up, that throw when a device strays outside them. */
export function byteStore(base, size) {
  const bytes = new Uint8Array(size);
  const contains = (address, length) => address >= base && address + length <= base + size;
  const part = (address, length) => {
    if (!contains(address, length) || !Number.isInteger(address)) throw new RangeError(`Stray access at ${address}`);
    return bytes.subarray(address - base, address - base + length);
  };
  return {
    bytes,
    size,
    contains,
    readBytes: (address, length) => part(address, length).slice(),
    writeBytes: (address, data) => part(address, data.length).set(data),
  };
}

/** A clock that moves only when a test says so. */
function manualClock() {
  const timers = [];
  const clock = {
    now: 0,
    timers,
    timer(_name, fire) {
      const timer = { deadline: Infinity, fire, set: (deadline) => Object.assign(timer, { deadline }) };
      timers.push(timer);
      return timer;
    },
    advance(cycles) {
      const end = clock.now + cycles;
      for (;;) {
        const next = timers.reduce((a, b) => (b.deadline < a.deadline ? b : a));
        if (next.deadline > end) break;
        clock.now = Math.max(clock.now, next.deadline);
        next.deadline = Infinity;
        next.fire();
      }
      clock.now = end;
    },
  };
  return clock;
}

/** The devices with no harts: a test plays the driver, and sees pins, output and events. */
export function testBoard(settings = {}, disk = undefined) {
  const clock = manualClock();
  const ram = byteStore(RAM_BASE, 0x10000);
  const seen = { events: [], pins: new Set(), output: '', power: [] };
  const board = new Board({
    settings: resolveSettings(settings),
    clock,
    ram,
    disk,
    events: { emit: (event) => seen.events.push(event) },
    pin: (hart, name) => (high) => seen.pins[high ? 'add' : 'delete'](`${name}${hart}`),
    output: (byte) => {
      seen.output += String.fromCharCode(byte);
    },
    exit: (code) => seen.power.push(code),
    reset: () => seen.power.push('reset'),
  });
  const eventsOf = (type) => seen.events.filter((event) => event.type === type);
  return { board, bus: board.bus, clock, ram, seen, eventsOf };
}
