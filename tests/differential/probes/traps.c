#include "probe.h"

#define STACK_BITS (MPP | SPP | MPIE | SPIE | MIE | SIE)

extern char vectors[], machine_trap[];
static u64 words[4] = {0x0807060504030201, 0x100f0e0d0c0b0a09};

SNIPPET(illegal, ".word 0xfe00707f");
SNIPPET(zeros, ".half 0");
SNIPPET(breakpoint, "ebreak");
SNIPPET(call, "ecall");
SNIPPET(machine_return, "mret");
SNIPPET(supervisor_return, "la t0, 1f\n csrw sepc, t0\n sret\n 1:");
SNIPPET(bare_sret, "sret");
SNIPPET(wait, "wfi");
SNIPPET(fence_vma, "sfence.vma");
SNIPPET(read_satp, "csrr a0, satp");
SNIPPET(reserve, "lr.d a0, (a0)");
SNIPPET(lone_sc, "sc.d a0, zero, (a0)");
SNIPPET(paired_sc, "lr.d t0, (a0)\n sc.d a0, t0, (a0)");

static void exceptions(void) {
  note("ecall from U", cause_of(call, 0, U));
  note("MPP after it", machine.status & MPP);
  note("ecall from S", cause_of(call, 0, S));
  note("ecall from M", cause_of(call, 0, M));
  note("mepc is the ecall", machine.epc - (u64)call);
  note("illegal instruction", cause_of(illegal, 0, M));
  note("mtval holds its bits", machine.tval);
  note("sixteen zero bits", cause_of(zeros, 0, M));
  note("ebreak", cause_of(breakpoint, 0, U));
  note("mtval of ebreak is its address", machine.tval == (u64)breakpoint);
  note("load from nowhere", cause_of(load64, 0x90000000, M));
  note("mtval of that load", machine.tval);
  note("store to nowhere", cause_of(store64, 0x90000008, S));
  note("AMO to nowhere", cause_of(swap64, 0x90000008, M));
  note("jump to nowhere", cause_of(jump, 0x90000000, M));
  note("mepc of that jump", machine.epc);
  note("misaligned load", attempt(load64, (u64)words + 3, M));
  note("misaligned AMO", cause_of(swap64, (u64)words + 4, M));
  note("misaligned lr", cause_of(reserve, (u64)words + 4, M));
  note("sc after lr", attempt(paired_sc, words, M));
  note("sc with no reservation", attempt(lone_sc, words, M));
}

static void privileged_instructions(void) {
  note("mret from S", cause_of(machine_return, 0, S));
  note("sret from U", cause_of(bare_sret, 0, U));
  note("wfi from U", cause_of(wait, 0, U));
  note("sfence.vma from U", cause_of(fence_vma, 0, U));
  csr_set(mstatus, SPIE);
  note("sret drops to U", cause_of(supervisor_return, 0, S));
  note("status after sret", machine.status & STACK_BITS);
  csr_set(mstatus, MPRV);
  attempt(nothing, 0, S);
  note("MPRV after mret to S", machine.status & MPRV);
  csr_write(mstatus, TSR | TW | TVM);
  note("sret under TSR", cause_of(supervisor_return, 0, S));
  note("wfi under TW", cause_of(wait, 0, S));
  note("sfence.vma under TVM", cause_of(fence_vma, 0, S));
  note("satp under TVM", cause_of(read_satp, 0, S));
  csr_write(mstatus, 0);
}

static void delegation(void) {
  csr_write(medeleg, 1 << 2 | 1 << 5);
  csr_set(mstatus, SIE);
  attempt(load64, 0x90000010, U);
  note("delegated scause", supervisor.cause);
  note("delegated stval", supervisor.tval);
  note("delegated sepc", supervisor.epc - (u64)load64);
  note("sstatus after a trap from U", supervisor.status & STACK_BITS);
  attempt(illegal, 0, S);
  note("sstatus after a trap from S", supervisor.status & STACK_BITS);
  note("a trap in M is never delegated", cause_of(illegal, 0, M));
  csr_write(medeleg, 0);
}

static void interrupts(void) {
  MTIMECMP(0) = 0;
  MSIP(0) = 1;
  csr_write(mip, SSI | STI | SEI);
  csr_write(mie, MSI | MTI | SSI | STI | SEI);
  note("MIE clear masks M mode", cause_of(nothing, 0, M));
  note("first of five interrupts", cause_of(nothing, 0, S));
  csr_clear(mie, MSI);
  note("first of four", cause_of(nothing, 0, S));
  csr_clear(mie, MTI);
  note("first of three", cause_of(nothing, 0, S));
  csr_clear(mie, SEI);
  note("first of two", cause_of(nothing, 0, S));

  csr_write(mideleg, SSI);
  note("an interrupt for M comes before one for S", cause_of(nothing, 0, U));
  csr_write(mie, SSI);
  csr_write(mstatus, MPIE | SIE);
  note("a delegated interrupt is masked in M", cause_of(nothing, 0, M));
  note("status after a trap from M", machine.status & STACK_BITS);
  attempt(nothing, 0, S);
  note("SIE set lets it into S", supervisor.cause);
  attempt(nothing, 0, S);
  note("SIE clear masks S", supervisor.cause);
  note("wfi goes on when it is pending", cause_of(wait, 0, S));
  attempt(nothing, 0, U);
  note("SIE clear does not mask U", supervisor.cause);

  csr_write(mtvec, (u64)vectors | 1);
  csr_write(mie, MTI);
  note("vector of the timer", attempt(nothing, 0, S));
  csr_write(mie, 0);
  note("vector of an exception", attempt(illegal, 0, S));
  csr_write(mtvec, machine_trap);
}

static void protection(void) {
  static u64 guarded[1024] __attribute__((aligned(4096)));
  enum { R = 1, W = 2, TOR = 8, NAPOT = 24, LOCK = 128 };
  csr_write(pmpaddr0, (u64)guarded >> 2 | 511);
  csr_write(pmpcfg0, NAPOT | R);
  asm volatile("sfence.vma");
  note("PMP allows a load", cause_of(load64, guarded, U));
  note("PMP refuses a store", cause_of(store64, guarded, S));
  note("PMP refuses a fetch", cause_of(jump, guarded, S));
  note("PMP ends with its region", cause_of(store64, guarded + 512, S));
  note("PMP leaves M alone", cause_of(store64, guarded, M));
  csr_write(pmpaddr0, (u64)(guarded + 2) >> 2);
  csr_write(pmpaddr1, (u64)(guarded + 4) >> 2);
  csr_write(pmpcfg0, (TOR | LOCK) << 8);
  asm volatile("sfence.vma");
  note("a locked entry binds M", cause_of(load64, guarded + 3, M));
  note("the top of a range is outside it", cause_of(load64, guarded + 4, S));
  csr_write(pmpcfg0, 0);
  note("a locked entry stays", csr_read(pmpcfg0));
}

void probe(void) {
  exceptions();
  privileged_instructions();
  delegation();
  interrupts();
  protection();
}
