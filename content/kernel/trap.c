// System calls, faults and interrupts all arrive here, through vectors.S.

#include "defs.h"

// What devintr found.
enum { NO_INTERRUPT, DEVICE_INTERRUPT, TICK_INTERRUPT };

// region clockintr
// Ticks since boot. The lock lets a process check the time and go to sleep
// with no tick slipping in between.
struct spinlock tickslock = {.name = "ticks"};
uint ticks;

// Every hart has ticks of its own, so only one of them may count.
void clockintr(void)
{
  if (cpuid() != 0)
    return;
  acquire(&tickslock);
  ticks += 1;
  release(&tickslock);
  wakeup(&ticks);
}
// endregion

#ifndef SSTC

// region tickintr
// A tick reaches the kernel as the software interrupt that timervec left.
// Unlike the timer's own interrupt, it waits while interrupts are off.
#define SCAUSE_TICK SCAUSE_SOFTWARE

void tickintr(void)
{
  csr_clear(sip, SIP_SSIP); // or it would interrupt again at once
  clockintr();
}
// endregion

#else

// region sstc-tickintr
// With Sstc, a tick is the timer's own interrupt.
#define SCAUSE_TICK SCAUSE_TIMER

void tickintr(void)
{
  // Set the next alarm, which silences this one.
  csr_write(stimecmp, csr_read(stimecmp) + timer_interval);
  clockintr();
}
// endregion

#endif

// region devintr
// Serves the interrupt that caused this trap, and says what kind it was.
int devintr(void)
{
  uint64 cause = csr_read(scause);
  if (cause == SCAUSE_TICK) {
    tickintr();
    return TICK_INTERRUPT;
  }
  if (cause != SCAUSE_EXTERNAL)
    return NO_INTERRUPT;

  // scause says only "a device". The PLIC knows which.
  int irq = plic_claim();
  switch (irq) {
  case 0:
    return DEVICE_INTERRUPT; // another hart claimed it first
  case UART0_IRQ:
    uartintr();
    break;
  case VIRTIO0_IRQ:
    virtio_disk_intr();
    break;
  default:
    printf("devintr: no driver for irq %d\n", irq);
  }
  plic_complete(irq);
  return DEVICE_INTERRUPT;
}
// endregion

static const char *fault_name(void)
{
  static const char *const names[16] = {
    [0] = "misaligned jump",     [1] = "fetch access fault",
    [2] = "illegal instruction", [3] = "breakpoint",
    [4] = "misaligned load",     [5] = "load access fault",
    [6] = "misaligned store",    [7] = "store access fault",
    [12] = "fetch page fault",   [13] = "load page fault",
    [15] = "store page fault",
  };
  uint64 cause = csr_read(scause);
  return cause < NELEM(names) && names[cause] ? names[cause] : "unknown trap";
}

// region kerneltrap
// A trap while the kernel was running. Interrupts are off.
void kerneltrap(void)
{
  int kind = devintr();
  if (kind == NO_INTERRUPT)
    panic("%s in the kernel: sepc=%p stval=%p", fault_name(),
          csr_read(sepc), csr_read(stval));

  if (kind == TICK_INTERRUPT && myproc()) {
    // Other processes will take traps of their own before we are back.
    uint64 pc = csr_read(sepc), status = csr_read(sstatus);
    yield();
    csr_write(sepc, pc);
    csr_write(sstatus, status);
  }
}
// endregion

// region usertrap
// A trap while a process was in user mode. Interrupts are off.
void usertrap(void)
{
  csr_write(stvec, kernelvec);
  struct proc *p = myproc();

  if (csr_read(scause) == SCAUSE_SYSCALL) {
    intr_on(); // a system call may take long, and devices cannot wait
    syscall(p->trapframe);
    usertrapret();
  }

  int kind = devintr();
  if (kind == NO_INTERRUPT) {
    printf("%s: %s: sepc=%p stval=%p\n", p->name, fault_name(),
           csr_read(sepc), csr_read(stval));
    exit(-1);
  }
  if (kind == TICK_INTERRUPT)
    yield(); // its turn is over
  usertrapret();
}
// endregion

// Every way back to user mode leads through here.
void usertrapret(void)
{
  struct proc *p = myproc();
  if (killed(p))
    exit(-1);

  intr_off(); // uservec could not cope with a trap from the kernel
  csr_write(stvec, uservec);
  csr_clear(sstatus, SSTATUS_SPP);
  csr_set(sstatus, SSTATUS_SPIE);
  userret(p->trapframe);
}
