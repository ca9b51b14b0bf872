#include "defs.h"
#include "riscv.h"

// Leaves machine mode for good: main runs in supervisor mode, as a kernel does.
void start(void)
{
  // Let supervisor mode reach all of memory.
  csr_write(pmpaddr0, -1L);
  csr_write(pmpcfg0, 0x1f);

  // Send every trap to kernelvec.
  csr_write(medeleg, 0xffff);
  csr_write(mideleg, 0xffff);
  csr_write(stvec, kernelvec);
  csr_write(sie, SIE_SEIE);

  csr_write(mstatus, MSTATUS_MPP_S);
  csr_write(mepc, main);
  asm volatile("mret");
}
