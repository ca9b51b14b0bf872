// echo WORDS: prints them.

#include "user.h"

int main(int argc, char **argv)
{
  for (char **word = argv + 1; *word; word++)
    printf(word[1] ? "%s " : "%s\n", *word);
  if (argc < 2)
    printf("\n");
  return 0;
}
