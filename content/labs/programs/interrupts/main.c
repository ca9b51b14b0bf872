#include "defs.h"
#include "memlayout.h"
#include "riscv.h"

#define CTRL_D 4

// region main
int main(void)
{
  uartinit();
  plicinit();
  intr_on();

  consoleputs("Hello from a driver that never waits for the wire.\n");
  consoleputs("Each byte leaves when the UART asks for it.\n");
  consoleputs("Type something: ");

  for (int c = consolegetc(); c != CTRL_D; c = consolegetc())
    uartputc(c);

  consoleputs("\nbye\n");
  uartflush();
  poweroff(0);
  return 0;
}
// endregion

void poweroff(int status)
{
  Word(FINISHER) = status == 0 ? 0x5555 : (status << 16) | 0x3333;
}
