#include "defs.h"
#include "memlayout.h"

// Opens the way from the UART's interrupt line to this hart.
void plicinit(void)
{
  Word(PLIC_PRIORITY(UART0_IRQ)) = 1;
  Word(PLIC_SENABLE) = 1 << UART0_IRQ;
  Word(PLIC_STHRESHOLD) = 0;
}

// Which device wants attention? 0 means none.
int plic_claim(void)
{
  return Word(PLIC_SCLAIM);
}

// Until it hears this, the PLIC passes on nothing more from that device.
void plic_complete(int irq)
{
  Word(PLIC_SCLAIM) = irq;
}
