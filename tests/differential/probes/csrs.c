#include "probe.h"

#define WRITABLE(name, mask) \
  csr_write(name, -1); \
  note("bits of " #name, csr_read(name) & (mask)); \
  csr_write(name, 0)

SNIPPET(read_mstatus, "csrr a0, mstatus");
SNIPPET(read_sstatus, "csrr a0, sstatus");
SNIPPET(read_missing, "csrr a0, 0x7c0");
SNIPPET(read_odd_pmpcfg, "csrr a0, pmpcfg1");
SNIPPET(read_cycle, "csrr a0, cycle");
SNIPPET(read_time, "csrr a0, time");
SNIPPET(write_hartid, "csrw mhartid, zero");
SNIPPET(set_no_bits, "csrrs a0, mhartid, zero");
SNIPPET(set_zero_bits, "csrrs a0, mhartid, a0");
SNIPPET(exchange, "csrw mscratch, a0\n csrrwi a0, mscratch, 5\n csrrsi t0, mscratch, 2\n add a0, a0, t0");

static void fields(void) {
  note("mstatus at reset", csr_read(mstatus));
  note("misa's width and our extensions", csr_read(misa) & (3ul << 62 | 0x141105));
  WRITABLE(mscratch, -1);
  WRITABLE(sscratch, -1);
  WRITABLE(mtval, -1);
  WRITABLE(mepc, -1);
  WRITABLE(sepc, -1);
  WRITABLE(mideleg, 0xaaa);
  WRITABLE(medeleg, 0xb3ff);
  WRITABLE(mie, 0xaaa);
  WRITABLE(mip, 0xaaa);
  WRITABLE(mcounteren, 7);
  WRITABLE(pmpaddr0, (1ul << 54) - 1);
  csr_write(medeleg, 1 << 11);
  note("delegating ecall from M", csr_read(medeleg));
  csr_write(medeleg, 0);
  csr_write(sstatus, 0xc1fff);
  note("sstatus reaches only its own bits", csr_read(mstatus) & 0xc19aa);
  csr_write(mstatus, MPP | MPIE | SPP | SUM | TVM);
  note("sstatus shows only its own bits", csr_read(sstatus));
  csr_write(mstatus, 0);
  csr_write(satp, 8ul << 60 | 0xffff00000080400);
  note("satp takes Sv39 and an ASID", csr_read(satp));
  csr_write(satp, 3ul << 60);
  note("satp ignores a mode that does not exist", csr_read(satp));
  csr_write(satp, 0);
  u64 vector = csr_read(stvec);
  csr_write(stvec, 0x80001000);
  csr_write(stvec, 0x80002002);
  note("stvec after an address that is not a multiple of 4", csr_read(stvec));
  csr_write(stvec, vector);
}

static void views(void) {
  csr_write(mie, MTI | STI | SSI);
  csr_write(mip, STI | SSI);
  note("sie and sip with nothing delegated", csr_read(sie) | csr_read(sip));
  csr_write(mideleg, SSI | STI);
  note("sie shows delegated bits", csr_read(sie));
  note("sip shows delegated bits", csr_read(sip));
  csr_write(sie, SEI | MEI);
  note("a write to sie changes only those", csr_read(mie));
  csr_write(sip, 0);
  note("a write to sip changes only SSIP", csr_read(mip));
  csr_write(mie, 0);
}

static void access(void) {
  note("mstatus from S", cause_of(read_mstatus, 0, S));
  note("sstatus from U", cause_of(read_sstatus, 0, U));
  note("a CSR that does not exist", cause_of(read_missing, 0, M));
  note("pmpcfg1", cause_of(read_odd_pmpcfg, 0, M));
  note("writing a read-only CSR", cause_of(write_hartid, 0, M));
  note("csrrs of x0 on it", cause_of(set_no_bits, 0, M));
  note("csrrs of a register that holds 0 on it", cause_of(set_zero_bits, 0, M));
  note("old values of csrrwi and csrrsi", attempt(exchange, 0x100, M));
  note("what they leave", csr_read(mscratch));
  note("cycle from S without mcounteren", cause_of(read_cycle, 0, S));
  csr_write(mcounteren, 3);
  note("cycle from S with it", cause_of(read_cycle, 0, S));
  note("time from U without scounteren", cause_of(read_time, 0, U));
  csr_write(scounteren, 2);
  note("time from U with it", cause_of(read_time, 0, U));
}

void probe(void) {
  MTIMECMP(0) = -1;
  fields();
  views();
  access();
}
