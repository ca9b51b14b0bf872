// What each hart must do in machine mode, before the kernel proper begins.

#include "defs.h"

// region timer-interval
// The time between ticks. mtime counts at 10 MHz, so this is 10 ms.
#define TIMER_INTERVAL 100000
// endregion

const uint64 timer_interval = TIMER_INTERVAL;

#ifndef SSTC

// region timerinit
// All the memory that timervec has, since it cannot trust any stack.
struct timer_scratch {
  uint64 saved[2]; // the registers that it borrows
  uint64 deadline; // the time of the next tick
  uint64 interval;
  uint64 mtimecmp; // the address of this hart's alarm
} timer_scratch[NCPU];

// The CLINT's interrupt can only go to machine mode, so timervec takes it.
void timerinit(void)
{
  struct timer_scratch *scratch = &timer_scratch[cpuid()];
  scratch->interval = TIMER_INTERVAL;
  scratch->mtimecmp = CLINT_MTIMECMP(cpuid());
  csr_write(mscratch, scratch);

  // Set the alarm: it rings once mtime has reached mtimecmp.
  scratch->deadline = DoubleWord(CLINT_MTIME) + scratch->interval;
  DoubleWord(scratch->mtimecmp) = scratch->deadline;

  csr_write(mtvec, timervec);
  csr_set(mie, MIE_MTIE);
}
// endregion

#else

// region sstc
// With the Sstc extension, supervisor mode has an alarm of its own, stimecmp.
// Machine mode hands it over, and is never needed again.
void timerinit(void)
{
  csr_set(menvcfg, MENVCFG_STCE);
  csr_set(mcounteren, MCOUNTEREN_TM);
  csr_write(stimecmp, csr_read(time) + TIMER_INTERVAL);
}
// endregion

#endif

// region start
void start(void)
{
  // Let supervisor mode reach all of memory.
  csr_write(pmpaddr0, -1L);
  csr_write(pmpcfg0, 0x1f);

  // Give it every trap that can be given away.
  csr_write(medeleg, 0xffff);
  csr_write(mideleg, 0xffff);
  csr_write(stvec, kernelvec);
  csr_write(sie, SIE_SEIE | SIE_STIE | SIE_SSIE);

  timerinit();

  // The only way down is to return from a trap, so pretend that main took one.
  csr_write(mstatus, MSTATUS_MPP_S);
  csr_write(mepc, main);
  asm volatile("mret");
}
// endregion
