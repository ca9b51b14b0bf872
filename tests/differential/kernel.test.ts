import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, matchesGlob } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { locks, processes } from '#content/labs/instruments.ts';
import { inputRing, kernel as program } from '#content/labs/programs.ts';
import { makeDisk } from '#emulator/toolchain/build/disk.ts';
import { buildImage, readSources } from '#site/build/programs.ts';
import { describeWith } from '../support/describe-with.ts';
import { gcc } from '../support/gcc.ts';
import { MACHINES } from '../support/guest.ts';
import { playFor } from '../support/labs.ts';
import { scratchFolder } from '../support/scratch-folder.ts';
import { BOOT, CHECKS, CHECKS_OUTPUT, PROMPT, SCRIPT } from '../unit/kernel/kernel.ts';
import { benchFor } from '../unit/site/instruments.ts';

const scratch = scratchFolder();
const LINES = [['checks', CHECKS_OUTPUT], ...SCRIPT];
const TRANSCRIPT = `${BOOT}${LINES.map(([line, output]) => `${line}\n${output}${PROMPT}`).join('')}poweroff 5\n`;
const imageOf = (name) => ({ kernel: scratch(`${name}.elf`), disk: scratch(`${name}.img`) });

function buildWithTrapline(name, defines) {
  const image = buildImage({ program: 'kernel', edits: [CHECKS], defines });
  for (const [part, path] of Object.entries(imageOf(name))) writeFileSync(path, image[part]);
}

/** Follows build.json with GCC. Any warning is an error. */
function buildWithGcc(name) {
  const cwd = scratch(name);
  const sources = { ...readSources('kernel'), [CHECKS.file]: CHECKS };
  for (const [path, { text }] of Object.entries(sources)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const { kernel, user, disk } = JSON.parse(sources['build.json'].text);
  const expand = (patterns) => Object.keys(sources).filter((path) => patterns.some((each) => matchesGlob(path, each)));
  const compile = (...args) => gcc(['-O2', '-Wall', '-Werror', ...args], cwd);

  compile(...expand(kernel.sources), '-g', '-T', kernel.script, '-o', imageOf(name).kernel);
  compile(...user.library, '-r', '-o', 'library.o');
  const files = new Map(disk.files.map((path) => [basename(path), readFileSync(join(cwd, path))]));
  for (const path of expand(user.programs).filter((each) => !user.library.includes(each))) {
    compile(path, 'library.o', '-s', '-T', user.script, '-o', 'program');
    files.set(basename(path, '.c'), readFileSync(join(cwd, 'program')));
  }
  writeFileSync(imageOf(name).disk, makeDisk(files, disk));
}

async function play(machine, name, options = {}) {
  using guest = MACHINES[machine]({ ...imageOf(name), harts: 3, memory: 16, ...options });
  await guest.waitFor(PROMPT);
  for (const [line] of LINES) await guest.command(line, PROMPT);
  guest.type('poweroff 5\n');
  const { stdout, status } = await guest.ended();
  return { stdout, status };
}

describeWith(['qemu', 'gcc'], "the book's kernel, on 3 harts", () => {
  beforeAll(() => {
    buildWithTrapline('trapline', {});
    buildWithGcc('gcc');
  });

  it.each([
    ['trapline', 'trapline'],
    ['trapline', 'qemu'],
    ['gcc', 'trapline'],
    ['gcc', 'qemu'],
  ])('gives the one transcript when built by %s and run on %s', async (compiler, machine) => {
    expect(await play(machine, compiler)).toEqual({ stdout: TRANSCRIPT, status: 5 });
  });

  it('shows the same ring, locks and processes when built by GCC', () => {
    const [ours, theirs] = ['trapline', 'gcc'].map((name) => {
      const { kernel, disk } = imageOf(name);
      const scenario = [{ wait: PROMPT }, { type: 'abc', gap: 1 }];
      const { run, open } = benchFor(program, { scenario }, { kernel: readFileSync(kernel), disk: readFileSync(disk) });
      expect(playFor(run, 45)).toContain(`${PROMPT}abc`);
      const [ring, { locks: all }, table] = [inputRing, locks, processes].map((each) => open(each).read());
      return { ring, locks: all.map(({ path }) => path).sort(), table };
    });
    expect(theirs).toEqual(ours);
    expect(theirs.locks).toContain('cons.lock');
    expect(theirs.table.processes.map(({ name }) => name)).toContain('sh');
  });

  it('gives it on QEMU with Sstc and the legacy disk too', async () => {
    buildWithTrapline('sstc', { SSTC: '1' });
    expect(await play('qemu', 'sstc', { virtio: 1 })).toEqual({ stdout: TRANSCRIPT, status: 5 });
  });
});
