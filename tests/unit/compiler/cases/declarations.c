// Scopes, aliases, constant addresses, array sizes, and built-ins that call the program's functions.

typedef int T;
int first, second;
static const int differ = &first != &second, is_null = &first == 0;

int original asm("renamed") = 9;
extern int other __attribute__((alias("renamed")));

int abs(int n) { return n < 0 ? -n : n; }

static int shifted(int x, int count) {
  if (__builtin_constant_p(count)) asm("slli %0, %0, %1" : "+r"(x) : "i"(count));
  else x <<= count;
  return x;
}

static long row_size(int n, ...) {
  __builtin_va_list list;
  __builtin_va_start(list, n);
  return (long)(__builtin_va_arg(list, short (*)[n]) + 1);
}

int main(void) {
  CASE(4, if (sizeof(enum { T })) first = T; T x = 4; x);
  CASE(1, struct s { char a; }; while (!sizeof(struct s { long a; })) {} sizeof(struct s));
  CASE(2, 2 * differ + is_null);
  CASE(9, other);
  CASE(5, first = -5; __builtin_abs(first));
  CASE(24, volatile int count = 3; shifted(3, count));
  CASE(12, int n = 3; (long)((int (*)[n]){0} + 1));
  CASE(10, row_size(5, (void *)0));
  CASE(28, int n = 7; typeof((int (*)[n])0) p; sizeof *p);
  CASE(1, int n = 2, i = 0, a[n][n]; typeof(a[i++]) row; typeof(i++) j; i);
  return 0;
}
