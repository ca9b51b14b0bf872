import { describe, expect, it } from 'vitest';
import { linkProgram, objectByUs, runProgram } from '../../support/c-program.ts';
import { CASE_FILES, failedCases } from './c-cases.ts';

describe('compiled C', () => {
  it.each(CASE_FILES)('gives the expected value in each case of $name, with no library', ({ text, source }) => {
    const outcome = runProgram(linkProgram(objectByUs(source)));
    expect(failedCases(text, outcome)).toEqual([]);
    expect(outcome.exitCode).toBe(0);
  });
});

it('calls an always_inline function where it reaches itself, directly or through another', () => {
  const source = `
    #define FORCED __attribute__((always_inline)) static inline int
    FORCED sum(int n) { return n ? n + sum(n - 1) : 0; }
    FORCED odd(int n);
    FORCED even(int n) { return n ? odd(n - 1) : 1; }
    FORCED odd(int n) { return n ? even(n - 1) : 0; }
    int main(void) { return sum(4) + even(6); }`;
  expect(runProgram(linkProgram(objectByUs(source))).exitCode).toBe(11);
});
