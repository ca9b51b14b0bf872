// What diagnoses cost: the same guest with a doctor and without one, in short turns. It gives the median ratio.
import { readFileSync } from 'node:fs';
import { Doctor } from '#emulator/debug/diagnoses/doctor.ts';
import { CodeMap } from '#emulator/debug/inspect/code-map.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { assembleProgram } from '../support/assembly.ts';
import { buildGuest, needs } from './support/measure.ts';

needs('gcc');

const TURNS = 300;
// A turn of a fast guest is long enough to hold an examination. The slow ones pay for the recorder instead.
const guests = {
  'traps with satp switches': { kernel: readFileSync(buildGuest('traps.S', 10_000)), steps: 1e5 },
  'polling LSR and writing THR': {
    kernel: assembleProgram(
      'li s0, 0x10000000\n 1: lbu t0, 5(s0)\n andi t0, t0, 32\n beqz t0, 1b\n sb t0, 0(s0)\n j 1b',
    ),
    uart: 'timed',
    steps: 1e4,
  },
  'one lock, 3 harts': { kernel: readFileSync(buildGuest('locks.c', 10_000)), harts: 3, steps: 1e7 },
  'mixed integer work': { kernel: readFileSync(buildGuest('mixed.c', 10_000)), steps: 1e7 },
};

function timed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

const rows = {};
for (const [name, { steps, ...options }] of Object.entries(guests)) {
  const [plain, watched] = [new Machine(options), new Machine(options)];
  const doctor = new Doctor(watched, () => new CodeMap(options.kernel));
  const ratios = [];
  for (let turn = 1; turn <= TURNS; turn++) {
    const limits = { steps: turn * steps };
    // Whichever goes second finds the host's caches warm, so they swap.
    const order = turn % 2 ? [doctor, plain] : [plain, doctor];
    const ms = new Map(order.map((runner) => [runner, timed(() => runner.run(limits))]));
    ratios.push(ms.get(doctor) / ms.get(plain));
  }
  if (watched.steps !== TURNS * steps || doctor.diagnoses.length > 0) throw new Error(`${name} did not run cleanly.`);
  rows[name] = { 'with diagnoses': `${ratios.sort((a, b) => a - b)[TURNS >> 1].toFixed(3)}×` };
}
console.table(rows);
