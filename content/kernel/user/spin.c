// spin [MARK [COUNT]]: keeps a hart busy and never sleeps, so only a tick can
// take the hart away. It prints the mark after each round of work.

#include "user.h"

#define ROUND 50000 // a few milliseconds

int main(int argc, char **argv)
{
  long count = argc > 2 ? number("spin", argv[2]) : -1;
  while (count-- != 0) {
    for (volatile int i = 0; i < ROUND; i++)
      ;
    if (argc > 1)
      write(1, argv[1], strlen(argv[1]));
  }
  return 0;
}
