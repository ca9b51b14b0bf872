// Calls 64 small functions through pointers. Each has a page of its own.
typedef unsigned long u64;

void finish(u64 value);

#define EIGHT(each, n) each(n##0) each(n##1) each(n##2) each(n##3) each(n##4) each(n##5) each(n##6) each(n##7)
#define ALL(each) \
  EIGHT(each, 1) EIGHT(each, 2) EIGHT(each, 3) EIGHT(each, 4) EIGHT(each, 5) EIGHT(each, 6) EIGHT(each, 7) EIGHT(each, 8)
#define DEFINE(n) \
  __attribute__((aligned(4096))) static u64 step##n(u64 x) { return (x ^ x >> (n % 31 + 1)) + n; }
#define NAME(n) step##n,

ALL(DEFINE)
static u64 (*volatile steps[])(u64) = {ALL(NAME)};

void main(void) {
  u64 sum = 1;
  for (int turn = 0; turn < ROUNDS * 1000000; turn++) sum = steps[turn * 5 % 64u](sum);
  finish(sum);
}
