import { describe, expect, it } from 'vitest';
import { CONTEXT_STRIDE, ENABLE_STRIDE, PLIC_REGISTER, plicRegisterName } from '#emulator/devices/plic.ts';
import { testBoard } from './test-board.ts';

const { PRIORITY, PENDING, ENABLE, THRESHOLD, CLAIM } = PLIC_REGISTER;

/** Two harts, with every source enabled for `contexts`. `priorities` is by IRQ. */
function plicWith(mode, priorities, contexts = [1]) {
  const rig = testBoard({ plic: mode, harts: 2 });
  const { plic } = rig.board;
  for (const [irq, priority] of Object.entries(priorities)) plic.write(PRIORITY + 4 * Number(irq), 4, priority);
  for (const context of contexts) {
    for (const word of [0, 4, 8]) plic.write(ENABLE + context * ENABLE_STRIDE + word, 4, 0xffffffff);
  }
  return {
    ...rig,
    plic,
    drive: (irq, high = true) => plic.source(irq)(high),
    claim: (context = 1) => plic.read(CLAIM + context * CONTEXT_STRIDE, 4),
    complete: (irq, context = 1) => plic.write(CLAIM + context * CONTEXT_STRIDE, 4, irq),
    pins: () => [...rig.seen.pins],
  };
}

describe.each(['qemu', 'spec'])('the %s PLIC', (mode) => {
  it('hands out the highest priority first, and the lowest IRQ in a tie', () => {
    const { drive, claim } = plicWith(mode, { 1: 1, 10: 2, 31: 2, 40: 7, 95: 2 });
    for (const irq of [95, 40, 31, 10, 1]) drive(irq);
    expect(Array.from({ length: 6 }, () => claim())).toEqual([40, 10, 31, 95, 1, 0]);
  });

  it('interrupts every enabled context, and gives the claim to one', () => {
    const { drive, claim, pins, plic } = plicWith(mode, { 10: 1 }, [1, 2, 3]);
    drive(10);
    expect(pins()).toEqual(['SEIP0', 'MEIP1', 'SEIP1']);
    expect([claim(3), claim(1)]).toEqual([10, 0]);
    expect(pins()).toEqual([]);
    expect(plic.inspect().sources[10]).toEqual({ irq: 10, priority: 1, line: true, pending: false, claimedBy: 3 });
  });

  it('moves its pins on every priority, enable and threshold write', () => {
    const { drive, pins, plic } = plicWith(mode, { 10: 1 });
    drive(10);
    for (const [offset, off, on] of [
      [PRIORITY + 40, 0, 1],
      [ENABLE + ENABLE_STRIDE, 0, 1 << 10],
      [THRESHOLD + CONTEXT_STRIDE, 1, 0],
    ]) {
      plic.write(offset, 4, off);
      expect(pins()).toEqual([]);
      plic.write(offset, 4, on);
      expect(pins()).toEqual(['SEIP0']);
    }
  });

  it('keeps a request whose line has dropped', () => {
    const { drive, claim, plic } = plicWith(mode, { 31: 1 });
    drive(31);
    drive(31, false);
    expect(plic.read(PENDING, 4)).toBe(0x80000000);
    expect(claim()).toBe(31);
  });

  it('is silent after a claim that is never completed, or completed with the wrong IRQ', () => {
    const { drive, claim, complete, pins, eventsOf } = plicWith(mode, { 10: 1 });
    drive(10);
    claim();
    complete(1);
    complete(0xffffffff);
    drive(10, false);
    drive(10);
    expect(pins()).toEqual([]);
    expect(eventsOf('plic-complete').map(({ ignored }) => ignored)).toEqual([true, true]);
  });
});

it.each([
  ['qemu', [10, 0, 0]],
  ['spec', [10, 10, 10]],
])('under %s, a line that stays high is claimed as %j', (mode, claims) => {
  const { drive, claim, complete } = plicWith(mode, { 10: 1 });
  drive(10);
  for (const expected of claims) {
    expect(claim()).toBe(expected);
    complete(10);
  }
});

it.each([
  ['qemu', 10],
  ['spec', 0],
])('under %s, a pulse during a claim leaves %i to claim', (mode, irq) => {
  const { drive, claim, complete } = plicWith(mode, { 10: 1 });
  drive(10);
  claim();
  for (const high of [false, true, false]) drive(10, high);
  complete(10);
  expect(claim()).toBe(irq);
});

it('names the registers that xv6 uses', () => {
  expect([40, 0x1000, 0x2080, 0x201000, 0x203004].map(plicRegisterName)).toEqual([
    'priority[10]',
    'pending',
    'enable[1]',
    'threshold[1]',
    'claim[3]',
  ]);
});
