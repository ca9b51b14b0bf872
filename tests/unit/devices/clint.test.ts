import { expect, it } from 'vitest';
import { CLINT_REGISTER } from '#emulator/devices/clint.ts';
import { testBoard } from './test-board.ts';

const { MSIP, MTIMECMP, MTIME } = CLINT_REGISTER;
const NEVER = 2n ** 64n - 1n;

function quietClint() {
  const rig = testBoard({ harts: 2 });
  const { clint } = rig.board;
  const write = (offset, value) => {
    clint.write(offset, 4, Number(value & 0xffffffffn));
    clint.write(offset + 4, 4, Number(value >> 32n));
  };
  const read = (offset) => (BigInt(clint.read(offset + 4, 4)) << 32n) | BigInt(clint.read(offset, 4));
  write(MTIMECMP, NEVER);
  write(MTIMECMP + 8, NEVER);
  rig.seen.events.length = 0;
  return { ...rig, clint, write, read, pins: () => [...rig.seen.pins] };
}

it('raises MTIP at reset, when mtimecmp is 0, but not STIP', () => {
  const { clock, seen } = testBoard();
  clock.advance(0);
  expect([...seen.pins]).toEqual(['MTIP0']);
});

it('counts a tick every ten cycles, into the high half', () => {
  const { clock, read } = quietClint();
  clock.advance(10 * 2 ** 32 + 59);
  expect(read(MTIME)).toBe(2n ** 32n + 5n);
});

it("raises one hart's MTIP on the very cycle that mtime reaches its mtimecmp", () => {
  const { clock, write, pins, seen } = quietClint();
  clock.advance(7);
  write(MTIMECMP + 8, 100n);
  clock.advance(992);
  expect(pins()).toEqual([]);
  clock.advance(1);
  expect(pins()).toEqual(['MTIP1']);
  write(MTIMECMP + 8, 200n);
  expect(pins()).toEqual([]);
  expect(seen.events.slice(-3)).toEqual([
    { type: 'timer-set', hart: 1, timer: 'mtimecmp', deadline: 1000 },
    { type: 'timer-fire', hart: 1, timer: 'mtimecmp' },
    { type: 'timer-set', hart: 1, timer: 'mtimecmp', deadline: 2000 },
  ]);
});

it('sets no timer for a deadline that will never come', () => {
  const { clock } = quietClint();
  expect(clock.timers.filter(({ deadline }) => deadline !== Infinity)).toEqual([]);
});

it('compares all 64 bits after mtime is written, and follows it as it wraps', () => {
  const { clock, clint, write, read, pins } = quietClint();
  clock.advance(12_340);
  for (const comparator of clint.stimecmp) comparator.set(0xffffffff, 0xffffffff);
  write(MTIME, NEVER - 3n);
  expect(read(MTIME)).toBe(NEVER - 3n);
  clock.advance(29);
  expect(pins()).toEqual([]);
  clock.advance(1);
  expect(pins().sort()).toEqual(['MTIP0', 'MTIP1', 'STIP0', 'STIP1']);
  clock.advance(10);
  expect(read(MTIME)).toBe(0n);
  expect(pins()).toEqual([]);
});

it('drives STIP from stimecmp, and MSIP from bit 0 of msip', () => {
  const { clock, clint, pins } = quietClint();
  clint.stimecmp[1].set(5, 0);
  clint.write(MSIP, 4, 2);
  clint.write(MSIP + 4, 4, 1);
  clock.advance(50);
  expect(pins()).toEqual(['MSIP1', 'STIP1']);
  expect(clint.inspect()).toMatchObject({
    mtime: 5,
    harts: [{ msip: false }, { stimecmp: { value: 5, reached: true } }],
  });
});
