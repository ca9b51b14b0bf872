// Our compiler against `gcc -O1`: the instructions that compiled code executes, and how compile time grows.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSourceFolder } from '#emulator/cli/source-files.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { Builder, formatDiagnostic } from '#emulator/toolchain/index.ts';
import { matchesWildcard } from '#emulator/toolchain/wildcard.ts';
import { linkProgram, objectByGcc, objectByUs, runProgram } from '../support/c-program.ts';
import { gcc } from '../support/gcc.ts';
import { fromRoot, medians, needs, scratch, seconds } from './support/measure.ts';

needs('gcc');

const WORKLOADS = fromRoot('tests/bench/workloads');
const PROGRAMS = [
  { folder: 'content/labs/programs/interrupts', prompt: 'Type something: ', commands: [] },
  { folder: 'content/kernel', prompt: '$ ', commands: ['ls', 'echo one two | cat'] },
];

const ratio = (ours, theirs) => ({ 'gcc -O1': theirs, ours, ratio: `${(ours / theirs).toFixed(2)}×` });

function compareWorkload(source) {
  const [ours, theirs] = [objectByUs(source), objectByGcc(source)].map((object) => runProgram(linkProgram(object)));
  if (ours.exitCode !== 0 || ours.reports.join() !== theirs.reports.join()) throw new Error('The results differ.');
  return ratio(ours.steps, theirs.steps);
}

/** Instructions on one hart, from power-on to the prompt after the last command. */
function stepsToPrompt(images, { prompt, commands }) {
  const machine = new Machine({ ...images, memory: 16 });
  let output = '';
  machine.onOutput = (byte) => {
    output += String.fromCharCode(byte);
    if (output.endsWith(prompt)) machine.pause();
  };
  for (const line of ['', ...commands.map((command) => `${command}\n`)]) {
    machine.type(new TextEncoder().encode(line));
    if (machine.run({ steps: 2e9 }) !== 'paused') throw new Error(`No prompt came after:\n${output}`);
  }
  return machine.steps;
}

/** Only the kernel differs: both boot the disk that our toolchain made. */
function compareProgram(program) {
  const folder = fromRoot(program.folder);
  const files = readSourceFolder(folder);
  const { kernel, disk, diagnostics } = new Builder().build(files);
  if (!kernel) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  const manifest = JSON.parse(readFileSync(join(folder, 'build.json'), 'utf8'));
  const { sources, script, include = [], defines = {} } = manifest.kernel;
  const depth = (path) => path.split('/').length;
  const paths = sources.flatMap((pattern) =>
    Object.keys(files).filter((path) => depth(path) === depth(pattern) && matchesWildcard(pattern, path)),
  );
  const output = join(scratch, 'kernel');
  const macros = Object.entries(defines).map(([name, value]) => `-D${name}=${value}`);
  gcc(
    ['-O1', '-w', ...include.map((path) => `-I${path}`), ...macros, '-T', script, ...new Set(paths), '-o', output],
    folder,
  );
  const byGcc = stepsToPrompt({ kernel: readFileSync(output), disk }, program);
  return ratio(stepsToPrompt({ kernel, disk }, program), byGcc);
}

const instructions = {};
for (const name of readdirSync(WORKLOADS))
  instructions[name] = compareWorkload(readFileSync(join(WORKLOADS, name), 'utf8'));
for (const program of PROGRAMS.filter(({ folder }) => existsSync(fromRoot(folder)))) {
  instructions[program.folder] = compareProgram(program);
}
console.log('Instructions executed');
console.table(instructions);

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');
const step = (index) => `for (int i = 0; i < n; i++) if (table[i] > ${index}) sum += next(table[i] ^ sum, ${index});`;
const HEAD = 'extern int table[]; int next(int, int);\n';
const SHAPES = {
  'many functions': (count) => HEAD + repeat(count, (i) => `int f${i}(int n, int sum) { ${step(i)} return sum; }`),
  'one function': (count) => `${HEAD}int f(int n, int sum) {\n${repeat(count, step)}\nreturn sum; }`,
};
const LINES = 500;

function timed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

const times = {};
for (const [shape, make] of Object.entries(SHAPES)) {
  const [small, large] = [make(LINES), make(10 * LINES)];
  writeFileSync(join(scratch, 'small.c'), small);
  // The first run is spent mostly in Node's own compiler.
  objectByUs(small);
  const ms = await medians({
    gcc: () => timed(() => gcc(['-O1', '-c', 'small.c'], scratch)),
    small: () => timed(() => objectByUs(small)),
    large: () => timed(() => objectByUs(large)),
  });
  times[shape] = {
    [`gcc -O1, ${LINES} lines`]: seconds(ms.gcc),
    [`ours, ${LINES} lines`]: seconds(ms.small),
    [`ours, ${10 * LINES} lines`]: seconds(ms.large),
    growth: `${(ms.large / ms.small).toFixed(1)}×`,
  };
}
console.log('Time from C to an object');
console.table(times);
