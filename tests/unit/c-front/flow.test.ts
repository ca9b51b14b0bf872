import { describe, expect, it } from 'vitest';
import { applyWarningFlags } from '#emulator/toolchain/driver/warnings.ts';
import { codes, parse } from './c-front.ts';

const DECLARATIONS = `void use(long), panic(char *), sleep(void); int get(void), fetch(int *); int flag, table[8];
enum colour { RED, GREEN }; struct node { struct node *next; int kind; } nodes[4];`;
const inFunction = (body) => `${DECLARATIONS} void f(int a, int n, struct node *p) { ${body} }`;
const lines = (text) => text.trim().split('\n');

describe('no alarm', () => {
  it.each(
    lines(`
int x; if (a) x = 1; use(0); if (a) use(x);
int x; if (a > 3) x = 1; if (a == 5) use(x);
int x; if (a < n) x = 1; if (n > a) use(x);
int x; if (p->kind == 1) x = 1; sleep(); if (p->kind == 1) use(x);
int x, found = 0; for (; p; p = p->next) if (p->kind) { x = 1; found = 1; } if (found) use(x);
int x, ok = a && n; if (a && n) x = 1; if (ok) use(x);
int x, ok = a ? 2 : 0; if (a) x = 1; if (ok) use(x);
int x, copy = a; if (a) x = 1; if (copy) use(x);
int x, copy = a; if (copy) x = 1; if (a) use(x);
int x; for (int i = 0; i < 8; i++) x = i; use(x);
int x; for (p = nodes; p < &nodes[4]; p++) x = p->kind; use(x);
int x; if (n <= 0) return; for (int i = 0; i < n; i++) x = i; use(x);
int x; if (n <= 0) return; while (n--) x = n; use(x);
int x, i; for (i = 0; i < n; i++) if (table[i]) { x = i; break; } if (i == n) return; use(x);
int x, i; for (i = 0; i < 8; i++) if (table[i]) { x = i; break; } if (i != 8) use(x);
int x; for (int i = 0; i < n; i++) { if (i > 0) use(x); x = i; }
int x, error = get(); if (error) goto out; x = 1; out: if (!error) use(x);
int x; switch (a & 0x30) { case 0: case 0x10: x = 1; break; case 0x20: case 0x30: x = 2; } use(x);
int x; enum colour c = get(); switch (c) { case RED: x = 1; break; case GREEN: x = 2; } use(x);
int x; if (a & 3) x = 1; if (a & 1) use(x);
int x; if (a + 1 < n) x = 1; if (a + 2 < n) use(x);
int x; if (a) x = 1; else panic("no"); use(x);
int x; if (a ? (x = 1, 1) : 0) use(x);
int x; if (a && fetch(&x)) use(x);
int x; asm("li %0, 1" : "=r"(x)); use(x);
int x = x; use(x);
struct node s, t; s.kind = 1; t = s; use(t.kind);
while (!flag) sleep();
while (!flag) asm volatile("wfi");
while (!flag) asm volatile("" ::: "memory");
while (!flag) __sync_synchronize();
while (!*(volatile int *)&flag);
while (!__atomic_load_n(&flag, __ATOMIC_RELAXED));
while (flag && n) n--;
while (flag) { use(0); break; }
do { if (flag) break; } while (0);
while (p->kind) p = p->next;
while (flag) p->kind--;
while (flag) flag >>= 1;
for (int done = 0; !done;) done = 1;
for (int last = 0; last != flag;) last = flag;
for (int done = 0; !done;) if (n++ > 9) done = flag;
if (flag) for (;;);
use(*(volatile char *)0x10000000);
use((long)&((struct node *)0x10000000)->kind + sizeof *(char *)0x10000000);
use(*(char *)0x80000000 + *(char *)0 + *((char *)p + 0x10000000));
char *q = (char *)0x10000000; use((long)q); q = (char *)table; use(*q);`),
  )('%s', (body) => expect(codes(parse(inFunction(body)))).toEqual([]));

  it('after a call of a function that never returns, though it does not say so', () => {
    const source = `static void die(void) { for (;;); } int f(int a) { int x; if (a) x = 1; else die(); return x; }`;
    expect(codes(parse(source))).toEqual([]);
  });

  it('where a function that the loop calls changes what it waits for', () => {
    expect(codes(parse('int n; static void step(void) { n--; } void f(void) { while (n) step(); }'))).toEqual([]);
  });

  it('where a pragma turns it off', () => {
    const quiet = '_Pragma("GCC diagnostic push") _Pragma("GCC diagnostic ignored \\"-Wendless-wait\\"")';
    const source = inFunction(`${quiet} while (flag); _Pragma("GCC diagnostic pop")\nwhile (!flag);`);
    expect(parse(source).diagnostics).toMatchObject([{ code: 'c.endless-wait', line: 3 }]);
  });
});

it('takes a `const` variable as a case label, as an optimising GCC does', () => {
  const source = 'const int TIMER = 5; int f(int a) { switch (a) { case TIMER: case 2 + 3: return 1; } return 0; }';
  expect(parse(source).diagnostics).toMatchObject([{ code: 'c.duplicate-case', params: { value: '5' } }]);
});

it('points at the test that leaves a local without a value', () => {
  const { diagnostics } = parse('int f(int a, int b) {\n int x;\n if (a)\n  x = 1;\n if (b) b++;\n return x + b; }');
  expect(diagnostics).toMatchObject([
    { code: 'c.maybe-uninitialized', line: 6, params: { name: 'x' } },
    { code: 'c.unset-if-false', line: 3, column: 6 },
  ]);
});

it.each([
  [
    ['all', 'error'],
    ['warning', 'warning', 'warning'],
  ],
  [
    ['error=missing-volatile', 'error=maybe-uninitialized'],
    ['error', 'error', 'warning'],
  ],
  [['no-uninitialized', 'no-missing-volatile', 'error=endless-wait'], ['error']],
])('under the -W flags %j, the warnings that GCC may not give are %j', (flags, severities) => {
  const { diagnostics } = parse(inFunction('int x; if (a) x = 1; *(int *)0xc000004 = x; while (flag);'));
  const shown = applyWarningFlags(diagnostics, flags).filter(({ severity }) => severity !== 'note');
  expect(shown.map(({ severity }) => severity)).toEqual(severities);
});
