import { describe, expect, it, vi } from 'vitest';
import { ENGINES, machineFor } from './engines.ts';

/** Every hart sends 20 bytes at 38,400 baud, doing `meanwhile` in each pass of its wait. */
const sender = (meanwhile) => `
  li s0, 0x10000000; li t0, 0x80; sb t0, 3(s0); li t0, 3; sb t0, 0(s0); sb t0, 3(s0)
  la t0, 1f; csrw mtvec, t0; la s2, word; li s3, 0x200bff8; li s1, 20
  .balign 4
  1: lbu t0, 5(s0); andi t0, t0, 0x20; bnez t0, 2f; ${meanwhile}; j 1b
  2: sb s1, 0(s0); addi s1, s1, -1; bnez s1, 1b; wfi
  .data; .balign 8; word: .quad 0`;

describe.each(ENGINES)('a loop that polls, %s,', (_, engine) => {
  function run(meanwhile, listening) {
    const { machine, labels } = machineFor(sender(meanwhile), { ...engine, uart: 'timed', harts: 2 });
    const reads = vi.spyOn(machine.board.uart, 'read');
    if (listening) machine.observe(() => {});
    machine.run({ steps: 150_000 });
    return {
      reads: reads.mock.calls.length,
      state: [{ ...machine.snapshot(), ram: 0 }, machine.ram.readBytes(labels.word, 8)],
    };
  }

  it('is still skipped for a listener that wants no accesses, who hears all else', () => {
    const [skipped, whole] = [false, true].map((accesses) => {
      const { machine } = machineFor(sender('nop'), { ...engine, uart: 'timed' });
      const reads = vi.spyOn(machine.board.uart, 'read');
      const events = [];
      machine.observe((event) => (accesses && event.type === 'mmio') || events.push(event), { accesses });
      machine.run({ steps: 60_000 });
      return { events, reads: reads.mock.calls.length };
    });
    expect(skipped.events).toEqual(whole.events);
    expect(skipped.reads).toBeLessThan(whole.reads / 20);
  });

  it('ends as if every pass had run, though few do', () => {
    const [skipped, whole] = [run('ld t1, 0(s2)', false), run('ld t1, 0(s2)', true)];
    expect(skipped.state).toEqual(whole.state);
    expect(skipped.reads).toBeLessThan(whole.reads / 20);
  });

  it.each([
    ['counts in a register', 'addi a3, a3, 1'],
    ['counts in memory', 'ld t1, 0(s2); addi t1, t1, 1; sd t1, 0(s2); li t1, 0'],
    ['watches mtime', 'lw t1, 0(s3); andi t1, t1, 64; bnez t1, 2f'],
    ['watches the time CSR', 'rdtime t1; andi t1, t1, 64; bnez t1, 2f'],
    ['traps', 'ld t1, 0(zero)'],
  ])('runs every pass if it %s', (_, meanwhile) => {
    expect(run(meanwhile, false)).toEqual(run(meanwhile, true));
  });
});
