// head [N]: copies the first N lines of its input, or the first 10.

#include "user.h"

int main(int argc, char **argv)
{
  int left = argc > 1 ? number("head", argv[1]) : 10;
  struct reader in = {.fd = 0};
  char line[LINE_SIZE];
  for (int n; left > 0 && (n = readline(&in, line)) > 0;) {
    if (write(1, line, n) != n)
      return 1;
    left -= line[n - 1] == '\n';
  }
  return 0;
}
