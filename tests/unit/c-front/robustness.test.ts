import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compile } from '#emulator/toolchain/compile.ts';
import { hasErrors } from '#emulator/toolchain/diagnostics.ts';
import { LIMITS } from '#emulator/toolchain/limits.ts';
import { ERRORS, WARNINGS } from './c-faulty-cases.ts';
import { codes, parse, preprocess } from './c-front.ts';
import { VALID_C } from './c-valid-cases.ts';
import { EXPANSIONS } from './preprocessor-cases.ts';

const MANY = 5000;
const times = (count, line) => Array.from({ length: count }, (_, i) => line(i, i + 1)).join('\n');
const nest = (open, middle, close, depth = MANY) => open.repeat(depth) + middle + close.repeat(depth);
const inFunction = (body) => `struct n { struct n *n; } *n; int g(int), *p; void f(int x) { ${body}; }`;
const compileText = (source) => compile('main.c', { read: (path) => (path === 'main.c' ? source : undefined) });

const NESTINGS = {
  parentheses: (depth) => inFunction(`x = ${nest('(', 'x', ')', depth)}`),
  operators: (depth) => inFunction(`x = ${nest('x + (', 'x', ')', depth >> 1)}`),
  prefixes: (depth) => inFunction(`x = ${nest('- ', 'x', '', depth)}`),
  casts: (depth) => inFunction(`x = ${nest('(char)', 'x', '', depth)}`),
  calls: (depth) => inFunction(nest('g(', 'x', ')', depth)),
  subscripts: (depth) => inFunction(`x = ${nest('p[', 'x', ']', depth)}`),
  members: (depth) => inFunction(`n = ${nest('', 'n', '->n', depth)}`),
  assignments: (depth) => inFunction(nest('x += ', '1', '', depth)),
  conditionals: (depth) => inFunction(`x = ${nest('x ? 1 : ', '2', '', depth)}`),
  'pointer sums': (depth) => inFunction(`x = ${nest('', 'x', ' + p - p', depth)}`),
  blocks: (depth) => inFunction(nest('{', 'x++;', '}', depth)),
  loops: (depth) => inFunction(nest('for (;x;) ', 'x++', '', depth)),
  'statement expressions': (depth) => inFunction(nest('({', 'x++', ';})', Math.floor(depth / 5))),
  'declarations in statement expressions': (depth) => inFunction(nest('({ int y = ', 'x', '; y; })', depth >> 2)),
  declarators: (depth) => `int ${nest('(', 'x', ')', depth)};`,
  pointers: (depth) => `int ${nest('*', 'x', '', depth)};`,
  parameters: (depth) => `void f${nest('(void ', '()', ')', depth >> 1)};`,
  typeof: (depth) => `${nest('typeof(', 'int', ')', depth)} x;`,
  structs: (depth) => `${nest('struct {', 'int x;', '} s;', depth)}`,
  'structs by name': (depth) =>
    `struct s0 { int x; };${times(depth, (i, j) => `struct s${j} { struct s${i} s; };`)} struct s${depth} s = { 1 };`,
  initialisers: (depth) => `int x = ${nest('{', '1', '}', depth)};`,
};

describe('limits', () => {
  it.each(Object.entries(NESTINGS))('%s compile up to the limit on nesting, and are refused beyond it', (_, make) => {
    expect(codes(compileText(make(LIMITS.nesting - 10)))).toEqual([]);
    expect(codes(compileText(make(MANY)))).toEqual(['c.limit-nesting']);
  });

  it.each([
    ['a sum', inFunction(`x = x${' + x'.repeat(MANY)}`)],
    ['a comma expression', inFunction(`x++${', x++'.repeat(MANY)}`)],
    ['a chain of &&', inFunction(`x = x${' && x'.repeat(MANY)}`)],
    ['a chain of else if', inFunction(times(MANY, (i) => `if (x == ${i}) g(1); else`))],
    ['a run of case labels', inFunction(`switch (x) ${times(MANY, (i) => `case ${i}:`)} g(1)`)],
    ['a chain of macros', `${times(MANY, (i, j) => `#define M${i} M${j}`)}\nint M0;`],
    ['a chain of constants', `const int c0 = 0;${times(MANY, (i, j) => `const int c${j} = c${i} + c${i};`)}`],
    ['nested #if', nest('#if 1\n', 'int x;\n', '#endif\n')],
  ])('%s may be of any length', (_, source) => expect(codes(compileText(source))).toEqual([]));

  it.each([
    ['pp.limit-tokens', `${times(40, (i, j) => `#define M${i} M${j} M${j}`)}\n#define M40\nM0`],
    ['pp.limit-text', `#define S(x) #x\n#define X(x) S(x x)\n${nest('X(', 'a', ')', 40)}`],
    ['pp.limit-nesting', `#define F(x) x\n${nest('F(', '1', ')')}`],
    ['pp.limit-nesting', `#if ${nest('(', '1', ')')}\n#endif`],
    ['pp.limit-include-depth', '#include "main.c"'],
    ['pp.limit-includes', '#include <limits.h>\n'.repeat(LIMITS.includes + 1)],
    ['pp.limit-file-size', ' '.repeat(LIMITS.fileSize + 1)],
    ['c.limit-type', `typedef int T0;${times(40, (i, j) => `typedef void (*T${j})(T${i}, T${i});`)}`],
    [
      'c.limit-cleanups',
      inFunction(
        `void h(int *); ${times(200, (i) => `int a${i} __attribute__((cleanup(h)));`)} ${'return;'.repeat(600)}`,
      ),
    ],
    ['c.limit-size', 'char a[1 << 20][1 << 20];'],
    ['c.limit-initializers', 'char a[][4000] = { [0 ... 4000] = { [0 ... 3999] = 1 } };'],
  ])('%s stops runaway source', (code, source) => expect(codes(parse(source))).toEqual([code]));

  it('stops after so many errors', () => {
    const reported = codes(parse(times(MANY, (i) => `int a${i} = b${i};`)));
    expect(reported).toHaveLength(LIMITS.errors + 1);
    expect(reported.at(-1)).toBe('c.limit-errors');
  });
});

describe('damaged source gives a result or a diagnostic, never an exception', () => {
  const split = (source) => source.match(/\w+|"[^"\n]*"|\n|\S/g);
  const damaged = (sources) => {
    const pieces = sources.map(split);
    const piece = fc.constantFrom(...new Set(pieces.flat()), '', '\n', '\n#', '"', '/*', '；');
    const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(piece, { maxLength: 2 }));
    return fc
      .tuple(fc.constantFrom(...pieces), fc.array(edit, { minLength: 1, maxLength: 3 }))
      .map(([original, edits]) =>
        edits
          .reduce((text, [at, removed, added]) => text.toSpliced(at % (text.length + 1), removed, ...added), original)
          .join(' ')
          .replace(/(?<=[-+<>=!&|#.]) (?=[-+<>=&|#.])|(?<=define \w+) (?=\()/g, ''),
      );
  };
  const settings = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 2000) };

  it('in the compiler', () => {
    const sources = [...Object.values(VALID_C).flat(), ...[...ERRORS, ...WARNINGS].map(({ source }) => source)];
    const property = fc.property(damaged(sources), (source) => {
      const { assembly, diagnostics } = compileText(source);
      expect(assembly === undefined).toBe(hasErrors(diagnostics));
    });
    fc.assert(property, settings);
  });

  it('in the preprocessor', () => {
    const property = fc.property(damaged(EXPANSIONS.map(([source]) => source)), fc.boolean(), (source, assembly) => {
      const { text, diagnostics } = preprocess(source, {}, { assembly });
      expect(text === undefined).toBe(hasErrors(diagnostics));
    });
    fc.assert(property, settings);
  });
});
