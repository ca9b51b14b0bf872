// Labels as values, and cleanups.

static int interpret(const char *program) {
  static void *const steps[] = {&&stop, &&add, &&twice};
  int value = 0;
  goto *steps[*program++];
add:
  value += 3;
  goto *steps[*program++];
twice:
  value *= 2;
  goto *steps[*program++];
stop:
  return value;
}

static int relative(int n) {
  static const int offsets[] = {&&one - &&one, &&two - &&one, &&three - &&one};
  goto *(&&one + offsets[n]);
one: return 1;
two: return 2;
three: return 3;
}

static int into_loop(int skip) {
  int sum = 0, i = 5;
  void *start = skip ? &&inside : &&before;
  goto *start;
before:
  for (i = 0; i < 8; i++) {
    sum += 100000;
  inside:
    sum += 70000;
  }
  return sum;
}

__attribute__((always_inline)) static inline char *here(void) { mark: return &&mark; }
static void *unreached(void) { return &&never; never: return 0; }
static int folded(void) { void *p = &&kept; (void)&&gone; 1 ? 1 : ({ gone: 1; }); goto *p; kept: return 1; }

// Each cleanup adds its variable as a digit, and spoils it.
static long trail;
static void note(int *p) { trail = trail * 10 + *p; *p = 0; }
#define NOTED __attribute__((cleanup(note))) int
#define TRAIL(...) ({ trail = 0; { __VA_ARGS__; } trail; })

struct pair { long a, b; };
static void spoil(void *p) { *(long *)p = 0; trail++; }
static struct pair returns_pair(void) { struct pair p __attribute__((cleanup(spoil))) = {4, 5}; return p; }
static int returns(int early) { NOTED a = 1; if (early) return a; NOTED b = 2; { NOTED c = 3; return a + b + c; } }
static inline int tiny(void) { NOTED a = 7; return a; }
static void falls_off(void) { NOTED a = 8; }
static void jumps_back(void) { int n = 0; NOTED a = 9; again:; NOTED b = ++n; if (n < 3) goto again; }

int main(void) {
  CASE(15, interpret("\1\2\2\1"));
  CASE(123, relative(0) * 100 + relative(1) * 10 + relative(2));
  CASE(1360000, into_loop(0));
  CASE(410000, into_loop(1));
  CASE(1, here() != 0 && unreached() != 0);
  CASE(1, folded());

  CASE(21, TRAIL(NOTED a = 1, b = 2));
  CASE(231, TRAIL(NOTED a = 1; { NOTED b = 2; } NOTED c = 3));
  CASE(1, trail = 0; int r = returns(1); r * trail);
  CASE(321 * 6, trail = 0; int r = returns(0); r * trail);
  CASE(4, returns_pair().a);
  CASE(49, trail = 0; int r = tiny(); r * trail);
  CASE(8, TRAIL(falls_off()));
  CASE(1239, TRAIL(jumps_back()));
  CASE(1234, TRAIL(for (NOTED i = 1;; i++) { NOTED j = i; if (i < 3) continue; i++; break; }));
  CASE(231, TRAIL(NOTED a = 1; switch (a) { case 1: { NOTED b = 2; break; } } NOTED c = 3));
  CASE(3241, TRAIL(NOTED a = 1; { NOTED b = 2; { NOTED c = 3; goto out; } } out:; NOTED d = 4));
  CASE(66, TRAIL(int r = ({ NOTED a = 6; a; }); trail = trail * 10 + r));
  CASE(1, TRAIL(int n = 2; long a[n] __attribute__((cleanup(spoil)))));
  return 0;
}
