import { describe, expect, it } from 'vitest';
import { BACK_END_MESSAGES } from '#emulator/toolchain/ir/messages.ts';
import { BACK_END_MESSAGES_ZH_CN } from '#emulator/toolchain/ir/messages.zh-cn.ts';
import { LIMITS } from '#emulator/toolchain/limits.ts';
import { assemblyOf, compileText, linkProgram, objectByUs, runProgram } from '../../support/c-program.ts';
import { placeholders } from '../../support/placeholders.ts';

/** The instructions of function `f`, each with its line. Local labels are all written `L`. */
function listing(source) {
  const [, body] = /^f:$(.*?)^\t\.size/ms.exec(assemblyOf(source));
  let line = 0;
  return body.split('\n').flatMap((text) => {
    if (text.startsWith('\t.loc')) line = Number(text.split(' ')[2]);
    return /^\t\w/.test(text) ? [{ line, text: text.trim().replace(/\.L\w+/, 'L') }] : [];
  });
}

const codeOf = (source) => listing(source).map(({ text }) => text);
const times = (count, make, separator = ' ') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);

describe('generated code', () => {
  it.each([
    ['int f(int a, int b) { return a + b; }', 'addw a0, a0, a1; ret'],
    ['long f(void) { return 3 * 4 + (1 << 4); }', 'li a0, 28; ret'],
    ['unsigned f(unsigned n) { return n / 8 % 32; }', 'srliw a5, a0, 3; andi a0, a5, 31; ret'],
    ['long f(unsigned *p) { return p[3]; }', 'lwu a0, 12(a0); ret'],
    ['void f(int c) { *(volatile char *)0x10000003 = c; }', 'li a5, 0x10000000; sb a0, 3(a5); ret'],
    ['struct { long a; int b; } s; int f(void) { return s.b; }', 'lw a0, s+8; ret'],
    [
      'void f(char *p, char *end) { while (p < end) *p++ = 0; }',
      'bgeu a0, a1, L; sb zero, 0(a0); addi a0, a0, 1; bltu a0, a1, L; ret',
    ],
  ])('for %s is what a person would write', (source, expected) => {
    expect(codeOf(source).join('; ')).toBe(expected);
  });

  it('saves only the registers that it uses', () => {
    const stores = codeOf('void g(void); int f(int n) { g(); return n; }').filter((text) => text.startsWith('sd'));
    expect(stores).toEqual(['sd ra, 8(sp)', 'sd s0, 0(sp)']);
  });

  it('reads and writes a global each time the source does, in order', () => {
    const source = 'int g; int f(void) {\n g = 1;\n g = 2;\n int a = g;\n int b = g;\n return a + b;\n}';
    const accesses = listing(source).filter(({ text }) => /^[ls]w/.test(text));
    expect(accesses.map(({ line, text }) => `${line} ${text.slice(0, 2)}`)).toEqual(['2 sw', '3 sw', '4 lw', '5 lw']);
  });

  it('reads a flag in every round of a loop that waits for it', () => {
    const assembly = assemblyOf('int ready; void f(void) { while (!ready); }');
    expect(assembly).toMatch(/^(\.L\d+):\n(?:\..*\n)*\tlw .*\n(?:\..*\n)*\tbeqz \w+, \1$/m);
  });

  it('leaves an instruction to stop at for a return on a line of its own', () => {
    const source = 'void g(void); void f(int n) {\n if (n)\n return;\n g();\n}';
    expect([...new Set(listing(source).map(({ line }) => line))]).toEqual([1, 2, 3, 4, 5]);
  });

  it('calls an ordinary function however small it is', () => {
    expect(codeOf('static int one(void) { return 1; } int f(void) { return one(); }')).toContain('call one');
  });

  it("makes a tiny static inline function part of its caller's line", () => {
    const source =
      'static inline long id(void) { long x; asm("mv %0, tp" : "=r"(x)); return x; }\nlong f(void) { return id(); }';
    expect(listing(source)).toEqual([
      { line: 2, text: 'mv a0, tp' },
      { line: 2, text: 'ret' },
    ]);
  });

  it('links frames through s0 when asked to keep the frame pointer', () => {
    const source = `
      int count(void) { long *fp; asm("mv %0, s0" : "=r"(fp)); int n = 0; for (; fp; fp = (long *)fp[-2]) n++; return n; }
      int down(int n) { volatile char large[3000]; return n ? down(n - 1) : count(); }
      int main(void) { return down(2); }`;
    expect(runProgram(linkProgram(objectByUs(source, { keepFramePointer: true }))).exitCode).toBe(5);
  });

  it('leaves out what cannot run, so that it need not link', () => {
    const source = 'void missing(void); static void unused(void) { missing(); } int main(void) { if (0) missing(); }';
    expect(runProgram(linkProgram(objectByUs(source))).exitCode).toBe(0);
  });

  it('takes names that look like registers, or are not English', () => {
    const source =
      'int a0 = 1, sp[2], 计数 = 2; int ra(void) { sp[1] = 4; return a0 + 计数; } int main(void) { return ra() + sp[1]; }';
    expect(runProgram(linkProgram(objectByUs(source))).exitCode).toBe(7);
  });

  it('sees a weak function that nothing defines as null', () => {
    const source = '__attribute__((weak)) int hook(void); int main(void) { return hook ? hook() : 5; }';
    expect(runProgram(linkProgram(objectByUs(source))).exitCode).toBe(5);
  });
});

describe('the back end refuses', () => {
  it('in Chinese too, with the same placeholders', () => {
    expect(placeholders(BACK_END_MESSAGES_ZH_CN)).toEqual(placeholders(BACK_END_MESSAGES));
  });

  it.each([
    ['asm-unknown-register', 'void f(void) { asm("" : : : "eax"); }'],
    ['asm-bad-constraint', 'void f(int n) { asm("" : : "f"(n)); }'],
    ['asm-needs-constant', 'void f(int n) { asm("" : : "i"(n)); }'],
    ['asm-needs-constant', 'void f(void) { asm("" : : "K"(32)); }'],
    ['asm-needs-scalar', 'struct s { int a; } s; void f(void) { asm("" : : "r"(s)); }'],
    ['asm-bad-reference', 'void f(int n) { asm("mv t0, %1" : : "r"(n)); }'],
    ['asm-goto-outputs', 'void f(int n) { asm goto("" : "=r"(n) : : : out); out:; }'],
    ['asm-too-many-registers', `void f(long n) { asm("" : : ${times(28, () => '"r"(n)', ',')}); }`],
    ['asm-frame-pointer', 'void f(int n) { char a[n]; asm("" : : "r"(a) : "s0"); }'],
    ['register-reserved', 'register long x asm("a0");'],
    ['frame-too-large', 'void g(char *, char *); void f(void) { char a[2000000000], b[2000000000]; g(a, b); }'],
    ['naked-needs-frame', '__attribute__((naked)) void f(void) { volatile int n = 1; }'],
  ])('with %s: %s', (code, source) => {
    const { assembly, diagnostics } = compileText(`\n${source}`);
    expect(assembly).toBeUndefined();
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toMatchObject([{ code, line: 2 }]);
  });
});

describe('a very large function', () => {
  const N = 6000;
  const DEEP = Math.floor(LIMITS.nesting / 3) - 4;

  it.each([
    ['a long sum', `return ${times(N, () => 'one', '+')} == ${N};`],
    ['a long condition', `return ${times(N, () => 'one', '&&')};`],
    ['a long else-if chain', `${times(N, (i) => `if (one == ${N - i}) return ${N - i};`, 'else ')}`],
    ['a large switch', `switch (one * 900) { ${times(N, (i) => `case ${i * i}: return ${Number(i === 30)};`)} }`],
    [
      'more live variables than registers',
      `${times(1000, (i) => `int v${i} = one; if (!one) v${i}++;`)} return ${times(1000, (i) => `v${i}`, '+')} == 1000;`,
    ],
    ['deep brackets', `return ${times(DEEP, () => '(one + one *')} 0 ${times(DEEP, () => ')')} == ${DEEP};`],
    ['deep loops', `${times(DEEP, () => 'while (one) {')} return 1; ${times(DEEP, () => '}')}`],
  ])('with %s compiles and runs', (_, body) => {
    expect(runProgram(linkProgram(objectByUs(`int main(void) { int one = 1; ${body} }`))).exitCode).toBe(1);
  });
});
