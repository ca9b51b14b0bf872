#include "probe.h"

static void set_divisor(u16 divisor) {
  LCR = 0x80;
  UART(0) = divisor;
  UART(1) = divisor >> 8;
  LCR = 3;
}

static u64 drain(void) {
  u64 count = 0;
  for (; LSR & LSR_RX_READY; count++) (void)RHR;
  return count;
}

static void registers(void) {
  note("IER at reset", IER);
  note("ISR at reset", ISR);
  note("LCR at reset", LCR);
  note("MCR at reset", MCR);
  note("LSR at reset", LSR);
  note("MSR at reset", MSR);
  SPR = 0xa5;
  note("SPR keeps a byte", SPR);
  IER = 0xf0;
  note("IER drops its top bits", IER);
  LSR = MSR = 0xff;
  note("LSR and MSR ignore writes", LSR << 8 | MSR);
  LCR = 0x80;
  note("divisor at reset", UART(1) << 8 | UART(0));
  // Slow enough that no timeout comes unless a probe waits for one.
  set_divisor(0xfedc);
  note("IER is untouched by DLM", IER);
  LCR = 0x83;
  note("divisor reads back", UART(1) << 8 | UART(0));
  LCR = 3;
  MCR = 0xff;
  note("MCR drops its top bits", MCR);
  note("loopback wires MCR to MSR", MSR);
  MCR = MCR_LOOPBACK | 5;
  note("loopback wires DTR and OUT1", MSR);
  note("load past the registers", cause_of(load8, 0x10000800, M));
}

static void transmit_interrupt(void) {
  IER = IER_TX;
  note("enabling THRE while empty raises it", ISR);
  note("reading ISR clears THRE", ISR);
  IER = IER_TX;
  note("rewriting the enable does not raise it", ISR);
  IER = 0;
  IER = IER_TX;
  note("toggling the enable raises it again", ISR);
  THR = 'a';
  note("sending a byte raises it", ISR);
  (void)RHR;
  IER = IER_TX | IER_RX;
  THR = 'b';
  note("received data outranks THRE", ISR);
  note("that read of ISR clears nothing", ISR);
  (void)RHR;
  note("THRE is still latched behind it", ISR);
  FCR = 4;
  note("clearing the transmitter raises THRE", ISR);
}

static void without_fifos(void) {
  IER = IER_RX | IER_LINE;
  THR = 'c';
  THR = 'd';
  note("overrun outranks data", ISR);
  note("LSR after an overrun", LSR);
  note("reading LSR clears the overrun", LSR);
  note("then data is the cause", ISR);
  note("an overrun replaces RHR", RHR);
  note("an empty RHR repeats its byte", RHR);
}

static void with_fifos(void) {
  static const char *const levels[] = {"trigger level 0", "trigger level 1", "trigger level 2", "trigger level 3"};
  THR = 'e';
  FCR = 1;
  note("turning the FIFOs on empties them", LSR);
  note("ISR shows the FIFOs", ISR);
  for (int level = 0; level < 4; level++) {
    FCR = level << 6 | 3;
    int sent = 0;
    for (; ISR & 1; sent++) THR = sent;
    note(levels[level], sent);
  }
  (void)RHR;
  note("dropping below the trigger level lowers the interrupt", ISR);
  FCR = 3;
  for (int i = 0; i < 18; i++) THR = 'A' + i;
  note("LSR after a FIFO overrun", LSR);
  note("a FIFO overrun keeps the oldest byte", RHR);
  note("bytes left in the FIFO", drain());
  note("an empty FIFO reads as", RHR);
}

static void timeout(void) {
  FCR = 0x81;
  set_divisor(3);
  THR = 'f';
  while (ISR & 1) {}
  note("a lone byte times out", ISR);
  IER = 0;
  note("the receive enable masks the timeout", ISR);
  IER = IER_RX;
  (void)RHR;
  note("reading the byte clears the timeout", ISR);
}

static void host_input(void) {
  MCR = 0;
  FCR = 7;
  say("ready\n");
  delay_ms(30);
  u64 hash = 0, errors = 0;
  for (u8 c = 0; c != '\n'; hash = hash * 31 + c) {
    u8 status;
    do errors |= (status = LSR) & 0x1e;
    while (!(status & LSR_RX_READY));
    c = RHR;
  }
  note("hash of a long line that waited", hash);
  note("errors while it waited", errors);
}

void probe(void) {
  registers();
  transmit_interrupt();
  without_fifos();
  with_fifos();
  timeout();
  host_input();
}
