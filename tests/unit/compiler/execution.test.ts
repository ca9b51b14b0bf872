import { describe, expect, it } from 'vitest';
import { CASE_FILES, failedCases } from '../../support/c-cases.ts';
import { linkProgram, objectByUs, runProgram } from '../../support/c-program.ts';

describe('compiled C', () => {
  it.each(CASE_FILES)('gives the expected value in each case of $name, with no library', ({ text, source }) => {
    const outcome = runProgram(linkProgram(objectByUs(source)));
    expect(failedCases(text, outcome)).toEqual([]);
    expect(outcome.exitCode).toBe(0);
  });
});
