// uptime: prints the ticks since boot.

#include "user.h"

int main(void)
{
  printf("%d ticks\n", uptime());
  return 0;
}
