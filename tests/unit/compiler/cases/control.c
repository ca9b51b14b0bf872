// Branches, loops, switches, calls and the stack.
#include <stdarg.h>

static int dense(int n) {
  switch (n) {
  case -1: return 10;
  case 0: case 1: return 11;
  case 3: n += 10; // falls through
  case 4: return n;
  case 6 ... 9: return 12;
  default: return 13;
  }
}

static int sparse(unsigned long n) {
  switch (n) {
  case 1: return 1;
  case 100: return 2;
  case 1000 ... 1999: return 3;
  case 1ul << 40: return 4;
  case 1ul << 63: return 5;
  case -1ul: return 6;
  }
  return 0;
}

static int high(unsigned n) {
  switch (n) {
  case 0x7ffffffe: return 1;
  case 0x7fffffff: return 2;
  case 0x80000000: return 3;
  case 0x80000001: return 4;
  case 0x80000002: return 5;
  }
  return 0;
}

static int total;
static int enter_loop_midway(int n) {
  int rounds = (n + 1) / 2;
  total = 0;
  switch (n % 2) {
  case 0: do { total += 100000;
  case 1:      total += 100000; } while (--rounds);
  }
  return total;
}

static int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
static int minus(int a, int b) { return a - b; }
static int swapped(int a, int b) { return minus(b, a); }
static int counter(void) { static int count = 5; return count++; }
static long ten(long a, long b, long c, long d, long e, long f, long g, long h, signed char i, unsigned j) {
  return a + b + c + d + e + f + g + h * 100 + i * 1000 + j;
}
static long sum(int count, ...) {
  va_list list, copy;
  va_start(list, count);
  va_copy(copy, list);
  long total = va_arg(copy, int);
  while (count--) total += va_arg(list, int);
  va_end(list);
  return total;
}
static inline int twice(int n) { return n + n; }
static inline int magnitude(int n) { if (n < 0) return -n; return n; }
static inline int bump(int n) { n++; return twice(n); }
static inline void set(int *p, int n) { if (!p) return; *p = n; }
static inline int down(int n) { return n ? down(n - 1) + 1 : 0; }
static void fill(char *p, int n, int byte) { while (n--) *p++ = byte; }

static long crowded(long n) {
#define EACH(m) m(a) m(b) m(c) m(d) m(e) m(f) m(g) m(h) m(i) m(j) m(k) m(l) m(o) m(p) m(q) m(r)
#define DECLARE(x) long x##1 = n++, x##2 = n++;
#define STEP(x) x##1 += minus(x##2, 1);
#define ADD(x) + x##1 + x##2
  char far[5000];
  EACH(DECLARE)
  for (int round = 0; round < 2; round++) { fill(far, sizeof far, 1); EACH(STEP) }
  return far[4999] EACH(ADD);
}

static long stack_after_arrays(int n) {
  char *first = 0, *last = 0;
  for (int i = 0; i < 1000; i++) {
    char buffer[n];
    if (!first) first = buffer;
    last = buffer;
    if (i % 2) continue;
  }
  return first - last;
}

static int with_alloca(int n) {
  char *a = __builtin_alloca(n), *b;
  fill(a, n, 1);
  { char scoped[n]; fill(scoped, n, 2); }
  b = __builtin_alloca(n);
  fill(b, n, 3);
  return a[0] + a[n - 1] + b[0] + ten(0, 0, 0, 0, 0, 0, 0, 0, 0, b[n - 1]);
}

int main(void) {
  CASE(10, dense(-1));
  CASE(13, dense(-2));
  CASE(11, dense(1));
  CASE(13, dense(2));
  CASE(17, dense(3) + dense(4));
  CASE(37, dense(6) + dense(9) + dense(10));
  CASE(123456, int n = 0; unsigned long v[] = {1, 100, 1999, 1ul << 40, 1ul << 63, -1}; for (int i = 0; i < 6; i++) n = n * 10 + sparse(v[i]); n);
  CASE(0, sparse(0) + sparse(999) + sparse(2000) + sparse(-2));
  CASE(230, high(0x7fffffff) * 100 + high(0x80000000) * 10 + high(0));
  CASE(500000, enter_loop_midway(5));
  CASE(45, int s = 0; for (int i = 0; i < 10; i++) s += i; s);
  CASE(0, int s = 0; for (int i = 10; i < 10; i++) s++; s);
  CASE(20, int s = 0; for (int i = 0;; i++) { if (i > 9) break; if (i & 1) continue; s += i; } s);
  CASE(3, int i = 0; do { if (++i < 3) continue; break; } while (1); i);
  CASE(4, int i = 0; while (({ int next = i++; next < 3; })); i);
  CASE(2, int n = 0; for (int i = 0; i < 4; i++) switch (i) { case 1: continue; case 2: break; default: n++; } n);
  CASE(300000, int i = 0, s = 0; goto inside; for (; i < 3; i++) { inside: s += 100000; } s);
  CASE(5, int i = 0; again: if (++i < 5) goto again; i);
  CASE(1, int a = 1, b = 0; !(a && b) && (b || a) ? 1 : 2);
  CASE(720, factorial(6));
  CASE(3, swapped(2, 5));
  CASE(4, int (*f)(int, int) = minus; f(f(9, 2), (*f)(4, 1)));
  CASE(6, counter(); counter());
  CASE(0xffffffffL - 1000 + 828, ten(1, 2, 3, 4, 5, 6, 7, 8, -1, -1));
  CASE(56, sum(10, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10));
  CASE(-2, char c = 255; sum(1, c - 256));
  CASE(10, int n = 2; twice(n++) + twice(3));
  CASE(9, int n = -4; magnitude(n) + magnitude(5));
  CASE(11, int n = 3; bump(n) + n);
  CASE(7, int n = 0; set(0, 1); set(&n, 7); n);
  CASE(20, down(20));
  CASE(977, crowded(0));
  CASE(0, stack_after_arrays(100));
  CASE(8, with_alloca(37));
  CASE(83, int n = 3, m = 5; int grid[n][m]; for (int i = 0; i < n * m; i++) grid[i / m][i % m] = i + 9; grid[2][4] + sizeof grid);
  CASE(0, _Alignas(256) char page[3]; fill(page, 3, 0); volatile long address = (long)page; address % 256);
}
