// kill PIDS: ends those processes. Ctrl-P shows their numbers.

#include "user.h"

int main(int argc, char **argv)
{
  int status = 0;
  while (*++argv) {
    if (kill(number("kill", *argv)) < 0) {
      fprintf(2, "kill: cannot kill %s\n", *argv);
      status = 1;
    }
  }
  return status;
}
