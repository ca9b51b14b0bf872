// Where things are. The kernel sees devices and RAM at their physical
// addresses, in every page table.

#pragma once

// region uart-address
// The UART answers at eight addresses, starting here, as if it were memory.
#define UART0 0x10000000L

// Its interrupt line is wired to this input of the PLIC.
#define UART0_IRQ 10
// endregion

#define VIRTIO0     0x10001000L
#define VIRTIO0_IRQ 1

// A write here turns the machine off.
#define FINISHER 0x100000L

// The CLINT has one clock, and an alarm for each hart.
#define CLINT                0x2000000L
#define CLINT_MTIMECMP(hart) (CLINT + 0x4000 + 8 * (hart))
#define CLINT_MTIME          (CLINT + 0xbff8)

// The PLIC serves "contexts". Each hart has two, and the second is for
// supervisor mode.
#define PLIC                  0x0c000000L
#define PLIC_CONTEXT(hart)    (2 * (hart) + 1)
#define PLIC_PRIORITY(irq)    (PLIC + 4 * (irq))
#define PLIC_SENABLE(hart)    (PLIC + 0x2000 + 0x80 * PLIC_CONTEXT(hart))
#define PLIC_STHRESHOLD(hart) (PLIC + 0x200000 + 0x1000 * PLIC_CONTEXT(hart))
#define PLIC_SCLAIM(hart)     (PLIC_STHRESHOLD(hart) + 4)

// A process sees its program at the bottom of this range and its stack at
// the top. One page of page-table entries covers it all.
#define USERBASE  0x40000000L
#define USERTOP   (USERBASE + 2 * 1024 * 1024)
#define USERSTACK (USERTOP - 2 * 4096)

// The RAM that the kernel uses: first its own image, then pages for kalloc.
#define KERNBASE 0x80000000L
#define PHYSTOP  (KERNBASE + 8 * 1024 * 1024)

// Device registers of 32 and 64 bits. Volatile, because each access counts.
#define Word(address)       (*(volatile unsigned int *)(address))
#define DoubleWord(address) (*(volatile unsigned long *)(address))
