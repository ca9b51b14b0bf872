// The PLIC gathers the devices' interrupt lines and offers them to the harts.

#include "defs.h"

// region plicinit
// Once, for the whole machine. A source of priority 0 never interrupts.
void plicinit(void)
{
  Word(PLIC_PRIORITY(UART0_IRQ)) = 1;
  Word(PLIC_PRIORITY(VIRTIO0_IRQ)) = 1;
}

// On each hart: which sources it wants, and the priority they must exceed.
void plicinithart(void)
{
  Word(PLIC_SENABLE(cpuid())) = 1 << UART0_IRQ | 1 << VIRTIO0_IRQ;
  Word(PLIC_STHRESHOLD(cpuid())) = 0;
}
// endregion

// region plic_claim
// Which device wants attention? Every hart may ask, but only one is told.
// The others get 0.
int plic_claim(void)
{
  return Word(PLIC_SCLAIM(cpuid()));
}

// Until it hears this, the PLIC passes on nothing more from that device.
void plic_complete(int irq)
{
  Word(PLIC_SCLAIM(cpuid())) = irq;
}
// endregion
