#include "defs.h"
#include "memlayout.h"
#include "riscv.h"

// region devintr
// Serves a device's interrupt. Returns 0 if the trap was something else.
int devintr(void)
{
  if (r_scause() != SCAUSE_EXTERNAL)
    return 0;

  // scause says only "a device". The PLIC knows which.
  int irq = plic_claim();
  if (irq == UART0_IRQ)
    uartintr();
  if (irq != 0)
    plic_complete(irq);
  return 1;
}
// endregion

// Any other trap is a fault in the program, which ends with status 1.
void kerneltrap(void)
{
  if (!devintr())
    poweroff(1);
}
