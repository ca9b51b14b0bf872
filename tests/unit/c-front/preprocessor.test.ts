import { describe, expect, it } from 'vitest';
import { codes, places, preprocess } from './c-front.ts';
import { EXPANSIONS } from './preprocessor-cases.ts';

const oneLine = (text) =>
  text
    .replace(/^# \d+ .*$/gm, '')
    .replace(/\s+/g, ' ')
    .trim();

function expanded(source, files = {}, options = {}) {
  const { text, diagnostics } = preprocess(source, files, options);
  expect(diagnostics).toEqual([]);
  return oneLine(text);
}

describe('macros and conditions', () => {
  it.each(EXPANSIONS)('%j gives %j', (source, expected) => expect(expanded(source)).toBe(expected));

  it.each([
    ['#inclde "a.h"', '1:2 pp.unknown-directive-suggest'],
    ['#zzz', '1:2 pp.unknown-directive'],
    ['#include', '1:2 pp.include-syntax'],
    ['#include "none.h"', '1:10 pp.include-missing'],
    ['#include <stdio.h>', '1:10 pp.include-hosted'],
    ['#include <math.h>', '1:10 pp.include-floating-point'],
    ['#define 1', '1:9 pp.macro-name'],
    ['#define F(a b)', '1:13 pp.macro-parameters'],
    ['#define F(a,)', '1:13 pp.macro-parameters'],
    ['#define F(a, a)', '1:14 pp.duplicate-parameter'],
    ['#define F(a) #b', '1:14 pp.stringify'],
    ['#define F ## a', '1:11 pp.paste-at-edge'],
    ['#define F(...) __VA_OPT__ a', '1:16 pp.va-opt'],
    ['#define F + ## -\nF', '2:1 pp.bad-paste'],
    ['#define A 1\n#define A 2', '2:9 pp.redefined'],
    ['#define F(a) a\nF(1, 2)', '2:1 pp.argument-count'],
    ['#define F(a) a\nF(1', '2:1 pp.unfinished-call'],
    ['#endif', '1:2 pp.without-if'],
    ['#if 1\n#else\n#elif 1\n#endif', '3:2 pp.after-else'],
    ['#ifdef A\n', '1:2 pp.unfinished-if'],
    ['#if 1\n#endif A', '2:8 pp.extra-tokens'],
    ['#if 1 +\n#endif', '1:7 pp.condition-incomplete'],
    ['#if A = 1\n#endif', '1:7 pp.condition-token'],
    ['#if 1 / 0\n#endif', '1:7 pp.division-by-zero'],
    ['#line x', '1:2 pp.line-syntax'],
    ['_Pragma(1)', '1:1 pp.pragma-syntax'],
    ["#error 不行，can't", '1:2 pp.error'],
    ['#warning soon', '1:2 pp.warning'],
  ])('%j is reported as %s', (source, expected) => expect(places(preprocess(source))).toEqual([expected]));

  it('takes definitions from the command line', () => {
    const options = { defines: { N: '3', 'TWICE(x)': '(2*x)', GONE: '1' }, undefines: ['GONE', '__riscv'] };
    expect(expanded('TWICE(N) GONE __riscv', {}, options)).toBe('(2*3) GONE __riscv');
  });

  it('lists the macros that stand for numbers, by file', () => {
    const files = { 'a.h': '#define SIZE (1 << SHIFT)\n#define NAME "a"\n#define REG(r) r\n#define PLUS +' };
    expect(preprocess('#include <limits.h>\n#include "a.h"\n#define SHIFT 5', files).integerMacros).toEqual([
      { file: 'a.h', values: { SIZE: 32 } },
      { file: 'main.c', values: { SHIFT: 5 } },
    ]);
  });
});

describe('#include', () => {
  const includeDirs = ['first', 'second'];

  it('looks beside the including file, then in the include folders', () => {
    const files = {
      'lib/a.h': '#include "b.h"\n#include <b.h>\n#include "../c.h"',
      'lib/b.h': 'beside',
      'second/b.h': 'folder',
      'c.h': 'up',
    };
    expect(expanded('#include "lib/a.h"', files, { includeDirs })).toBe('beside folder up');
  });

  it('depends on the files that it looked for and did not find', () => {
    const { dependencies } = preprocess('#include "a.h"', { 'second/a.h': '' }, { includeDirs });
    expect(dependencies).toEqual(['main.c', 'a.h', 'first/a.h', 'second/a.h']);
  });

  it('goes on down the folders for #include_next', () => {
    const files = { 'first/a.h': 'one\n#include_next <a.h>', 'second/a.h': 'two' };
    expect(expanded('#include <a.h>', files, { includeDirs })).toBe('one two');
  });

  it('reads a guarded or #pragma once header once', () => {
    const files = { 'a.h': '#pragma once\na', 'b.h': '#ifndef B\n#define B\nb\n#endif' };
    expect(expanded('#define H "./a.h"\n#include H\n#include "b.h"\n'.repeat(3), files)).toBe('a b');
  });

  it('reads forced includes first, in order', () => {
    expect(expanded('c', { 'a.h': 'a', 'b.h': 'b' }, { forcedIncludes: ['a.h', 'b.h'] })).toBe('a b c');
  });

  it('refuses a file that is missing or binary', () => {
    expect(codes(preprocess(undefined))).toEqual(['pp.no-file']);
    expect(codes(preprocess(Uint8Array.of(0x7f, 69, 76, 70, 0, 0, 0, 0, 0)))).toEqual(['pp.not-text']);
  });
});

describe('the text that comes out', () => {
  it('keeps lines, and marks where they came from', () => {
    const { text } = preprocess('a\n\n  b /*\n*/ c\n#include "h.h"\nd\n#pragma x y', { 'h.h': 'h' });
    expect(text).toBe('# 1 "main.c"\na\n\n  b c\n# 1 "h.h"\nh\n# 6 "main.c"\nd\n#pragma x y\n');
  });

  it('keeps the columns, comments and lone quotes of assembly apart from directives', () => {
    const source =
      "#define SAVE(r, n) sd r, n(sp)\n# it's a comment\n1:\tli  a0, 'a\n  SAVE(ra,\n 8); j 1b\n.L\\@: __ASSEMBLER__";
    const { text } = preprocess(source, {}, { assembly: true });
    expect(text.split('\n').slice(1, 3).map(oneLine)).toEqual(["1: li a0, 'a", 'sd ra, 8(sp); j 1b']);
    expect(text).toContain('# 3 "main.c"\n1: li  a0, \'a\n');
    expect(text).toContain('\n.L\\@: 1');
  });
});
