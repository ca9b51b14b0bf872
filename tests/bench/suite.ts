// An outside suite against QEMU. BENCH_ELFS is a folder of ready-built programs that power off with status 0.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { raceQemu } from './support/against-qemu.ts';
import { needs, scratch } from './support/measure.ts';

needs('qemu', 'chromium');

const folder = process.env.BENCH_ELFS;
if (!folder) {
  console.log('Skipped: BENCH_ELFS names no folder of programs.');
  process.exit(0);
}

const programs = readdirSync(folder, { withFileTypes: true })
  .filter((entry) => entry.isFile() && readFileSync(join(folder, entry.name), 'latin1').startsWith('\x7fELF'))
  .map(({ name }) => name);
if (programs.length === 0) throw new Error(`There is no ELF file in ${folder}.`);
for (const name of programs) cpSync(join(folder, name), join(scratch, name));

const times = await raceQemu(programs.map((name) => ({ name: parse(name).name, kernel: join(scratch, name) })));
for (const host of ['node', 'chromium']) {
  const ratios = Object.entries(times).map(([name, ms]) => ({ name, ratio: ms[host] / ms.qemu }));
  const mean = Math.exp(ratios.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / ratios.length);
  const [worst] = ratios.sort((a, b) => b.ratio - a.ratio);
  console.log(`${host}: geometric mean ${mean.toFixed(2)}×, worst ${worst.ratio.toFixed(2)}× (${worst.name})`);
}
