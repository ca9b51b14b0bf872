// wc [FILES]: counts the lines, words and bytes of each.

#include "user.h"

static int count(int fd)
{
  int lines = 0, words = 0, bytes = 0, n;
  char block[512], previous = ' ';
  while ((n = read(fd, block, sizeof(block))) > 0) {
    bytes += n;
    for (char *c = block; c < block + n; previous = *c++) {
      lines += *c == '\n';
      words += *c > ' ' && previous <= ' ';
    }
  }
  printf("%d %d %d\n", lines, words, bytes);
  return n < 0;
}

int main(int argc, char **argv)
{
  return each_input("wc", argv + 1, count);
}
