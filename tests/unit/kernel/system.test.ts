import { describe, expect, it } from 'vitest';
import { Machine } from '#emulator/machine/machine.ts';
import { Builder } from '#emulator/toolchain/index.ts';
import { buildImage, readSources } from '#site/build/programs.ts';
import { compile } from '#site/labs/compile.ts';
import { packImage } from '#site/labs/image.ts';
import { playFor } from '../../support/labs.ts';
import { atPrompt, BOOT, CHECKS, CHECKS_OUTPUT, KernelConsole, SCRIPT } from './kernel.ts';

const PLAIN = { program: 'kernel', edits: [], defines: {} };
const TIMERS = [
  { timer: 'the CLINT', defines: {} },
  { timer: 'Sstc', defines: { SSTC: '1' } },
];

const program = (name, body) => ({ file: `user/${name}.c`, text: `#include "user.h"\nint main(void) { ${body} }` });

/** Every combination of the four settings, spread over 1 to 8 harts and as many seeds. */
const BOARDS = Array.from({ length: 16 }, (_, i) => ({
  uart: i & 1 ? 'timed' : 'instant',
  plic: i & 2 ? 'spec' : 'qemu',
  virtio: i & 4 ? 1 : 2,
  pmp: i & 8 ? 0 : 16,
  harts: ((i + (i >> 3)) % 8) + 1,
  seed: i,
}));

describe.each(TIMERS)('the kernel, with $timer', ({ defines }) => {
  it.each(BOARDS)('boots and serves a pipeline on %j', (settings) => {
    const console = new KernelConsole({ defines, settings: { ...settings, jit: false } });
    expect(console.until()).toBe(BOOT);
    expect(console.run.machine.steps).toBeLessThan(3_000_000);
    expect(console.command('sleep 1; yes ab 20 | cat')).toBe('ab\n'.repeat(20));
  });

  it.each([1, 3])('answers every system call, right or wrong, on %i harts', (harts) => {
    const console = atPrompt({ defines, edits: [CHECKS], settings: { harts, seed: harts } });
    expect(console.command('checks')).toBe(CHECKS_OUTPUT);
  });

  it('shares one hart between two busy processes, and keeps their registers', () => {
    const console = atPrompt({ defines, settings: { harts: 1 } });
    expect(console.command('spin a 16 > console | spin b 16')).toMatch(/a+b+a+b+|b+a+b+a+/);
    expect(console.command('sum > console | sum')).toBe('500000500000 is right\n'.repeat(2));
  });

  it('ticks 100 times a second, and rests in between', () => {
    const console = atPrompt({ defines });
    const [before, steps] = [Number.parseInt(console.command('uptime'), 10), console.run.machine.steps];
    playFor(console.run, 1000);
    expect(console.run.machine.steps - steps).toBeLessThan(500_000);
    expect(Number.parseInt(console.command('uptime'), 10) - before).toBeOneOf([100, 101]);
  });
});

describe('the kernel', () => {
  it('builds without a warning, and packs into less than 130 kB', () => {
    const { image, diagnostics } = compile(new Builder(), readSources('kernel'), PLAIN);
    expect(diagnostics).toEqual([]);
    expect(packImage(image).length).toBeLessThan(130_000);
  });

  it('gives back all the memory that processes used', () => {
    const body = `for (int i = 0; i < 200; i++) {
      int ends[2], status;
      if (pipe(ends) < 0 || close(ends[0]) || close(ends[1])) return 1;
      if (fork() == 0) { exec("README", (char *[]){0}); exec("rm", (char *[]){"rm", 0}); exit(1); }
      if (wait(&status) < 0 || status) return 1;
    }
    printf("done\\n");`;
    const small = { file: 'memlayout.h', find: '8 * 1024 * 1024', replace: '1024 * 1024' };
    expect(atPrompt({ edits: [program('churn', body), small] }).command('churn')).toBe('done\n');
  });

  it('ends a process that faults, and goes on', () => {
    const console = atPrompt({ edits: [program('wild', '*(volatile int *)0x80000000L = 1;')] });
    expect(console.command('wild; echo alive')).toMatch(
      /^wild: store page fault: sepc=0x4\w+ stval=0x80000000\nalive\n$/,
    );
  });

  it('panics at a fault of its own, with the cause and the address', () => {
    const edit = { file: 'main.c', find: 'userinit();', replace: 'Word(0x1234) = 1;' };
    const console = new KernelConsole({ edits: [edit] });
    expect(console.until()).toMatch(/panic: store access fault in the kernel: sepc=0x8\w+ stval=0x1234\n$/);
    expect(console.run.machine.exitCode).toBe(1);
  });

  it.each([
    [undefined, 'there is no disk'],
    [new Uint8Array(4096), "the disk does not hold this kernel's file system"],
  ])('says what is wrong with its disk (%#)', (disk, complaint) => {
    const machine = new Machine({ kernel: buildImage(PLAIN).kernel, disk, memory: 8 });
    let output = '';
    machine.onOutput = (byte) => {
      output += String.fromCharCode(byte);
    };
    expect(machine.run({ steps: 1_000_000 })).toBe('exit');
    expect(output).toContain(`panic: ${complaint}\n`);
  });

  it('sends all its output before it powers off', () => {
    const console = atPrompt();
    expect(console.command('yes last 20; poweroff 9')).toBe('last\n'.repeat(20));
    expect(console.run.machine.exitCode).toBe(9);
  });
});

describe('the shell', () => {
  it('runs pipes, redirections, lists and quotes', () => {
    const console = atPrompt();
    expect(SCRIPT.map(([line]) => [line, console.command(line)])).toEqual(SCRIPT);
    expect(console.command('echo "echo 1; echo 2" > script; sh script')).toBe('1\n2\n');
  });

  it('says what is wrong with a line, and runs none of it', () => {
    const console = atPrompt({ settings: { uart: 'instant' } });
    const complaints = [
      ['echo a; echo "b', 'a quote is not closed'],
      ['echo a; echo >', 'a file name must follow < and >'],
      ['echo a |', 'a command is missing'],
      ['; echo a', 'a command is missing'],
      [`echo${' x'.repeat(32)}`, 'too many arguments'],
      [`echo ${'x'.repeat(1200)}`, 'the line is too long'],
      ['cat < missing', 'cannot open missing'],
    ];
    for (const [line, complaint] of complaints) expect(console.command(line)).toBe(`sh: ${complaint}\n`);
  });

  it('leaves a job in the background until it is killed', () => {
    const console = atPrompt();
    expect(console.command('sleep 9999 &')).toBe('');
    playFor(console.run, 20);
    console.type('\x10');
    expect(playFor(console.run, 50)).toBe(
      '\npid state    name\n  1 sleeping init\n  2 sleeping sh\n  4 sleeping sleep\n',
    );
    expect(console.command('kill 4; sleep 2; kill 4')).toBe('kill: cannot kill 4\n');
  });
});
