#include "user.h"

// Reads a line, with its newline, into LINE_SIZE bytes, and gives its length:
// 0 at the end of the input. A longer line comes in pieces.
int readline(struct reader *in, char *line)
{
  int n = 0;
  while (n < LINE_SIZE - 1 && (n == 0 || line[n - 1] != '\n')) {
    if (in->at >= in->end) {
      in->at = 0;
      in->end = read(in->fd, in->buffer, sizeof(in->buffer));
      if (in->end <= 0)
        break;
    }
    line[n++] = in->buffer[in->at++];
  }
  line[n] = 0;
  return n;
}

// The value of an argument. If it is not a number, the program ends.
int number(const char *program, const char *text)
{
  long value = 0;
  const char *s = text;
  while (*s >= '0' && *s <= '9' && value <= 0x7fffffff)
    value = 10 * value + *s++ - '0';
  if (*s || s == text || value > 0x7fffffff) {
    fprintf(2, "%s: %s is not a number from 0 to 2147483647\n", program, text);
    exit(2);
  }
  return value;
}

// Calls use for each named file, or for the standard input if there is none.
// Gives an exit status: 0 if all went well.
int each_input(const char *program, char **names, int (*use)(int fd))
{
  int status = *names ? 0 : use(0);
  for (; *names; names++) {
    int fd = open(*names, O_RDONLY);
    if (fd < 0)
      fprintf(2, "%s: cannot open %s\n", program, *names);
    status |= fd < 0 ? 1 : use(fd);
    close(fd);
  }
  return status;
}
