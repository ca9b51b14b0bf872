// The heart of printf: %d %u %x %p %c %s and %%, with an l for 64 bits and
// a width such as %5d, %-8s or %02x.

#include "lib.h"

// Writes backwards from end, and returns where the digits begin.
static char *digits(char *end, uint64 value, int base)
{
  do
    *--end = "0123456789abcdef"[value % base];
  while (value /= base);
  return end;
}

// Turns a number into text that stops at end.
static char *number(char *end, int letter, int wide, uint64 value)
{
  if (!wide && letter != 'p')
    value = letter == 'd' ? (uint64)(int)value : (uint32)value;
  int negative = letter == 'd' && (long)value < 0;
  int base = letter == 'x' || letter == 'p' ? 16 : 10;
  char *text = digits(end, negative ? -value : value, base);
  if (negative)
    *--text = '-';
  if (letter == 'p')
    text = memcpy(text - 2, "0x", 2);
  return text;
}

static void field(void (*put)(int), const char *s, int n, int width, int flag)
{
  int padding = width - n;
  if (flag == '0' && *s == '-') {
    put(*s++);
    n--;
  }
  for (; flag != '-' && padding > 0; padding--)
    put(flag == '0' ? '0' : ' ');
  while (n-- > 0)
    put(*s++);
  for (; padding > 0; padding--)
    put(' ');
}

void format(void (*put)(int c), const char *fmt, va_list args)
{
  while (*fmt) {
    if (*fmt++ != '%') {
      put(fmt[-1]);
      continue;
    }
    int flag = *fmt == '-' || *fmt == '0' ? *fmt++ : 0;
    int width = 0, wide = 0;
    while (*fmt >= '0' && *fmt <= '9')
      width = 10 * width + *fmt++ - '0';
    for (; *fmt == 'l'; fmt++)
      wide = 1;
    if (*fmt == 0)
      return;

    char room[24], *end = room + sizeof(room), *text = end - 1;
    int letter = *text = *fmt++;
    if (letter == 'c') {
      *text = va_arg(args, int);
    } else if (letter == 's') {
      text = va_arg(args, char *);
      text = text ? text : "(null)";
      end = text + strlen(text);
    } else if (letter != '%') {
      // Every argument has a 64-bit slot, whatever its type.
      text = number(end, letter, wide, va_arg(args, uint64));
    }
    field(put, text, end - text, width, flag);
  }
}
