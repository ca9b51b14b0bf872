// What the probes share. A probe notes facts as it goes; they are printed at the end, so that printing disturbs nothing.
#pragma once

typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef unsigned long u64;

#define REG8(address) (*(volatile u8 *)(u64)(address))
#define REG16(address) (*(volatile u16 *)(u64)(address))
#define REG32(address) (*(volatile u32 *)(u64)(address))
#define REG64(address) (*(volatile u64 *)(u64)(address))

#define FINISHER REG32(0x100000)

#define UART(offset) REG8(0x10000000 + (offset))
#define RHR UART(0)
#define THR UART(0)
#define IER UART(1)
#define ISR UART(2)
#define FCR UART(2)
#define LCR UART(3)
#define MCR UART(4)
#define LSR UART(5)
#define MSR UART(6)
#define SPR UART(7)
#define UART_IRQ 10
enum { IER_RX = 1, IER_TX = 2, IER_LINE = 4, IER_MODEM = 8, MCR_LOOPBACK = 0x10, LSR_RX_READY = 1, LSR_TX_EMPTY = 0x40 };

#define MSIP(hart) REG32(0x2000000 + 4 * (hart))
#define MTIMECMP(hart) REG64(0x2004000 + 8 * (hart))
#define MTIME REG64(0x200bff8)

#define PRIORITY(irq) REG32(0xc000000 + 4 * (irq))
#define PENDING REG32(0xc001000)
#define ENABLE(context) REG32(0xc002000 + 0x80 * (context))
#define THRESHOLD(context) REG32(0xc200000 + 0x1000 * (context))
#define CLAIM(context) REG32(0xc200004 + 0x1000 * (context))

enum { SSI = 1 << 1, MSI = 1 << 3, STI = 1 << 5, MTI = 1 << 7, SEI = 1 << 9, MEI = 1 << 11 };
enum { SIE = 1 << 1, MIE = 1 << 3, SPIE = 1 << 5, MPIE = 1 << 7, SPP = 1 << 8, MPP = 3 << 11 };
enum { MPRV = 1 << 17, SUM = 1 << 18, MXR = 1 << 19, TVM = 1 << 20, TW = 1 << 21, TSR = 1 << 22 };
enum mode { U = 0, S = 1, M = 3 };

#define csr_read(name) ({ u64 value_; asm volatile("csrr %0, " #name : "=r"(value_)); value_; })
#define csr_write(name, value) asm volatile("csrw " #name ", %0" : : "r"((u64)(value)) : "memory")
#define csr_set(name, bits) asm volatile("csrs " #name ", %0" : : "r"((u64)(bits)) : "memory")
#define csr_clear(name, bits) asm volatile("csrc " #name ", %0" : : "r"((u64)(bits)) : "memory")

// Defines a function in assembly, with its argument and result in a0.
#define SNIPPET(name, code) \
  u64 name(u64); \
  asm(".pushsection .text\n.balign 4\n.globl " #name "\n" #name ":\n" code "\nret\n.popsection")

// The last trap into each mode. The supervisor's cause is -1 if the last attempt took none.
struct trap { u64 cause, tval, epc, status; };
extern volatile struct trap machine, supervisor;

// A function that returns makes an ecall, so that its cause is 8, 9 or 11.
u64 attempt_at(u64 (*function)(u64), u64 argument, enum mode mode, u64 offset);
#define attempt(function, argument, mode) attempt_at(function, (u64)(argument), mode, 0)
#define cause_of(function, argument, mode) (attempt(function, argument, mode), machine.cause)

u64 nothing(u64), load8(u64), load32(u64), load64(u64), store8(u64), store64(u64), swap64(u64), jump(u64);

void note(const char *name, u64 value);
void say(const char *text);
void delay_ms(u64 ms);

// Each probe defines the first, for hart 0. It may define the second, for the others.
void probe(void);
void other_hart(u64 hart);
extern u64 device_tree;
