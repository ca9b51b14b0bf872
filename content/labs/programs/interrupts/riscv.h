// The few control and status registers that this program uses.

#define MSTATUS_MPP_S (1L << 11) // mret goes to supervisor mode
#define SSTATUS_SIE   (1L << 1)  // interrupts are on
#define SIE_SEIE      (1L << 9)  // external interrupts are wanted

#define SCAUSE_EXTERNAL 0x8000000000000009UL

#define csr_write(name, value) asm volatile("csrw " #name ", %0" : : "r"((unsigned long)(value)))

static inline unsigned long r_scause(void)
{
  unsigned long cause;
  asm volatile("csrr %0, scause" : "=r"(cause));
  return cause;
}

static inline void intr_on(void)
{
  asm volatile("csrs sstatus, %0" : : "r"(SSTATUS_SIE) : "memory");
}

static inline void intr_off(void)
{
  asm volatile("csrc sstatus, %0" : : "r"(SSTATUS_SIE) : "memory");
}

// Call with interrupts off: rests until one is pending, then lets its handler run.
// wfi wakes even with interrupts off, so one that came a moment ago is not missed.
static inline void wait_for_interrupt(void)
{
  asm volatile("wfi");
  intr_on();
  intr_off();
}
