// Where the board puts its devices.

#define FINISHER 0x100000L

#define UART0     0x10000000L
#define UART0_IRQ 10

// The PLIC serves "contexts". Context 1 is hart 0 in supervisor mode.
#define PLIC               0x0c000000L
#define PLIC_PRIORITY(irq) (PLIC + 4 * (irq))
#define PLIC_SENABLE       (PLIC + 0x2080)
#define PLIC_STHRESHOLD    (PLIC + 0x201000)
#define PLIC_SCLAIM        (PLIC + 0x201004)

// A 32-bit device register. Volatile, because each access has an effect.
#define Word(address) (*(volatile unsigned int *)(address))
