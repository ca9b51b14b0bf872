// The kernel's own messages. They bypass the UART's ring, so they work in an
// interrupt handler, and when interrupts do not work at all.

#include "defs.h"

// Keeps messages from different harts from mixing.
struct spinlock print_lock = {.name = "print"};

void printf(const char *fmt, ...)
{
  va_list args;
  va_start(args, fmt);
  acquire(&print_lock);
  format(consputc, fmt, args);
  release(&print_lock);
  va_end(args);
}

// Says what went wrong and stops the machine. It takes no lock that normal
// code uses, since this hart may hold any of them.
void panic(const char *fmt, ...)
{
  static int panicking;
  intr_off();
  while (__sync_lock_test_and_set(&panicking, 1))
    ; // another hart is already saying it

  va_list args;
  va_start(args, fmt);
  for (const char *s = "\npanic: "; *s; s++)
    consputc(*s);
  format(consputc, fmt, args);
  consputc('\n');
  va_end(args);
  poweroff(1);
}
