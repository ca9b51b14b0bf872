import { describe, expect, it } from 'vitest';
import { C_MESSAGES } from '#emulator/toolchain/c/messages.ts';
import { C_MESSAGES_ZH_CN } from '#emulator/toolchain/c/messages.zh-cn.ts';
import { formatDiagnostic } from '#emulator/toolchain/diagnostics.ts';
import { PREPROCESSOR_MESSAGES } from '#emulator/toolchain/preprocessor/messages.ts';
import { PREPROCESSOR_MESSAGES_ZH_CN } from '#emulator/toolchain/preprocessor/messages.zh-cn.ts';
import { parse, places } from './c-front.ts';

const report = (...lines) => places(parse(lines.join('\n')));
const messages = (...lines) => parse(lines.join('\n')).diagnostics.map(formatDiagnostic);

describe("a missing ';' is marked on the line that lacks it", () => {
  it.each([
    ['a statement', ['void f(int x) {', '  x = 1', '', '  x = 2;', '}'], '2:8'],
    ['a declaration', ['int f(void) {', '  int x = 1', '  return x;', '}'], '2:12'],
    ['a declaration, before asm', ['void f(void) {', '  extern int x', '  asm("nop");', '}'], '2:15'],
    ['a prototype', ['void f(void)', 'void g(void);'], '1:13'],
    ['a struct', ['struct s { int a; }', '', 'int f(void);'], '1:20'],
    ['a struct, before a static function', ['struct s { int a; }', 'static inline void f(void) {}'], '1:20'],
    ['a member', ['struct s {', '  int a', '  int b;', '};'], '2:8'],
    ['a macro call', ['#define SET(v) (*p = (v))', 'void f(int *p) {', '  SET(1)', '  p++;', '}'], '3:9'],
    [
      'a line before a macro in parentheses',
      ['#define SET(v) (*p = (v))', 'void f(int *p) {', '  p++', '  SET(1);', '}'],
      '3:6',
    ],
    ['a line before a store through a pointer', ['void f(int *p, int x) {', '  x = 1', '  *p = x;', '}'], '2:8'],
    ['a line before ++', ['void f(int x) {', '  f(x)', '  ++x;', '}'], '2:7'],
    ['return', ['void f(int x) {', '  if (x)', '    return', '  if (x) f(x);', '}'], '3:11'],
  ])('%s', (_, lines, place) => expect(report(...lines)).toEqual([`${place} c.missing-semicolon`]));
});

describe('one pass', () => {
  it('reports each of several mistakes, and nothing else', () => {
    expect(
      report(
        'struct ring { int head; uint8 data[8]; } ring;',
        'int get(void) {',
        '  if (ring.haed == ) {',
        '    return empty;',
        '  }',
        '  for (int i = 0; i < 8, i++) ring.data[i] = 0',
        '  return ring->head;',
        '}',
        'void put(int c) { get(c); }',
      ),
    ).toEqual([
      '1:25 c.unknown-type',
      '3:12 c.no-member-suggest',
      '4:12 c.undeclared',
      '6:24 c.for-commas',
      '7:14 c.use-dot',
      '9:19 c.argument-count',
    ]);
  });

  it("finds the '{' that lacks its '}' by the indentation, and goes on to the next function", () => {
    const lines = ['void f(int x) {', '  if (x) {', '    x++;', '  x--;', '}', 'int g(void) { return y; }'];
    expect(report(...lines)).toEqual(['2:10 c.unclosed-brace', '6:22 c.undeclared']);
  });

  it("reports an extra '}' once", () => {
    const lines = ['int f(int x) {', '  x++; }', '  if (x) x--;', '  x = 2;', '  return x;', '}', 'int g(void);'];
    expect(report(...lines).filter((place) => !place.includes('missing-return'))).toEqual([
      '3:3 c.expected-declaration',
    ]);
  });

  it.each([
    ["the '{' of an if", ['int f(int x) {', '  if (x)', '    x++;', '  }', '  return x;', '}'], '2:9 c.missing-brace'],
    [
      "the '{' in a chain of else if",
      [
        'void f(int x) {',
        '  if (x) {',
        '    x++;',
        '  } else if (x > 1 &&',
        '  x < 9)',
        '    x--;',
        '  } else f(x);',
        '}',
      ],
      '5:9 c.missing-brace',
    ],
    [
      "the '{' of a loop with a break",
      ['void f(int x) {', '  while (x)', '    x--;', '    if (x) break;', '  }', '}'],
      '2:12 c.missing-brace',
    ],
    ["the '{' of a struct", ['struct', '  int a;', '} s;', 'int f(void) { return s.a; }'], '1:7 c.missing-brace'],
    ["the '}' before else", ['void f(int x) {', '  if (x) {', '    x++;', '  else f(x);', '}'], '4:3 c.expected-token'],
    ["a '/' of a comment", ['int f(void) {', '  / note', '  int x = 1;', '  return x;', '}'], '2:3 c.false-comment'],
    ["the '{' of a function", ['int f(int x)', '  x++;', '  return x;', '}'], '1:13 c.missing-brace'],
    ["the ')' of an if", ['void f(int x) {', '  if (x', '    f(1);', '  else f(2);', '}'], '2:8 c.missing-token'],
    ["the ',' of a prototype", ['void f(int a int b);', 'void g(void) { f(1, 2); }'], '1:14 c.expected-token'],
    ["the ',' of a macro call", ['#define F(a, b) a', 'int x = F(1 2);'], '2:9 pp.argument-count'],
    ['the argument of a macro', ['#define F(a) a', 'int x = F;'], '2:9 c.unexpanded-macro'],
  ])('reports once that %s is missing', (_, lines, place) => expect(report(...lines)).toEqual([place]));

  it.each([
    ['#define N 8;', 'c.macro-semicolon'],
    ['#define N = 8', 'c.macro-equals'],
    ['#define N (x) (x)', 'c.macro-space'],
  ])('blames the definition %s once, and none of its uses', (definition, code) => {
    const uses = ['void f(char *p) {', '  p[N] = 0;', '  if (*p == N) f(p);', '}'];
    expect(report(definition, ...uses)).toEqual([`1:9 ${code}`]);
  });

  it('says that a macro for a constant cannot be assigned', () => {
    expect(report('#define THR 0', 'void f(int c) { THR = c; }')).toEqual(['2:21 c.assign-macro']);
  });

  it("takes a doubled '}' for an extra one, not for a missing '{'", () => {
    expect(report('void f(int x) {', '  if (x) {', '    x++;', '  }', '  }', '}')).toEqual(['5:3 c.extra-brace']);
  });

  it('lets the idioms pass that look like slips', () => {
    const idioms = ['char a[8], *end = &a[8], *also = &(a[8]);', 'int f(int x) {', '  while (f(x));', '  x =-1;'];
    expect(report(...idioms, '  return (x && 1) + (x > 0 && 2) + sizeof a[9];', '}')).toEqual([]);
  });

  it('warns of a line that is indented as if an if governed it', () => {
    expect(report('void f(int x) {', '  if (x)', '    f(1);', '    f(2);', '}')).toEqual([
      '4:5 c.misleading-indentation',
    ]);
  });

  it('says that a function is called before it is declared', () => {
    expect(report('void f(void) { g(); }', 'static void g(void) {}')).toEqual([
      '1:16 c.implicit-function',
      '2:13 c.used-before-declared',
    ]);
  });
});

describe('messages', () => {
  it("point at a macro's use, with a note at its definition", () => {
    expect(messages('#define NEXT (tial + 1)', 'int tail;', 'int f(void) { return NEXT; }')).toEqual([
      "main.c:3:22: error: 'tial' is not declared; did you mean 'tail'?",
      "main.c:1:9: note: in the macro 'NEXT', defined here",
    ]);
  });

  it('suggest macros too', () => {
    expect(messages('#define LSR_TX_IDLE 32', 'int x = LSR_TX_IDEL;')[0]).toContain("did you mean 'LSR_TX_IDLE'?");
  });

  it('write types as C does', () => {
    expect(messages('const char *(*table[2])(int, ...);', 'int table;')[0]).toContain("'const char *(*[2])(int, ...)'");
  });

  it('have the same placeholders in Chinese', () => {
    const placeholders = (catalogue) =>
      Object.fromEntries(Object.entries(catalogue).map(([code, text]) => [code, new Set(text.match(/\{\w+\}/g))]));
    expect(placeholders(C_MESSAGES_ZH_CN)).toEqual(placeholders(C_MESSAGES));
    expect(placeholders(PREPROCESSOR_MESSAGES_ZH_CN)).toEqual(placeholders(PREPROCESSOR_MESSAGES));
  });
});
