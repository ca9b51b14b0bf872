// rm FILES: removes them.

#include "user.h"

int main(int argc, char **argv)
{
  int status = 0;
  while (*++argv) {
    if (unlink(*argv) < 0) {
      fprintf(2, "rm: there is no file %s\n", *argv);
      status = 1;
    }
  }
  return status;
}
