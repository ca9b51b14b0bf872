// An interrupt-driven driver for the 16550 UART.

#include "defs.h"
#include "memlayout.h"
#include "riscv.h"

#define RHR 0 // read: the oldest byte received
#define THR 0 // write: a byte to send
#define DLL 0 // baud rate divisor, low and high, while LCR_BAUD_LATCH is set
#define DLM 1
#define IER 1 // which events raise an interrupt
#define ISR 2 // read: why the UART interrupted
#define FCR 2 // write: FIFO control
#define LCR 3 // the shape of a character on the wire
#define LSR 5 // what the receiver and transmitter are doing

#define IER_RX_ENABLE   (1 << 0)
#define IER_TX_ENABLE   (1 << 1)
#define FCR_FIFO_ENABLE (1 << 0)
#define FCR_FIFO_CLEAR  (3 << 1)
#define LCR_EIGHT_BITS  (3 << 0)
#define LCR_BAUD_LATCH  (1 << 7)
#define LSR_RX_READY    (1 << 0)
#define LSR_TX_IDLE     (1 << 5)
#define LSR_TX_EMPTY    (1 << 6)

#define Reg(reg)             ((volatile unsigned char *)UART0 + (reg))
#define ReadReg(reg)         (*Reg(reg))
#define WriteReg(reg, value) (*Reg(reg) = (value))

// Bytes on their way out. The indices only grow, so w - r is how many are waiting.
// There is one hart, so turning interrupts off is enough to protect them.
#define UART_TX_BUF_SIZE 32
char uart_tx_buf[UART_TX_BUF_SIZE];
unsigned long uart_tx_w;
unsigned long uart_tx_r;

void uartinit(void)
{
  WriteReg(LCR, LCR_BAUD_LATCH);
  WriteReg(DLL, 3);
  WriteReg(DLM, 0);
  WriteReg(LCR, LCR_EIGHT_BITS);

  WriteReg(FCR, FCR_FIFO_ENABLE | FCR_FIFO_CLEAR);
  WriteReg(IER, IER_RX_ENABLE | IER_TX_ENABLE);
}

// region driver
// Queues one byte. Waits only if the ring is full.
void uartputc(int c)
{
  intr_off();
  while (uart_tx_w - uart_tx_r == UART_TX_BUF_SIZE)
    wait_for_interrupt();

  uart_tx_buf[uart_tx_w % UART_TX_BUF_SIZE] = c;
  uart_tx_w++;
  uartstart();
  intr_on();
}

// Moves bytes from the ring to the UART for as long as it takes them.
void uartstart(void)
{
  while (uart_tx_r != uart_tx_w) {
    if (!(ReadReg(LSR) & LSR_TX_IDLE))
      return; // busy: its next interrupt brings us back

    int c = uart_tx_buf[uart_tx_r % UART_TX_BUF_SIZE];
    uart_tx_r++;
    WriteReg(THR, c);
  }
}

// The UART has input, or room for output, or both.
void uartintr(void)
{
  ReadReg(ISR); // acknowledges "room for output"

  while (ReadReg(LSR) & LSR_RX_READY)
    consoleintr(ReadReg(RHR));

  uartstart();
}
// endregion

// Returns when the last queued byte has left the wire.
void uartflush(void)
{
  intr_off();
  while (uart_tx_r != uart_tx_w)
    wait_for_interrupt();
  intr_on();

  while (!(ReadReg(LSR) & LSR_TX_EMPTY))
    ;
}
