#include "probe.h"

#define BIT (1 << UART_IRQ)
#define PINS (csr_read(mip) & (MEI | SEI))

// The UART's THRE interrupt serves as a line that the probe can move.
static void raise_line(void) { IER = 0; IER = IER_TX; }
static void lower_line(void) { IER = 0; }

static void clear(int context) {
  lower_line();
  CLAIM(context) = UART_IRQ;
  CLAIM(context) = CLAIM(context);
}

static void registers(void) {
  note("state at reset", PRIORITY(UART_IRQ) | PENDING | ENABLE(0) | THRESHOLD(0) | CLAIM(0));
  PRIORITY(UART_IRQ) = -1;
  note("priority bits", PRIORITY(UART_IRQ));
  THRESHOLD(1) = -1;
  note("threshold bits", THRESHOLD(1));
  THRESHOLD(1) = 0;
  PENDING = -1;
  note("pending is read-only", PENDING);
  ENABLE(3) = BIT | 2;
  note("each context has its own enables", (u64)ENABLE(3) << 32 | ENABLE(2));
  ENABLE(3) = 0;
  note("byte access", cause_of(load8, &PRIORITY(1), M));
}

static void routing(void) {
  PRIORITY(UART_IRQ) = 0;
  ENABLE(0) = BIT;
  raise_line();
  note("a source is pending whatever its priority", PENDING);
  note("priority 0 never interrupts", PINS);
  note("priority 0 is never claimed", CLAIM(0));
  PRIORITY(UART_IRQ) = 3;
  note("a priority write updates the pin", PINS);
  THRESHOLD(0) = 3;
  note("an equal threshold masks", PINS);
  THRESHOLD(0) = 2;
  note("a lower threshold lets it through", PINS);
  ENABLE(1) = BIT;
  note("an enable write updates the pin", PINS);
  THRESHOLD(0) = 0;
  note("both contexts see it", PINS);
  note("a context that is not enabled claims", CLAIM(2));
  note("the first claim", CLAIM(1));
  note("the claim clears pending and both pins", PENDING | PINS);
  note("the second claim", CLAIM(0));
  clear(1);
  ENABLE(1) = 0;
}

static void gateway(void) {
  raise_line();
  CLAIM(0) = CLAIM(0);
  note("pending after completing with the line high", PENDING);
  clear(0);

  raise_line();
  (void)CLAIM(0);
  raise_line();
  note("pending when raised again during a claim", PENDING);
  note("no interrupt before completion", PINS);
  CLAIM(0) = UART_IRQ;
  note("an interrupt after completion", PINS);
  lower_line();
  note("pending after the line drops", PENDING);
  clear(0);

  raise_line();
  THRESHOLD(0) = 7;
  note("a claim under the threshold", CLAIM(0));
  THRESHOLD(0) = 0;
  clear(0);

  raise_line();
  (void)CLAIM(0);
  ENABLE(0) = 0;
  CLAIM(0) = UART_IRQ;
  ENABLE(0) = BIT;
  raise_line();
  note("a claim after completing while disabled", CLAIM(0));
  clear(0);
}

// With the line high all along and the request served, which accesses ask again?
#define REDRIVES(name, access) \
  CLAIM(0) = CLAIM(0); \
  access; \
  note("pending after " name, PENDING)

static void redrives(void) {
  MCR = MCR_LOOPBACK;
  raise_line();
  REDRIVES("a THR write", THR = 'x');
  REDRIVES("an RHR read", (void)RHR);
  REDRIVES("an FCR write", FCR = 0);
  REDRIVES("an IER change", IER = IER_TX | IER_RX);
  REDRIVES("an IER write that changes nothing", IER = IER_TX | IER_RX);
  REDRIVES("an LSR read", (void)LSR);
  REDRIVES("an LCR write", LCR = 3);
  clear(0);
}

static void seip(void) {
  ENABLE(0) = 0;
  ENABLE(1) = BIT;
  raise_line();
  csr_clear(mip, SSI);
  csr_set(mip, SSI);
  csr_clear(mip, SSI);
  note("SEIP follows the PLIC", PINS);
  csr_write(mideleg, SEI);
  csr_write(mie, SEI);
  attempt(nothing, 0, U);
  note("scause for the interrupt", supervisor.cause);
  csr_write(mie, 0);
  clear(1);
  note("changing other bits of mip does not latch SEIP", PINS);
}

void probe(void) {
  registers();
  routing();
  gateway();
  redrives();
  seip();
}
