// bytes [NAME [COUNT]]: reads its input one byte at a time and reports each.
// Two of these at once compete for the console.

#include "user.h"

int main(int argc, char **argv)
{
  const char *name = argc > 1 ? argv[1] : "bytes";
  long count = argc > 2 ? number("bytes", argv[2]) : -1;
  char c;
  while (count-- != 0 && read(0, &c, 1) == 1)
    printf(c > ' ' && c <= '~' ? "%s got %c\n" : "%s got 0x%02x\n", name, c);
  return 0;
}
