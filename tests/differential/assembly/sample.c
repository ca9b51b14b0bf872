// Enough kinds of C to make GCC use most of the directives and relocations that it knows for this machine.
struct device {
  const char *name;
  int (*handle)(int);
  short flags[3];
};

int shared;
long counter = 5;
static char buffer[300];
const unsigned char weights[] = {3, 1, 4, 1, 5, 9, 2, 6};
extern void optional(void) __attribute__((weak));

static int twice(int x) { return 2 * x + shared; }

__attribute__((aligned(32), noinline)) int classify(int c) {
  switch (c) {
  case 0: return twice(c) + 7;
  case 1: return weights[shared & 7];
  case 2: return buffer[200];
  case 3: return counter++;
  case 4: return "text\twith \"quotes\""[shared];
  case 6: return __atomic_fetch_add(&shared, 1, __ATOMIC_SEQ_CST);
  default: return -1;
  }
}

struct device devices[] = {{"uart", twice, {1, 2, 3}}, {"disk", classify, {0}}};

unsigned long checksum(void) {
  unsigned long sum = 0x9e3779b97f4a7c15;
  if (optional) optional();
  for (int i = 0; i < 300; i++) {
    buffer[i] = devices[i & 1].handle(i % 8) + devices[i & 1].name[i & 3];
    sum = sum * 31 + buffer[i];
  }
  return sum;
}
