import { describe, expect, it } from 'vitest';
import { interrupts, kernel } from '#content/labs/programs.ts';
import { Builder } from '#emulator/toolchain/index.ts';
import { readSources } from '#site/build/programs.ts';
import { compile } from '#site/labs/compile.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { checked, ECHO_TOUR, KERNEL_TOUR } from './checked.ts';

const PATHS = [
  {
    program: kernel,
    scenario: KERNEL_TOUR,
    files: 'uart.c console.c virtio_disk.c plic.c trap.c printf.c spinlock.c proc.c main.c vm.c memlayout.h syscall.c',
    /** docs/checks.md says why each of these is harmless. */
    harmless: [
      'uart.c: push_off in uartputc_sync',
      'uart.c: volatile 2',
      'virtio_disk.c: volatile 1',
      'virtio_disk.c: volatile 2',
      'virtio_disk.c: fence 3',
      'printf.c: print_lock in printf',
    ],
  },
  { program: interrupts, scenario: ECHO_TOUR, files: 'uart.c console.c memlayout.h', harmless: [] },
];

/** A pair goes from one function at a time, and each of the others from one place at a time. */
const PAIRS = {
  push_off: /\b(push|pop)_off\(\);/g,
  intr_off: /\bintr_(on|off)\(\);/g,
};
const SINGLES = {
  volatile: [/(?<!asm |\/\/.*)\bvolatile /g, ''],
  fence: [/__sync_synchronize\(\);/g, ''],
  ordering: [/__ATOMIC_(ACQUIRE|RELEASE)/g, '__ATOMIC_RELAXED'],
  'sfence.vma': [/sfence\.vma(?=\\n)/g, ''],
};

function* removalsIn(text) {
  const functions = [...text.matchAll(/^\w[^\n;]*?(\w+)\([^;{]*\)\n\{\n.*?^\}/gms)];
  const without = ({ index, 0: old }, replacement) =>
    text.slice(0, index) + replacement + text.slice(index + old.length);
  for (const found of functions) {
    const { 0: body, 1: name } = found;
    for (const lock of new Set(body.match(/(?<=\bacquire\()[&\w.>-]+(?=\);)/g))) {
      // sleep lets go of its caller's lock and takes it again, which is no pair.
      if (body.indexOf(`release(${lock})`) < body.indexOf(`acquire(${lock})`)) continue;
      const rest = body.replaceAll(`acquire(${lock});`, ';').replaceAll(`release(${lock});`, ';');
      yield [`${lock.replace('&', '')} in ${name}`, without(found, rest)];
    }
    for (const [kind, pattern] of Object.entries(PAIRS)) {
      // acquire's pop_off is in release, which does nothing without it.
      const isPair = new RegExp(`${kind}\\(\\);.*(pop_off|intr_on|_exchange_n)\\(`, 's').test(body);
      if (isPair) yield [`${kind} in ${name}`, without(found, body.replace(pattern, ';'))];
    }
  }
  for (const [kind, [pattern, replacement]] of Object.entries(SINGLES)) {
    for (const [index, found] of [...text.matchAll(pattern)].entries())
      yield [`${kind} ${index + 1}`, without(found, replacement)];
  }
}

const builder = new Builder();

describe.each(PATHS)('in the program $program.name,', ({ program, scenario, files, harmless }) => {
  const sources = readSources(program.name);
  const { settings } = programRecipe(program);
  const removals = files
    .split(' ')
    .flatMap((file) => [...removalsIn(sources[file].text)].map(([what, text]) => [`${file}: ${what}`, { file, text }]));

  function outcomeOf(...edits) {
    const { image, diagnostics } = compile(builder, sources, { edits, defines: {} });
    if (diagnostics.length > 0) return image ? 'reported' : 'broken';
    const run = checked(image, { settings, scenario });
    if (run.play(400, () => run.reports().length > 0).length > 0) return 'reported';
    return run.machine.exitCode === 0 ? 'unnoticed' : 'broken';
  }

  it('nothing is said while nothing is removed', () => {
    expect(outcomeOf()).toBe('unnoticed');
    expect(removals.map(([name]) => name)).toEqual(expect.arrayContaining(harmless));
    expect(removals.length).toBeGreaterThanOrEqual(program === kernel ? 35 : 5);
  });

  it.each(removals)('removing %s is reported, or is known to be harmless', (name, edit) => {
    expect(outcomeOf(edit)).toBe(harmless.includes(name) ? 'unnoticed' : 'reported');
  });
});
