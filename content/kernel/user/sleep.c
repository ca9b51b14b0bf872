// sleep [TICKS]: waits that long. There are 100 ticks in a second.

#include "user.h"

int main(int argc, char **argv)
{
  return sleep(argc > 1 ? number("sleep", argv[1]) : 100);
}
