// cat [FILES]: copies them to the standard output.

#include "user.h"

static int copy(int fd)
{
  char block[512];
  for (;;) {
    int n = read(fd, block, sizeof(block));
    if (n <= 0)
      return n < 0;
    if (write(1, block, n) != n) {
      fprintf(2, "cat: cannot write\n");
      return 1;
    }
  }
}

int main(int argc, char **argv)
{
  return each_input("cat", argv + 1, copy);
}
