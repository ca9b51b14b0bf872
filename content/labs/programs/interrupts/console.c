#include "defs.h"
#include "riscv.h"

#define INPUT_BUF_SIZE 32

// Typed bytes wait here. The handler adds at w; with interrupts off, main takes at r.
struct {
  char buf[INPUT_BUF_SIZE];
  unsigned int r;
  unsigned int w;
} cons;

// Called by the interrupt handler, which cannot wait: a byte that finds no room is dropped.
void consoleintr(int c)
{
  if (cons.w - cons.r < INPUT_BUF_SIZE)
    cons.buf[cons.w++ % INPUT_BUF_SIZE] = c == '\r' ? '\n' : c;
}

int consolegetc(void)
{
  intr_off();
  while (cons.r == cons.w)
    wait_for_interrupt();
  int c = (unsigned char)cons.buf[cons.r++ % INPUT_BUF_SIZE];
  intr_on();
  return c;
}

void consoleputs(const char *s)
{
  while (*s)
    uartputc(*s++);
}
