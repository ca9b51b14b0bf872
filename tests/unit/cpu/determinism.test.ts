import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { RAM_BASE } from '#emulator/machine/map.ts';
import { EAGER, machineFor } from './engines.ts';
import { randomMachineCode, seededRandom } from './random-machine-code.ts';

const STEPS = 300_000;
const SEEDS = Array.from({ length: Number(process.env.RANDOM_PROGRAMS ?? 16) }, (_, i) => i + 1);

function stateOf(machine) {
  const ram = createHash('sha1').update(machine.ram.readBytes(RAM_BASE, machine.ram.size)).digest('hex');
  return { ...machine.snapshot(), ram };
}

describe.each(SEEDS)('random program %i', (seed) => {
  const text = randomMachineCode(seed);
  const boot = (options) => machineFor(text, { harts: 1 + (seed % 4), seed, memory: 1, ...options });
  let reference: ReturnType<typeof stateOf>;
  const expected = () => {
    if (reference) return reference;
    const { machine } = boot({ jit: false });
    expect(machine.run({ steps: STEPS })).toBe('steps');
    reference = stateOf(machine);
    return reference;
  };

  it('ends in the same state translated as interpreted', () => {
    const { machine } = boot({ tuning: { ...EAGER, hot: 32 } });
    machine.run({ steps: STEPS });
    expect(stateOf(machine)).toEqual(expected());
    expect(machine.translator.stats.regions).toBeGreaterThan(5);
  });

  it('ends the same when cut up, watched, rewound and short of cache', () => {
    const { machine, labels } = boot({ tuning: { ...EAGER, hot: 32, mostRegions: 60 } });
    const random = seededRandom(seed);
    const pause = () => machine.pause();
    const snapshots = [machine.snapshot()];
    machine.observe(({ type }) => type === 'trap' && random(50) === 0 && pause());
    while (machine.steps < STEPS) {
      const undo = [
        machine.breakpoints.add(labels[`line${random(100)}`], pause),
        machine.watchpoints.add({ address: labels.data + 4000 + random(200), length: 4, on: 'access', hit: pause }),
      ];
      if (random(4) > 0) for (const remove of undo) remove();
      machine.run({ steps: Math.min(STEPS, machine.steps + random(9000)), time: machine.now + random(9000) });
      for (const remove of undo) remove();
      if (random(4) === 0) snapshots.push(machine.snapshot());
      if (random(12) === 0) machine.restore(snapshots.at(-1 - random(2)) ?? snapshots[0]);
    }
    expect(stateOf(machine)).toEqual(expected());
  });

  it('ends the same on a second machine that takes over from a snapshot', () => {
    const [first, second] = [boot({ jit: false }).machine, boot({ jit: false }).machine];
    first.run({ steps: STEPS - 20_000 });
    second.run({ steps: 5000 });
    second.restore(first.snapshot());
    second.run({ steps: STEPS });
    expect(stateOf(second)).toEqual(expected());
  });
});
