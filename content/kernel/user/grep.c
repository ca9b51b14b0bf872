// grep TEXT [FILES]: prints the lines that contain the text.

#include "user.h"

static const char *wanted;

static int contains(const char *line, int length)
{
  int size = strlen(wanted);
  for (int at = 0; at + size <= length; at++)
    if (memcmp(line + at, wanted, size) == 0)
      return 1;
  return 0;
}

static int search(int fd)
{
  struct reader in = {.fd = fd};
  char line[LINE_SIZE];
  for (int n; (n = readline(&in, line)) > 0;)
    if (contains(line, n) && write(1, line, n) != n)
      return 1;
  return 0;
}

int main(int argc, char **argv)
{
  if (argc < 2) {
    fprintf(2, "usage: grep TEXT [FILES]\n");
    return 2;
  }
  wanted = argv[1];
  return each_input("grep", argv + 2, search);
}
