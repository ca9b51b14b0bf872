// The driver for the 16550 UART. It moves bytes, and leaves their meaning to
// console.c.

#include "defs.h"

// region uart-registers
// One offset can name two registers: one to read, another to write.
#define RHR 0 // read: the oldest byte received
#define THR 0 // write: a byte to send
#define IER 1 // which events raise an interrupt
#define ISR 2 // read: why the UART interrupted
#define FCR 2 // write: FIFO control
#define LCR 3 // the shape of a character on the wire
#define LSR 5 // what the receiver and transmitter are doing
#define DLL 0 // while LCR_BAUD_LATCH is set: the divisor's low byte
#define DLM 1 // and its high byte

#define IER_RX_ENABLE   (1 << 0) // interrupt when input has arrived
#define IER_TX_ENABLE   (1 << 1) // interrupt when there is room for output
#define FCR_FIFO_ENABLE (1 << 0) // queue up to 16 bytes each way
#define FCR_FIFO_CLEAR  (3 << 1) // empty both queues
#define FCR_TRIGGER_1   (0 << 6) // how many bytes of input make an interrupt
#define FCR_TRIGGER_4   (1 << 6)
#define FCR_TRIGGER_8   (2 << 6)
#define FCR_TRIGGER_14  (3 << 6)
#define LCR_EIGHT_BITS  (3 << 0) // 8 data bits, no parity, 1 stop bit
#define LCR_BAUD_LATCH  (1 << 7) // offsets 0 and 1 are DLL and DLM
#define LSR_RX_READY    (1 << 0) // RHR holds a byte
#define LSR_TX_IDLE     (1 << 5) // THR can take a byte
#define LSR_TX_EMPTY    (1 << 6) // the last bit has left the wire

// Volatile, so that the compiler makes every access, in this order.
#define Reg(reg)             ((volatile unsigned char *)UART0 + (reg))
#define ReadReg(reg)         (*Reg(reg))
#define WriteReg(reg, value) (*Reg(reg) = (value))
// endregion

// region uart-ring
// Bytes on their way out. The indices only grow, so w - r is how many wait.
// Writers and the interrupt handler meet here, so the lock protects all three.
#define UART_TX_BUF_SIZE 32
struct spinlock uart_tx_lock = {.name = "uart"};
char uart_tx_buf[UART_TX_BUF_SIZE];
uint64 uart_tx_w; // uartputc adds here
uint64 uart_tx_r; // uartstart takes from here
// endregion

// Set while the console has no room for input. See uartpause.
volatile int uart_rx_paused;

// region uartinit
#define BAUD_DIVISOR 3 // 115,200 / 3 = 38,400 bits a second
#define RX_TRIGGER   FCR_TRIGGER_1

void uartinit(void)
{
  // The divisor hides behind two other registers, until the latch is set.
  WriteReg(LCR, LCR_BAUD_LATCH);
  WriteReg(DLL, BAUD_DIVISOR % 256);
  WriteReg(DLM, BAUD_DIVISOR / 256);
  WriteReg(LCR, LCR_EIGHT_BITS); // also clears the latch

  WriteReg(FCR, FCR_FIFO_ENABLE | FCR_FIFO_CLEAR | RX_TRIGGER);
  WriteReg(IER, IER_RX_ENABLE | IER_TX_ENABLE);
}
// endregion

// region uartputc
// Queues one byte. It sleeps if the ring is full, so only a process may call
// it, never an interrupt handler.
void uartputc(int c)
{
  acquire(&uart_tx_lock);
  while (uart_tx_w - uart_tx_r == UART_TX_BUF_SIZE)
    sleep(&uart_tx_r, &uart_tx_lock);

  uart_tx_buf[uart_tx_w++ % UART_TX_BUF_SIZE] = c;
  uartstart(); // an idle UART will not interrupt to ask for it
  release(&uart_tx_lock);
}
// endregion

// region uartputc_sync
// Sends one byte now, ahead of the ring, for echo and the kernel's printf.
// It polls, so it needs no interrupt, no lock and no process.
void uartputc_sync(int c)
{
  push_off();
  while (!(ReadReg(LSR) & LSR_TX_IDLE))
    ;
  WriteReg(THR, c);
  pop_off();
}
// endregion

// region uartstart
// Moves bytes from the ring to the UART for as long as it takes them.
// The caller holds uart_tx_lock.
void uartstart(void)
{
  while (uart_tx_r != uart_tx_w) {
    if (!(ReadReg(LSR) & LSR_TX_IDLE))
      return; // busy: its next interrupt brings us back

    int c = uart_tx_buf[uart_tx_r++ % UART_TX_BUF_SIZE];
    wakeup(&uart_tx_r); // a writer may be waiting for that slot
    WriteReg(THR, c);
  }
}
// endregion

// Returns when all that is queued now has left the ring, and the wire is quiet.
void uartflush(void)
{
  acquire(&uart_tx_lock);
  for (uint64 end = uart_tx_w; uart_tx_r < end;)
    sleep(&uart_tx_r, &uart_tx_lock);
  while (!(ReadReg(LSR) & LSR_TX_EMPTY))
    ;
  release(&uart_tx_lock);
}

// region uartgetc
// The next byte of input, or -1 if there is none to be had. It never waits.
int uartgetc(void)
{
  if (uart_rx_paused || !(ReadReg(LSR) & LSR_RX_READY))
    return -1;
  return ReadReg(RHR);
}
// endregion

// region uartpause
// Leaves input in the UART for now, which is better than dropping it. The
// receive interrupt goes off too, or it would ask again and again.
// The caller holds cons.lock.
void uartpause(int paused)
{
  if (paused == uart_rx_paused)
    return;
  uart_rx_paused = paused;
  int others = ReadReg(IER) & ~IER_RX_ENABLE;
  WriteReg(IER, paused ? others : others | IER_RX_ENABLE);
}
// endregion

// region uartintr
// The UART has input, or room for output, or both.
void uartintr(void)
{
  ReadReg(ISR); // acknowledges "room for output"

  // One interrupt may stand for several bytes.
  for (int c = uartgetc(); c >= 0; c = uartgetc())
    consoleintr(c);

  acquire(&uart_tx_lock);
  uartstart();
  release(&uart_tx_lock);
}
// endregion
