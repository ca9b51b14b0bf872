// A driver for the 16550 UART that uses no interrupts.

// region driver
#define UART ((volatile unsigned char *)0x10000000)

#define RHR 0 // load: take a byte that has arrived
#define THR 0 // store: send a byte
#define LSR 5 // load: the two bits below, among others

#define LSR_RX_READY (1 << 0) // RHR has a byte
#define LSR_TX_IDLE  (1 << 5) // THR can take one

void uartputc(int c)
{
  while (!(UART[LSR] & LSR_TX_IDLE))
    ;
  UART[THR] = c;
}

int uartgetc(void)
{
  while (!(UART[LSR] & LSR_RX_READY))
    ;
  return UART[RHR];
}
// endregion

#define DLL 0 // baud rate divisor, low and high, while LCR_BAUD_LATCH is set
#define DLM 1
#define FCR 2 // FIFO control
#define LCR 3 // the shape of a character on the wire

#define FCR_FIFO_ENABLE (1 << 0)
#define LCR_EIGHT_BITS  (3 << 0)
#define LCR_BAUD_LATCH  (1 << 7)
#define LSR_TX_EMPTY    (1 << 6)

void uartinit(void)
{
  UART[LCR] = LCR_BAUD_LATCH;
  UART[DLL] = 3;
  UART[DLM] = 0;
  UART[LCR] = LCR_EIGHT_BITS;
  UART[FCR] = FCR_FIFO_ENABLE;
}

// Returns when the last byte has left the wire.
void uartflush(void)
{
  while (!(UART[LSR] & LSR_TX_EMPTY))
    ;
}
