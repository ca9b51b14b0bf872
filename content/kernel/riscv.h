// Control and status registers (CSRs), and Sv39 page tables.

#pragma once
#include "types.h"

#define csr_read(name) \
  ({ uint64 v_; asm volatile("csrr %0, " #name : "=r"(v_)); v_; })
#define CSR_OP(op, name, value) \
  asm volatile(op " " #name ", %0" : : "r"((uint64)(value)) : "memory")
#define csr_write(name, value) CSR_OP("csrw", name, value)
#define csr_set(name, bits)    CSR_OP("csrs", name, bits)
#define csr_clear(name, bits)  CSR_OP("csrc", name, bits)

#define MSTATUS_MPP_S (1L << 11)  // mret goes to supervisor mode
#define MIE_MTIE      (1L << 7)   // machine timer interrupts are wanted
#define MENVCFG_STCE  (1UL << 63) // supervisor mode has its own timer
#define MCOUNTEREN_TM (1L << 1)   // supervisor mode may read the time

#define SSTATUS_SIE  (1L << 1) // interrupts are on
#define SSTATUS_SPIE (1L << 5) // sret turns them on
#define SSTATUS_SPP  (1L << 8) // sret stays in supervisor mode

#define SIE_SSIE (1L << 1) // software interrupts are wanted
#define SIE_STIE (1L << 5) // timer interrupts are wanted
#define SIE_SEIE (1L << 9) // external interrupts are wanted
#define SIP_SSIP (1L << 1) // a software interrupt is pending

// The top bit of scause tells an interrupt from an exception.
#define SCAUSE_SOFTWARE 0x8000000000000001UL
#define SCAUSE_TIMER    0x8000000000000005UL
#define SCAUSE_EXTERNAL 0x8000000000000009UL
#define SCAUSE_SYSCALL  8

// These concern only the hart that runs them.
#define intr_on()  csr_set(sstatus, SSTATUS_SIE)
#define intr_off() csr_clear(sstatus, SSTATUS_SIE)
#define intr_get() ((csr_read(sstatus) & SSTATUS_SIE) != 0)
#define wfi()      asm volatile("wfi")

// The number of this hart, which the kernel keeps in the tp register.
#define cpuid() ({ int id_; asm volatile("mv %0, tp" : "=r"(id_)); id_; })

#define PGSIZE    4096
#define SATP_SV39 (8UL << 60)

#define PTE_V (1 << 0) // valid
#define PTE_R (1 << 1) // may be read
#define PTE_W (1 << 2) // may be written
#define PTE_X (1 << 3) // may be run
#define PTE_U (1 << 4) // belongs to user mode
#define PTE_A (1 << 6) // has been used
#define PTE_D (1 << 7) // has been written

typedef uint64 pte_t;
typedef pte_t *pagetable_t;
