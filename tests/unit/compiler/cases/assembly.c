// Inline assembly, atomics, and the attributes that change a function's entry and exit.
typedef unsigned long u64;

asm(".text\n.globl from_file_scope\nfrom_file_scope: li a0, 77\n ret");
int from_file_scope(void);
register long thread asm("tp");

static inline u64 read_scratch(void) { u64 x; asm volatile("csrr %0, mscratch" : "=r"(x)); return x; }
static inline void write_scratch(u64 x) { asm volatile("csrw mscratch, %0" : : "r"(x)); }
__attribute__((naked)) static int naked_increment(int n) { asm("addi a0, a0, 1\n ret"); }
__attribute__((noinline)) static void *my_return_address(void) { return __builtin_return_address(0); }
__attribute__((noinline)) static int frame_holds_return_address(void) {
  my_return_address();
  return ((void **)__builtin_frame_address(0))[-1] == __builtin_return_address(0);
}

static volatile int traps;
__attribute__((noinline)) static void count_trap(void) {
  asm volatile("li t0, 0; li t3, 0; li t6, 0; li a1, 0; li a7, 0" : : : "t0", "t3", "t6", "a1", "a7");
  traps++;
}
__attribute__((interrupt, aligned(4))) static void handler(void) {
  count_trap();
  asm volatile("csrr t1, mepc; addi t1, t1, 4; csrw mepc, t1" : : : "t1");
}
static long survives_trap(void) {
  long sum;
  asm volatile("csrrw s2, mtvec, %1; li t0, 1; li t1, 2; li t3, 4; li t6, 8; li a1, 16; li a7, 32; ecall; csrw mtvec, s2\n"
               "add %0, t0, t1; add %0, %0, t3; add %0, %0, t6; add %0, %0, a1; add %0, %0, a7"
               : "=&r"(sum) : "r"(handler) : "t0", "t1", "t3", "t6", "a1", "a7", "s2", "memory");
  return sum + traps * 100;
}

static int skips(int n) {
  asm goto("bnez %0, %l[taken]" : : "r"(n) : : taken);
  return 1;
taken:
  return 2;
}

int shared;

int main(void) {
  CASE(77, from_file_scope());
  CASE(42, write_scratch(42); read_scratch());
  CASE(12, int a = 5, b = 7, r; asm("add %0, %1, %2" : "=r"(r) : "r"(a), "r"(b)); r);
  CASE(8, long a = 5; asm("addi %[n], %[n], %[by]" : [n] "+r"(a) : [by] "i"(3)); a);
  CASE(15, long a = 5, r; asm("slli %0, %0, 1" : "=r"(r) : "0"(a)); r + a);
  CASE(6, long a = 5; asm("li %0, 1; add %0, %0, %1" : "=&r"(a) : "r"(a)); a);
  CASE(21, long a, b; asm("li %0, 1; li %1, 2" : "=r"(a), "=r"(b)); a + b * 10);
  CASE(9, int n = 0; asm("sw %1, %0" : "=m"(n) : "r"(9)); n);
  CASE(3, int a[2] = {2, 3}, r; asm("lw %0, %1" : "=r"(r) : "m"(a[1])); r);
  CASE(4, int n = 1, r; asm("amoadd.w %0, %2, %1" : "=r"(r), "+A"(n) : "r"(2)); r + n);
  CASE(0, long r; asm("mv %0, %z1" : "=r"(r) : "rJ"(0)); r);
  CASE(5003, long a = 1, b; asm("add%i2 %0, %1, %2" : "=r"(b) : "r"(a), "rI"(2)); asm("add%i2 %0, %1, %2" : "=r"(b) : "r"(b), "rI"(5000)); b);
  CASE(0xff, unsigned char r; asm("li %0, -1" : "=r"(r)); r);
  CASE(3, long r; asm("li %0, 3; j skip%=; li %0, 4; skip%=:" : "=r"(r)); r);
  CASE(30, register long a asm("a0") = 10; register long b asm("t6") = 20; asm("add a0, a0, t6" : "+r"(a) : "r"(b)); a);
  CASE(7, long kept = 7; asm volatile("li a3, 0; li a5, 0; li s1, 0; li t5, 0" : : : "a3", "a5", "s1", "t5"); kept);
  CASE(9, thread = 8; thread++; long r; asm volatile("mv %0, tp" : "=r"(r)); r);
  CASE(1, register u64 sp asm("sp"); sp % 16 == 0);
  CASE(21, skips(0) + skips(5) * 10);
  CASE(6, int (*volatile call)(int) = naked_increment; call(5));
  CASE(1, frame_holds_return_address());
  CASE(163, survives_trap());

  CASE(1, int lock = 0; __sync_lock_test_and_set(&lock, 1) * 10 + lock);
  CASE(0, int lock = 1; __sync_synchronize(); __sync_lock_release(&lock); lock);
  CASE(58, shared = 5; int old = __sync_fetch_and_add(&shared, 3); old * 10 + shared);
  CASE(-2, long n = 1; __sync_sub_and_fetch(&n, 3));
  CASE(0xffffffff, unsigned n = 0; __atomic_sub_fetch(&n, 1, __ATOMIC_RELAXED));
  CASE(~4, int n = 6; __atomic_nand_fetch(&n, 12, __ATOMIC_SEQ_CST));
  CASE(9, unsigned n = 0x80000000; __sync_bool_compare_and_swap(&n, 0x80000000, 9); n);
  CASE(4, long n = 4; __sync_val_compare_and_swap(&n, 5, 9); n);
  CASE(40, int n = 4, seen = 5; int done = __atomic_compare_exchange_n(&n, &seen, 9, 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE); seen * 10 + done);
  CASE(-5, short n; __atomic_store_n(&n, -5, __ATOMIC_RELEASE); __atomic_load_n(&n, __ATOMIC_ACQUIRE));
  CASE(21, _Atomic long n = 2; n++; n *= 7; n);
}
