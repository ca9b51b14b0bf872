import { expect, it } from 'vitest';
import { Pacer } from '#emulator/machine/pacer.ts';

const CYCLES_PER_MS = 100_000;

it('makes a virtual millisecond due each real one, or slower in slow motion', () => {
  expect(new Pacer(500, 1000).dueCycle(1003)).toBe(500 + 3 * CYCLES_PER_MS);
  expect(new Pacer(500, 1000, 0.001).dueCycle(1003)).toBe(800);
});

it('says how long to sleep until a cycle is due', () => {
  const pacer = new Pacer(0, 1000);
  expect([70 * CYCLES_PER_MS, 0, Infinity].map((cycle) => pacer.delayUntil(cycle, 1020))).toEqual([50, 0, Infinity]);
});

it('lets the machine catch up a short lag, and writes off a long one', () => {
  const pacer = new Pacer(0, 0);
  pacer.forgiveLag(0, 30);
  expect(pacer.dueCycle(30)).toBe(30 * CYCLES_PER_MS);
  pacer.forgiveLag(0, 60_000);
  expect(pacer.dueCycle(60_000)).toBe(50 * CYCLES_PER_MS);
});
