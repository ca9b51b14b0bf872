import { describe, expect, it, vi } from 'vitest';
import { ENGINES, machineFor } from './engines.ts';

const SENDER = `
  li s0, 0x10000000; li t0, 0x80; sb t0, 3(s0); li t0, 3; sb t0, 0(s0); sb t0, 3(s0); li s1, 20
  poll: lbu t0, 5(s0)
  test: andi t0, t0, 0x20; bnez t0, send; j poll
  send: sb s1, 0(s0); addi s1, s1, -1; bnez s1, poll; wfi`;

describe.each(ENGINES)('a tap, %s,', (_, engine) => {
  function count(kind) {
    const { machine, labels } = machineFor(SENDER, { ...engine, uart: 'timed', harts: 2 });
    const reads = vi.spyOn(machine.board.uart, 'read');
    const counts = ['poll', 'test', 'send'].map((label) => {
      const byHart = [0, 0];
      machine[kind].add(labels[label], (hart, times = 1) => {
        byHart[hart.id] += times;
      });
      return byHart;
    });
    machine.run({ steps: 150_000 });
    return { counts, reads: reads.mock.calls.length, state: { ...machine.snapshot(), ram: 0 } };
  }

  it('counts what a breakpoint counts, while a polling loop is still skipped', () => {
    const [tapped, stopped] = [count('taps'), count('breakpoints')];
    expect(tapped.counts).toEqual(stopped.counts);
    expect(tapped.state).toEqual(stopped.state);
    expect(tapped.reads).toBeLessThan(stopped.reads / 20);
  });

  it('sees the pc, the registers and the step, until it is removed', () => {
    const { machine, labels } = machineFor('li a0, 0\n again: addi a0, a0, 1\n here: addi a1, a1, 1\n j again', engine);
    machine.run({ steps: 301 });
    const seen = [];
    const remove = machine.taps.add(labels.here, (hart) =>
      seen.push([Number(hart.pc), hart.register(10), machine.steps]),
    );
    machine.run({ steps: 601 });
    remove();
    machine.run({ steps: 901 });
    expect(seen).toEqual(Array.from({ length: 100 }, (_, i) => [labels.here, BigInt(101 + i), 303 + 3 * i]));
  });
});
