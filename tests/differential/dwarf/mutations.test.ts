import fc from 'fast-check';
import { expect, it } from 'vitest';
import { outGoals, overGoals } from '#emulator/debug/control/goals.ts';
import { sizeOf, typeName } from '#emulator/debug/info/index.ts';
import { CodeMap } from '#emulator/debug/inspect/code-map.ts';
import { Scope } from '#emulator/debug/inspect/scope.ts';
import { placeOfFrame, unwind, withInlinedCalls } from '#emulator/debug/inspect/stack.ts';
import { variableOf } from '#emulator/debug/inspect/variables.ts';
import { readElf } from '#emulator/elf/read.ts';
import { linkProgram, objectByUs, programByGnu, runProgram } from '../../support/c-program.ts';
import { describeWith } from '../../support/describe-with.ts';
import { resume } from '../../unit/debug/debugging.ts';
import { runOf, SAMPLE, stopAt } from './builds.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 250) };
const index = fc.noBias(fc.nat());
const byte = fc.oneof(fc.noBias(fc.nat(255)), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));
/** Which section, where in it, and a byte to write so many times. */
const edits = fc.array(fc.tuple(index, index, byte, fc.constantFrom(1, 1, 1, 2, 4, 12)), {
  minLength: 1,
  maxLength: 4,
});

const debugSections = (program) => readElf(program).sections.filter(({ name }) => /^\.(debug|eh)_/.test(name));

function mutated(program, changes) {
  const copy = Uint8Array.from(program);
  const sections = debugSections(copy);
  for (const [section, at, value, count] of changes) {
    const { data } = sections[section % sections.length];
    data.fill(value, at % data.length, (at % data.length) + count);
  }
  return copy;
}

/** Asks all that a debugger does, and gives the variables that it could show. */
function lookAround(map, hart) {
  const { debug } = map.kernel;
  for (const { type } of debug.globals) expect([typeName(type), sizeOf(type)]).toHaveLength(2);
  for (const { start } of debug.lines) {
    for (const { body } of debug.callsBefore(start)) debug.localsAt(start, body);
    debug.frameAt(start);
  }
  debug.type('ring');
  debug.define('SLOTS');
  overGoals(map, hart);
  outGoals(map, hart);
  return withInlinedCalls(unwind(map, hart)).flatMap((frame) => {
    const scope = new Scope(map, frame);
    placeOfFrame(frame);
    const open = new Set(['ring', 'rings', 'rings[0]', 'both']);
    return [...scope.locals(), ...scope.globals()].map(([name, value]) => variableOf(scope, [name, name, value], open));
  });
}

function expectToSurvive(program) {
  const run = runOf(program, stopAt('report(third);'));
  resume(run);
  const { hart } = run.debugger;
  expect(lookAround(run.code, hart).map(({ name }) => name)).toContain('third');
  let noticed = 0;
  const check = (changes) => {
    const map = new CodeMap(mutated(program, changes));
    lookAround(map, hart);
    noticed += Math.sign(map.kernel.debug.faults.size);
  };
  fc.assert(fc.property(edits, check), RUNS);
  expect(noticed).toBeGreaterThan(RUNS.numRuns / 10);
}

it('gives what is left of our DWARF when it is mutated', () => {
  expectToSurvive(linkProgram(objectByUs(SAMPLE)));
});

it('runs a program whose debug sections are noise, or lie outside its file', () => {
  const program = linkProgram(objectByUs(SAMPLE));
  const [noisy, astray] = [Uint8Array.from(program), Buffer.from(program)];
  for (const { data } of debugSections(noisy)) data.set(data.map((value, at) => value * 31 + at));
  const table = Number(astray.readBigUInt64LE(40));
  for (const [number, { name }] of readElf(program).sections.entries()) {
    if (name.startsWith('.debug_')) astray.fill(0x7f, table + 64 * number + 24, table + 64 * number + 40);
  }
  for (const damaged of [noisy, astray]) {
    expect(runProgram(damaged)).toEqual(runProgram(program));
    const { debug } = new CodeMap(damaged).kernel;
    expect([debug.lines, debug.globals, debug.symbol('drain').kind]).toEqual([[], [], 'function']);
  }
});

describeWith(['gcc'], 'GCC’s DWARF, mutated', () => {
  it.each(['-O -gdwarf-2', '-O2 -gdwarf-5 -g3 -fasynchronous-unwind-tables'])(
    'gives what is left, with %s',
    (flags) => {
      expectToSurvive(programByGnu(SAMPLE, flags.split(' ')));
    },
  );
});
