// printf gathers its text, so that a short message is a single write.

#include "user.h"

static struct {
  int fd, used, failed;
  char text[128];
} out;

static void flush(void)
{
  if (write(out.fd, out.text, out.used) != out.used)
    out.failed = 1;
  out.used = 0;
}

static void put(int c)
{
  if (out.used == sizeof(out.text))
    flush();
  out.text[out.used++] = c;
}

// Gives 0, or -1 if the text could not all be written.
static int print(int fd, const char *fmt, va_list args)
{
  out.fd = fd;
  out.failed = 0;
  format(put, fmt, args);
  flush();
  return -out.failed;
}

int printf(const char *fmt, ...)
{
  va_list args;
  va_start(args, fmt);
  int result = print(1, fmt, args);
  va_end(args);
  return result;
}

int fprintf(int fd, const char *fmt, ...)
{
  va_list args;
  va_start(args, fmt);
  int result = print(fd, fmt, args);
  va_end(args);
  return result;
}
