import { describe, expect, it } from 'vitest';
import { locks, processes, timeline } from '#content/labs/instruments.ts';
import { interrupts, polled } from '#content/labs/programs.ts';
import { rowId } from '#site/instruments/timeline/rows.ts';
import { SHORTEST_SPAN, stretchOf, ticksIn, zoomed } from '#site/instruments/timeline/viewport.ts';
import { duration } from '#site/ui/format.ts';
import { playFor } from '../../support/labs.ts';
import { benchFor, kernelBench, untypedKernelBench } from './instruments.ts';

/** So wide that nothing is merged. */
const EVERY_DETAIL = { longestFit: Infinity, pixels: 1e12 };

function openTimeline({ open }, viewport = EVERY_DETAIL) {
  const probe = open(timeline);
  probe.receive(viewport);
  const bars = (pattern) => probe.read().rows.flatMap((row) => (rowId(row).match(pattern) ? row.bars : []));
  return { probe, bars };
}

const text = (bars) => bars.map(({ label }) => label).join('');

describe('the timeline', () => {
  it('records the same, whether it is opened first, last, or in the past', () => {
    const bench = kernelBench('echo hi\r');
    const first = openTimeline(bench);
    playFor(bench.run, 120);
    const record = ({ probe }) => JSON.stringify(probe.read().rows.map(({ bars }) => bars));
    const whole = record(first);
    expect(text(first.bars('uart receive'))).toBe('echo␣hi\\r');
    expect(text(first.bars('uart transmit'))).toMatch(/\$␣echo␣hi\\nhi\\n\$␣$/);
    expect(record(openTimeline(bench))).toBe(whole);
    bench.session.goTo({ step: 50_000 });
    expect(record(openTimeline(bench))).toBe(whole);
    playFor(bench.run, 50);
    expect(record(first)).toBe(whole);
  });

  it('takes the machine to moments at which the other instruments agree with it', () => {
    const bench = kernelBench('echo hi | cat\r');
    playFor(bench.run, 120);
    const { bars, probe } = openTimeline(bench);
    const [lockPanel, processPanel] = [bench.open(locks), bench.open(processes)];
    const checked = new Set();
    for (const hart of bench.machine.harts) {
      const visit = (kind, isWanted) => {
        const bar = bars(`hart-${hart.id} ${kind}`).findLast(isWanted);
        if (bar) bench.session.goTo(bar);
        if (bar) checked.add(kind + bar.weight);
        return bar;
      };
      if (visit('mode', ({ label }) => label === 'U')) expect(hart.mode).toBe('U');
      if (visit('trap', ({ label }) => label === 'MTIP')) {
        expect(bench.run.code.locate(hart)).toMatchObject({ function: 'timervec', offset: 0 });
        expect(probe.read().here.map(({ look }) => look.label)).toEqual(['M', 'MTIP']);
      }
      const running = visit('process', () => true);
      const process = processPanel.read().processes.find((one) => one.hart === hart.id);
      if (running) expect(running.label).toBe(`${process.name} (${process.pid})`);
      const lock = (path) => lockPanel.read().locks.find((one) => one.path === path);
      if (visit('locks', ({ label }) => label === 'cons.lock')) expect(lock('cons.lock').held).toBe(true);
      const spinning = visit('locks', ({ weight }) => weight === 'alarm');
      if (spinning) expect(lock(spinning.detail).spinners).toContainEqual(expect.objectContaining({ hart: hart.id }));
    }
    expect([...checked].sort()).toEqual(['locksalarm', 'locksmedium', 'modelight', 'processmedium', 'trapstrong']);
  });

  it('takes a system call off a hart while its process sleeps', () => {
    const bench = kernelBench();
    const { bars } = openTimeline(bench);
    playFor(bench.run, 95);
    expect(bars('trap').filter(({ label }) => label === 'ecall').length).toBeGreaterThan(5);
    expect(bars('trap').filter(({ end }) => end === bench.machine.now)).toEqual([]);
  });

  it('goes through one row event by event, and drops a future that new input replaces', () => {
    const bench = kernelBench();
    const { session, run } = bench;
    const { probe, bars } = openTimeline(bench);
    const received = () => probe.read().rows.find(({ kind }) => kind === 'receive');
    playFor(run, 80);
    session.type(Uint8Array.of(97, 98, 99));
    playFor(run, 10);
    const visited = [0, 1].map(() => {
      session.goTo(received().previous);
      return probe.read().here.find(({ kind }) => kind === 'receive').look.label;
    });
    expect(visited).toEqual(['c', 'b']);
    expect(received().next).toMatchObject({ time: bars('receive')[2].time });
    session.goTo({ step: 0, time: 7_500_000 });
    session.type(Uint8Array.of(122));
    playFor(run, 10);
    expect(text(bars('receive'))).toBe('z');
    expect(probe.read().rows).toEqual(openTimeline(bench).probe.read().rows);
  });

  it('does without process and lock rows on a kernel that has symbols alone', () => {
    const bench = untypedKernelBench();
    playFor(bench.run, 95);
    const { probe, bars } = openTimeline(bench);
    const kinds = probe.read().rows.flatMap(({ lane, kind }) => (lane === 'hart-0' ? kind : []));
    expect(kinds).toEqual(['mode', 'trap']);
    expect(bars('trap')).toContainEqual(expect.objectContaining({ label: 'SEIP', detail: 'scheduler' }));
    expect(bars('trap').filter(({ end }) => end === bench.machine.now)).toEqual([]);
  });

  it('forgets the oldest of a busy row, recalls it on going back, and sends no more than can be drawn', () => {
    const edits = [{ file: 'main.c', find: 'uartinit();', replace: 'for (;;) *(volatile char *)0x10000007 = 1;' }];
    const bench = benchFor(interrupts, { edits });
    const { probe, bars } = openTimeline(bench, { longestFit: Infinity, pixels: 300 });
    const forgotten = () => Math.max(...probe.read().rows.map((row) => row.forgottenBefore ?? 0));
    playFor(bench.run, 2);
    expect(forgotten()).toBeGreaterThan(100_000);
    expect(bars('uart access').length).toBeLessThanOrEqual(100);
    bench.session.goTo({ step: 5000 });
    expect(forgotten()).toBe(0);
    expect(bars('uart access')[0]).toMatchObject({ label: 'SPR ← 0x01', crowded: true });
  });

  it('draws a spell of polling as one bar', () => {
    const bench = benchFor(polled);
    const { bars } = openTimeline(bench);
    playFor(bench.run, 2);
    const [poll, ready, write] = bars('uart access').slice(-4);
    expect([poll.label, ready.label, write.label.slice(0, 5)]).toEqual(['LSR → 0x00', 'LSR → 0x20', 'THR ←']);
    expect(poll.end - poll.time).toBeCloseTo(bench.machine.board.uart.inspect().characterCycles, -3);
  });

  it('replays only a little of a past that is dense with events', () => {
    const bench = benchFor(polled);
    playFor(bench.run, 40);
    const { from, to } = openTimeline(bench).probe.read().extent;
    expect([from > 1_000_000, from < 3_900_000, to]).toEqual([true, true, 4_000_000]);
  });
});

describe('its viewport', () => {
  const extent = { from: 0, to: 1e9, present: 1e9 };

  it('zooms about a point, from the whole record down to single instructions', () => {
    let stretch = stretchOf({ longestFit: Infinity }, extent);
    const middle = stretch.start + stretch.span / 2;
    expect([stretch.start < 0, stretch.start + stretch.span > 1e9]).toEqual([true, true]);
    expect(zoomed(stretch, extent, 2, 0.5)).toEqual(stretch);
    for (let turn = 0; turn < 40; turn++) stretch = zoomed(stretch, extent, 0.5, 0.5);
    expect(stretch.span).toBe(SHORTEST_SPAN);
    expect(stretch.start + stretch.span / 2).toBeCloseTo(middle, 3);
    expect(ticksIn(stretch, 0.1).interval).toBe(1);
  });

  it('tells times in the unit that suits them', () => {
    expect([1, 250, 123_456, 1e9].map((cycles) => duration(cycles))).toEqual(['10 ns', '2.5 µs', '1.23 ms', '10 s']);
    expect([duration(123_456, 1), duration(150_000, 50_000)]).toEqual(['1.23456 ms', '1.5 ms']);
  });
});
