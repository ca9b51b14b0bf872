// sum [N]: adds 1 to N the slow way, and checks the answer. It can only be
// wrong if something changes its registers behind its back.

#include "user.h"

// In assembly, so that the total is in a0 and the counter in a1 whatever the
// compiler: the two registers that timervec borrows.
static long add_up(long n)
{
  long total;
  asm volatile("   mv a1, %1\n"
               "   li a0, 0\n"
               "1: add a0, a0, a1\n"
               "   addi a1, a1, -1\n"
               "   bgtz a1, 1b\n"
               "   mv %0, a0"
               : "=r"(total) : "r"(n) : "a0", "a1");
  return total;
}

int main(int argc, char **argv)
{
  long n = argc > 1 ? number("sum", argv[1]) : 1000000;
  long total = add_up(n), expected = n * (n + 1) / 2;
  printf("%ld is %s\n", total, total == expected ? "right" : "wrong");
  return total != expected;
}
