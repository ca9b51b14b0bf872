#include "probe.h"

enum { V = 1, R = 2, W = 4, X = 8, USER = 16, A = 64, D = 128 };
#define PTE(address, flags) ((u64)(address) >> 2 | (flags))
#define PAGE 0x1000
// RAM is mapped where it is, and again this much higher for U mode.
#define USER_OFFSET 0x40000000
#define PAGES(name, count) static volatile u64 name[512 * (count)] __attribute__((aligned(PAGE)))

PAGES(root, 1);
PAGES(middle, 1);
PAGES(leaves, 1);
PAGES(data, 2);

SNIPPET(load_as_s, "li t0, 3 << 11\n csrc mstatus, t0\n li t0, 1 << 17 | 1 << 11\n csrs mstatus, t0\n ld a0, 0(a0)");

static void set(volatile u64 *entry, u64 value) {
  *entry = value;
  asm volatile("sfence.vma" ::: "memory");
}

// Maps the second virtual page, and tries an access to it.
static u64 try(u64 flags, u64 (*access)(u64), enum mode mode) {
  set(&leaves[1], PTE(data, flags));
  attempt_at(access, PAGE, mode, mode == U ? USER_OFFSET : 0);
  return machine.cause;
}

static void permissions(void) {
  note("load from an invalid page", try(R | W, load64, S));
  note("its mtval", machine.tval);
  note("store to a read-only page", try(V | R, store64, S));
  note("AMO to a read-only page", try(V | R, swap64, S));
  note("fetch from a data page", try(V | R | W, jump, S));
  note("write without read is reserved", try(V | W, store64, S));
  note("a pointer at the last level", try(V, load64, S));
  note("load from an execute-only page", try(V | X, load64, S));
  note("U on a supervisor page", try(V | R, load64, U));
  note("U on a user page", try(V | R | USER, load64, U));
  note("S on a user page", try(V | R | USER, load64, S));
  csr_set(mstatus, SUM | MXR);
  note("S on a user page with SUM", try(V | R | USER, load64, S));
  note("S fetching a user page with SUM", try(V | X | USER, jump, S));
  note("load from an execute-only page with MXR", try(V | X, load64, S));
  csr_clear(mstatus, SUM | MXR);
  note("a reserved high bit", try(V | R | 1ul << 60, load64, S));
}

static void accessed_and_dirty(void) {
  try(V | R | W, load64, S);
  note("flags after a load", leaves[1] & 0xff);
  attempt(store64, PAGE, S);
  note("flags after a store that follows it", leaves[1] & 0xff);
  try(V | R, store64, S);
  note("D after a refused store", leaves[1] & D);
}

static void translation(void) {
  data[1] = 0x1111;
  data[513] = 0x2222;
  set(&leaves[1], PTE(data, V | R | W));
  note("a 4 KiB page", attempt(load64, PAGE + 8, S));
  set(&leaves[1], PTE(data + 512, V | R | W));
  note("the same address after a remap", attempt(load64, PAGE + 8, S));
  note("MPRV translates M's loads", attempt(load_as_s, PAGE + 8, M));
  set(&middle[1], PTE(0x80000000, V | R));
  note("a 2 MiB page", attempt(load64, (u64)&data[1] - 0x80000000 + 0x200000, S));
  set(&middle[1], PTE(0x80001000, V | R));
  note("a misaligned superpage", cause_of(load64, 0x200000, S));
  set(&root[511], PTE(0x80000000, V | R));
  note("the top of the address space", attempt(load64, (u64)&data[1] - 0xc0000000, S));
  note("an address that is not canonical", cause_of(load64, 1ul << 39 | PAGE, S));
  set(&leaves[3], PTE(0x10000000, V | R | W));
  note("a device through a page", attempt(load8, 3 * PAGE + 5, S));
  set(&leaves[3], PTE(0x90000000, V | R | W));
  note("a page that maps to nowhere", cause_of(store64, 3 * PAGE, S));
  note("its mtval is virtual", machine.tval);
  set(&middle[2], PTE(0x90000000, V));
  note("a table that lies nowhere", cause_of(load64, 0x400000, S));
}

static void straddling(void) {
  data[1023] = 0xaabbccdd00000000;
  data[0] = 0x11223344;
  set(&leaves[1], PTE(data + 512, V | R | W | X));
  note("a load that runs into an invalid page", cause_of(load64, 2 * PAGE - 4, S));
  note("mtval names the part that failed", machine.tval);
  note("a store that runs into an invalid page", cause_of(store64, 2 * PAGE - 4, S));
  note("it stores nothing", data[1023]);
  set(&leaves[2], PTE(data, V | R));
  note("a load across two pages", attempt(load64, 2 * PAGE - 4, S));
  data[1023] = 0x0013ul << 48;
  asm volatile("fence.i" ::: "memory");
  note("an instruction that runs into a data page", cause_of(jump, 2 * PAGE - 2, S));
  note("its mepc and mtval", machine.epc << 16 | machine.tval);
}

void probe(void) {
  root[0] = PTE(middle, V);
  middle[0] = PTE(leaves, V);
  root[2] = PTE(0x80000000, V | R | W | X | A | D);
  root[3] = root[2] | USER;
  csr_write(satp, 8ul << 60 | (u64)root >> 12);
  permissions();
  accessed_and_dirty();
  translation();
  straddling();
}
