// Three harts fight over one spin lock, with a little work inside it and a little outside.
typedef unsigned long u64;

void finish(u64 value);

enum { HARTS = 3, TURNS = ROUNDS * 100000 };

static int locked, harts_done;
static volatile u64 shared[8];

__attribute__((noinline)) static void lock(void) {
  asm volatile("csrci sstatus, 2");
  while (__sync_lock_test_and_set(&locked, 1)) {}
}

__attribute__((noinline)) static void unlock(void) {
  __sync_lock_release(&locked);
  asm volatile("csrsi sstatus, 2");
}

void main(u64 hart) {
  u64 private = hart + 1;
  for (int turn = 0; turn < TURNS; turn++) {
    for (int i = 0; i < 16; i++) private = private * 6364136223846793005 + 1;
    lock();
    shared[private >> 61] += private;
    unlock();
  }
  if (__sync_add_and_fetch(&harts_done, 1) == HARTS) finish(shared[0] ^ shared[7]);
  for (;;) asm volatile("wfi");
}
