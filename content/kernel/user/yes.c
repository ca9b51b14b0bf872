// yes [WORD [COUNT]]: prints the word, a line at a time, faster than any wire.

#include "user.h"

int main(int argc, char **argv)
{
  const char *word = argc > 1 ? argv[1] : "y";
  long count = argc > 2 ? number("yes", argv[2]) : -1;
  while (count-- != 0 && printf("%s\n", word) == 0)
    ;
  return 0;
}
