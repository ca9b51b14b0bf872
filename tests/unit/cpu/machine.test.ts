import { afterEach, describe, expect, it, vi } from 'vitest';
import { snapshotBytes } from '../../support/snapshot-bytes.ts';
import { EAGER, ENGINES, machineFor } from './engines.ts';

const A3 = 13;
const COUNT = 'la s0, total; 1: addi a3, a3, 1; spot: sw a3, 0(s0); j 1b; .data; total: .word 0';
const addOnEachHart = (add) =>
  `la s0, total; li s1, 20000; 1: ${add}; addi s1, s1, -1; bnez s1, 1b; wfi; .data; total: .word 0`;
const wordAt = (machine, address) => new Uint32Array(machine.ram.readBytes(address, 4).buffer)[0];

describe.each(ENGINES)('the machine, %s,', (_, engine) => {
  const totalAfter = (add, seed) => {
    const { machine, labels } = machineFor(addOnEachHart(add), { ...engine, harts: 3, seed });
    expect(machine.run()).toBe('idle');
    return wordAt(machine, labels.total);
  };

  it('loses updates without atomics, as the seed decides', () => {
    const totals = [1, 2, 3, 1].map((seed) => totalAfter('lw t0, 0(s0); addi t0, t0, 1; sw t0, 0(s0)', seed));
    expect(Math.max(...totals)).toBeLessThan(60_000);
    expect(new Set(totals).size).toBe(3);
    expect(totals[3]).toBe(totals[0]);
  });

  it('loses none with amoadd, or with lr and sc', () => {
    expect(totalAfter('li t0, 1; amoadd.w zero, t0, (s0)', 1)).toBe(60_000);
    expect(totalAfter('lr.w t0, (s0); addi t0, t0, 1; sc.w t0, t0, (s0); bnez t0, 1b', 1)).toBe(60_000);
  });

  it('gives each hart one instruction a cycle', () => {
    const { machine } = machineFor(COUNT, { ...engine, harts: 4 });
    expect(machine.run({ time: 1_000_000 })).toBe('time');
    expect(machine.steps).toBe(4_000_000);
    for (const hart of machine.harts) expect(hart.retired / 1_000_000).toBeCloseTo(1, 0);
  });

  it('lets the caller choose who runs next', () => {
    const { machine } = machineFor(COUNT, { ...engine, harts: 3 });
    machine.giveTurn(2, 500);
    machine.run({ steps: 500 });
    expect(machine.harts.map(({ retired }) => retired)).toEqual([0, 0, 500]);
  });

  it('stops before a breakpoint set in hot code, each time round', () => {
    const { machine, labels } = machineFor(COUNT, engine);
    machine.run({ steps: 3002 });
    const remove = machine.breakpoints.add(labels.spot, () => machine.pause());
    for (const steps of [3003, 3006]) {
      expect([machine.run(), machine.steps, machine.harts[0].pc]).toEqual(['paused', steps, BigInt(labels.spot)]);
    }
    remove();
    expect(machine.run({ steps: 9000 })).toBe('steps');
  });

  it('stops just after a store to a watched word', () => {
    const { machine, labels } = machineFor(COUNT, engine);
    machine.run({ steps: 3002 });
    machine.watchpoints.add({ address: labels.total, length: 4, on: 'write', hit: () => machine.pause() });
    expect([machine.run(), machine.steps, wordAt(machine, labels.total)]).toEqual(['paused', 3004, 1001]);
  });

  it('exits with the code written to tohost', () => {
    const { machine } = machineFor('li t0, 7; la t1, tohost; sw t0, 0(t1); j .; .data; tohost: .quad 0', engine);
    expect([machine.run(), machine.exitCode]).toEqual(['exit', 3]);
  });
});

describe('snapshots', () => {
  it('hold only the pages written between them', () => {
    const { machine } = machineFor(COUNT, { memory: 128 });
    const snapshots = Array.from({ length: 100 }, (_, i) => {
      machine.run({ steps: 1000 * i });
      return machine.snapshot();
    });
    expect(snapshotBytes(snapshots)).toBeLessThan(100 * 16_384);
    machine.restore(snapshots[30]);
    expect([machine.steps, machine.harts[0].retired]).toEqual([30_000, 30_000]);
  });

  it('keep a page that is one byte over and over, after a short head, in a few bytes', () => {
    const { machine } = machineFor(COUNT);
    const before = machine.snapshot();
    const page = new Uint8Array(4096).fill(7).fill(9, 0, 6);
    machine.ram.writeBytes(0x8001_0000, page);
    const after = machine.snapshot();
    expect(after.ram[0][16].length).toBeLessThan(16);
    machine.restore(before);
    expect(machine.ram.readBytes(0x8001_0000, 4096)).toEqual(new Uint8Array(4096));
    machine.restore(after);
    expect(machine.ram.readBytes(0x8001_0000, 4096)).toEqual(page);
  });

  it('take the disk back too, and leave its image alone', () => {
    const disk = new Uint8Array(5120).fill(1);
    const { machine } = machineFor(COUNT, { disk });
    const before = machine.snapshot();
    machine.disk.writeBytes(4095, Uint8Array.of(2, 3));
    const after = machine.snapshot();
    machine.restore(before);
    expect([...machine.disk.readBytes(4094, 4)]).toEqual([1, 1, 1, 1]);
    machine.restore(after);
    expect([...machine.disk.readBytes(4094, 4)]).toEqual([1, 2, 3, 1]);
    expect(disk.every((byte) => byte === 1)).toBe(true);
  });
});

describe('the translator', () => {
  afterEach(() => vi.restoreAllMocks());

  it('empties its cache when it is full, and goes on', () => {
    const loops = '.rept 50; li s0, 20; 1: addi a3, a3, 1; addi s0, s0, -1; bnez s0, 1b; .endr; wfi';
    const { machine } = machineFor(loops, { tuning: { ...EAGER, mostRegions: 10 } });
    machine.run();
    expect(machine.translator.stats.flushes).toBeGreaterThan(2);
    expect(machine.harts[0].register(A3)).toBe(1000n);
  });

  it('leaves the work to the interpreter where compiling is forbidden', () => {
    using _ = vi.spyOn(WebAssembly, 'Module').mockImplementation(
      class {
        constructor() {
          throw new WebAssembly.CompileError('refused by policy');
        }
      },
    );
    const { machine } = machineFor(COUNT);
    expect([machine.translator, machine.run({ steps: 10_000 })]).toEqual([undefined, 'steps']);
  });
});
