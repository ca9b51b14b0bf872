// What an 8-byte access does at each device.
#include "probe.h"

static void try_both(const char *load, const char *store, volatile void *address) {
  note(load, cause_of(load64, address, M));
  note(store, cause_of(store64, address, M));
}

void probe(void) {
  PRIORITY(UART_IRQ) = 1;
  ENABLE(0) = 1 << UART_IRQ;
  IER = IER_TX;
  try_both("load of the threshold", "store to the threshold", &THRESHOLD(0));
  note("neither claims the interrupt", PENDING);
  IER = 0;
  try_both("load of msip", "store to msip", &MSIP(0));
  try_both("load of mtimecmp", "store to mtimecmp", &MTIMECMP(0));
  try_both("load of the finisher", "store to the finisher", &FINISHER);
  note("virtio gives two registers", REG64(0x10001000));
  MCR = MCR_LOOPBACK;
  REG64(&THR) = 0x0000000300000041;
  while (!(LSR & LSR_RX_READY)) {}
  u64 modem_control = MCR, received = REG64(&RHR);
  MCR = 0;
  note("a store to the UART reaches one register", modem_control);
  note("so does a load", received);
}
