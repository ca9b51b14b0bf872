import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { assemblyOf, linkProgram, objectByGcc, objectByUs, programByGnu, runProgram } from '../support/c-program.ts';
import { describeWith } from '../support/describe-with.ts';
import { CASE_FILES, failedCases } from '../unit/compiler/c-cases.ts';
import { randomProgram } from './random-c.ts';

const RANDOM_PROGRAMS = Number(process.env.RANDOM_PROGRAMS ?? 16);

function reportsOf(program) {
  const { exitCode, reports } = runProgram(program);
  expect(exitCode).toBe(0);
  expect(reports.length).toBeGreaterThan(0);
  return reports;
}

describeWith(['gcc'], 'the one-line C cases', () => {
  const withoutLibrary = CASE_FILES.filter(({ name }) => name !== 'narrow-atomics.c');

  it.each(withoutLibrary)('expect in $name what GCC gives', ({ text, source }) => {
    expect(failedCases(text, runProgram(programByGnu(source, ['-O1'])))).toEqual([]);
  });

  it.each(CASE_FILES)('pass in $name when GNU as and ld take our assembly', ({ text, source }) => {
    expect(failedCases(text, runProgram(programByGnu(assemblyOf(source), [], 'test.s')))).toEqual([]);
  });
});

describeWith(['gcc'], 'the calling convention', () => {
  const read = (name) => readFileSync(new URL(`abi/${name}`, import.meta.url), 'utf8');
  const [caller, callee] = ['caller.c', 'callee.c'].map((name) => read('shapes.h') + read(name));
  const byGcc = {};
  let expected = [];

  beforeAll(() => {
    byGcc.caller = objectByGcc(caller, ['-O2']);
    byGcc.callee = objectByGcc(callee, ['-O2']);
    expected = reportsOf(linkProgram(byGcc.caller, byGcc.callee));
  });

  it("lets our code call GCC's", () => {
    expect(reportsOf(linkProgram(objectByUs(caller), byGcc.callee))).toEqual(expected);
  });

  it("lets GCC's code call ours", () => {
    expect(reportsOf(linkProgram(byGcc.caller, objectByUs(callee)))).toEqual(expected);
  });
});

describeWith(['gcc'], 'a random C program', () => {
  it.each(Array.from({ length: RANDOM_PROGRAMS }, (_, seed) => seed))(
    'computes what GCC does, from seed %i',
    (seed) => {
      const source = randomProgram(seed);
      const expected = reportsOf(linkProgram(objectByGcc(source, ['-O0', '-fwrapv'])));
      expect(reportsOf(linkProgram(objectByUs(source)))).toEqual(expected);
    },
  );
});
