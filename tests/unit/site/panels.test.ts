import { describe, expect, it } from 'vitest';
import * as instruments from '#content/labs/instruments.ts';
import { inputRing, interrupts, outputRing, polled } from '#content/labs/programs.ts';
import { locksOf } from '#site/instruments/locks/index.ts';
import { meaningOf, parseByte } from '#site/instruments/poke/byte.ts';
import { processesOf } from '#site/instruments/processes/index.ts';
import { REPLAY_STEPS } from '#site/instruments/recorder.ts';
import { playFor } from '../../support/labs.ts';
import { benchFor, kernelBench, stateOf, untypedKernelBench } from './instruments.ts';

const { boardInstruments, clint, counters, disk, harts, kernelNames, locks, plic, pokeUart, processes } = instruments;
const everything = [...boardInstruments, outputRing, inputRing, locks, processes];

function booted(typed = '', build = {}) {
  const bench = kernelBench(typed, build);
  return { ...bench, printed: playFor(bench.run, 150) };
}

describe('looking', () => {
  it('never disturbs the machine, however often and however late', () => {
    const [alone, watched] = [0, 1].map(() => kernelBench('echo kept > note\rcat note\r'));
    const printed = playFor(alone.run, 150);
    const probes = everything.map(watched.open);
    let seen = '';
    for (let time = 0; time < 150; time += 2) {
      seen += playFor(watched.run, 2);
      if (time === 100) probes.push(...everything.map(watched.open));
      for (const probe of probes) probe.read();
    }
    expect(printed).toContain('note\nkept\n');
    expect(seen).toBe(printed);
    expect(stateOf(watched.machine)).toEqual(stateOf(alone.machine));
  });

  it('leaves no listener or watchpoint behind', () => {
    const { open, machine, debug } = booted();
    const { events } = machine.harts[0].platform;
    const lock = debug.symbol('proc_lock').address;
    const probes = everything.map(open);
    expect([!!events.emit, machine.watchpoints.blocksCaching(lock, true)]).toEqual([true, true]);
    for (const probe of probes) probe.close?.();
    expect([!!events.emit, machine.watchpoints.blocksCaching(lock, true)]).toEqual([false, false]);
  });

  it("does not set off the reader's breakpoints when it replays the past", () => {
    const { open, run } = booted();
    run.debugger.setStops([{ kind: 'symbol', name: 'uartputc' }]);
    open(counters);
    expect([run.state, run.debugger.outcome]).toEqual(['running', undefined]);
  });
});

describe('the device panels', () => {
  it('follow a key through the PLIC to the hart that claims it', () => {
    const { open, session, run, machine, debug } = booted();
    const [plicPanel, hartsPanel] = [open(plic), open(harts)];
    session.type(Uint8Array.of(65));
    let claimer = -1;
    session.onReach(debug.symbol('uartintr').address, (hart) => {
      claimer = hart.id;
      run.pause();
    });
    playFor(run, 5);
    const { sources, contexts } = plicPanel.read();
    expect(sources.map(({ irq }) => irq)).toEqual([1, 10]);
    expect(sources[1]).toMatchObject({ line: true, pending: false, priority: 1, claimedBy: 2 * claimer + 1 });
    expect(contexts.map(({ context, enabled }) => [context, ...enabled])).toEqual([1, 3, 5].map((id) => [id, 1, 10]));
    expect(hartsPanel.read()[claimer]).toMatchObject({
      mode: 'S',
      place: { function: 'uartintr', file: 'uart.c' },
      csrs: { scause: (1n << 63n) | 9n },
      functions: { stvec: 'kernelvec' },
    });
    expect(machine.board.uart.inspect().rxFifo).toEqual([65]);
  });

  it.each([
    [{}, 'mtimecmp'],
    [{ SSTC: '1' }, 'stimecmp'],
  ])('count down to the next tick with %o', (defines, name) => {
    const { open, run } = booted('', { defines });
    const panel = open(clint);
    const { mtime, harts: timers } = panel.read();
    const { value, remaining } = timers[0].timers.find((timer) => timer.name === name);
    expect([mtime, remaining]).toEqual([1_500_000, (Number(value) - mtime) * 10]);
    run.advance({ time: run.machine.now + remaining });
    expect(panel.read().harts[0].timers.at(-1)).toMatchObject({ name, reached: true, remaining: undefined });
  });

  it('list the latest disk requests, even those from before the panel was opened', () => {
    const { open, session } = booted('echo kept > note\r');
    const panel = open(disk);
    const { requests, offered, queue } = panel.read();
    expect(offered).toBe(queue.finished);
    expect(requests[0]).toMatchObject({ operation: 'write', status: 'ok' });
    session.goTo({ step: 0, time: requests[0].time + 100 });
    expect(panel.read()).toMatchObject({ offered, queue: { finished: offered - 1 } });
    expect(panel.read().requests).toEqual([{ ...requests[0], status: undefined }, ...requests.slice(1)]);
  });
});

describe('the kernel panels', () => {
  it('say what each process sleeps on', () => {
    const { open } = booted('sleep 100 &\rab');
    const listed = open(processes).read().processes;
    expect(listed.map(({ name, state, channel }) => `${name} ${state} ${channel}`)).toEqual([
      'init SLEEPING &proc[0]',
      'sh SLEEPING &cons.r',
      'sleep SLEEPING &ticks',
    ]);
    expect(
      open(inputRing)
        .read()
        .indices.map(({ label, ahead }) => label + ahead),
    ).toEqual(['r0', 'w0', 'e2']);
  });

  it('show a hart that spins on a lock that it holds', () => {
    const twice = 'uartinit(); acquire(&cons.lock); acquire(&cons.lock);';
    const edits = [{ file: 'console.c', find: 'uartinit();', replace: twice }];
    const { open, run } = kernelBench('', { edits });
    playFor(run, 20);
    const held = open(locks)
      .read()
      .locks.filter((lock) => lock.held);
    expect(held).toEqual([{ path: 'cons.lock', held: true, holder: { hart: 0 }, spinners: [{ hart: 0 }] }]);
  });

  it('read what they can of a kernel that has symbols alone', () => {
    const { open, run } = untypedKernelBench();
    playFor(run, 45);
    expect(open(harts).read()[0].place).toMatchObject({ function: 'scheduler' });
    expect(open(outputRing).read()).toMatchObject({ size: 32, waiting: 0 });
    for (const instrument of [inputRing, locks, processes]) expect(open(instrument).read().untyped).toBe(true);
  });

  it('name what is missing, and do without a member that has been renamed', () => {
    const { open } = booted();
    const renamed = (part, change) => ({ ...kernelNames, [part]: { ...kernelNames[part], ...change } });
    expect(open(processesOf(renamed('processes', { table: 'ticks' }))).read()).toMatchObject({ missing: 'ticks' });
    expect(open(locksOf(renamed('locks', { held: 'gone' }))).read()).toMatchObject({ missing: 'struct spinlock' });
    expect(open(processesOf(renamed('processes', { channel: 'gone' }))).read().processes).toMatchObject([
      { name: 'init', channel: undefined },
      { name: 'sh', channel: undefined },
    ]);
  });
});

describe('the counters', () => {
  it('tell polling from interrupts', () => {
    const [busy, calm] = [polled, interrupts].map((program) => {
      const { open, run } = benchFor(program);
      const panel = open(counters);
      const printed = playFor(run, 8);
      const {
        cycles,
        harts: [hart],
        bytes,
        claims,
      } = panel.read();
      expect([bytes.sent, hart.instructions]).toEqual([printed.length, run.machine.harts[0].retired]);
      expect(hart.asleep + run.machine.steps).toBe(cycles);
      return { ...hart, claims };
    });
    expect(busy).toEqual({ instructions: 800_000, asleep: 0, traps: {}, claims: {} });
    expect(calm.instructions).toBeLessThan(busy.instructions / 10);
    expect(calm.claims[10]).toBe(calm.traps.SEIP);
  });

  it('go back with the machine, and count from where they were zeroed', () => {
    const { open, run, session } = kernelBench('ls\r');
    const panel = open(counters);
    playFor(run, 60);
    const [moment, then] = [session.moment, panel.read()];
    panel.receive('zero');
    const printed = playFor(run, 60);
    expect(panel.read()).toMatchObject({ since: moment.time, cycles: 6_000_000, bytes: { sent: printed.length } });
    panel.receive('all');
    session.goTo(moment);
    expect(panel.read()).toEqual(then);
    expect(open(counters).read()).toEqual(then);
  });

  it('replay only the recent past of a long run, and say so', () => {
    const { open, run, session } = kernelBench('spin\r');
    run.advance({ steps: 3 * REPLAY_STEPS });
    const panel = open(counters);
    const instructions = panel.read().harts.reduce((sum, hart) => sum + hart.instructions, 0);
    expect(panel.read().since).toBeGreaterThan(0);
    expect(instructions).toBeGreaterThan(REPLAY_STEPS / 2);
    expect(instructions).toBeLessThanOrEqual(REPLAY_STEPS);
    session.goTo({ step: 1_000_000 });
    expect(panel.read()).toMatchObject({ since: 0, cycles: run.machine.now });
  });
});

describe('poking the UART', () => {
  it('acts on the device, and is replayed like any input', () => {
    const { open, run, session } = benchFor(interrupts);
    const panel = open(pokeUart);
    playFor(run, 40);
    for (const poke of [{ offset: 0, value: 33 }, { offset: 5 }, { offset: 3, value: 0x83 }, { offset: 0 }]) {
      panel.receive(poke);
    }
    expect(panel.read().accesses.map(({ register, value }) => [register, value])).toEqual([
      ['DLL', 3],
      ['LCR', 0x83],
      ['LSR', 0],
      ['THR', 33],
    ]);
    expect(playFor(run, 1)).toBe('!');
    const again = benchFor(interrupts, { inputs: session.inputs });
    expect(playFor(again.run, 50)).toMatch(/Type something: !$/);
    session.goTo({ step: 10 });
    expect(panel.read()).toMatchObject({ baudLatch: false, accesses: [] });
  });

  it('takes a byte as C writes one, and nothing else', () => {
    expect(['65', '0x41', '0b1000001', "'A'", 'A', ' ６５ ', '‘A’'].map(parseByte)).toEqual(Array(7).fill(65));
    expect(["'\\n'", "' '", "'7'", '7'].map(parseByte)).toEqual([10, 32, 55, 7]);
    expect(['', '256', '-1', '0x', 'AB', '中', 'constructor'].map(parseByte)).toEqual(Array(7).fill(undefined));
    expect([meaningOf('LSR', 0x21), meaningOf('ISR', 0xc4), meaningOf('FCR', 0x81)]).toEqual([
      'RX_READY TX_IDLE',
      'CAUSE=rx-data',
      'FIFO_ENABLE TRIGGER=8',
    ]);
  });
});
