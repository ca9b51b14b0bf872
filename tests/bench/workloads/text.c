// Byte loops, varargs and a ring buffer, as in a console driver.
#include <stdarg.h>
void report(long);

static struct { char bytes[128]; unsigned read, written; } ring;
static unsigned checksum = ~0u;

void drain(void) {
  while (ring.read != ring.written) {
    checksum ^= ring.bytes[ring.read++ % sizeof ring.bytes];
    for (int bit = 0; bit < 8; bit++) checksum = checksum & 1 ? checksum >> 1 ^ 0xedb88320 : checksum >> 1;
  }
}

void put(int c) {
  if (ring.written - ring.read == sizeof ring.bytes) drain();
  ring.bytes[ring.written++ % sizeof ring.bytes] = c;
}

void put_number(unsigned long n, int base) {
  char digits[24];
  int count = 0;
  do digits[count++] = "0123456789abcdef"[n % base];
  while (n /= base);
  while (count > 0) put(digits[--count]);
}

void print(const char *format, ...) {
  va_list list;
  va_start(list, format);
  for (const char *p = format; *p; p++) {
    if (*p != '%') {
      put(*p);
      continue;
    }
    switch (*++p) {
    case 'd': put_number(va_arg(list, int), 10); break;
    case 'x': put_number(va_arg(list, unsigned long), 16); break;
    case 's': for (const char *s = va_arg(list, char *); *s; s++) put(*s); break;
    default: put(*p);
    }
  }
  va_end(list);
}

int length(const char *s) {
  int n = 0;
  while (s[n]) n++;
  return n;
}

void copy(char *to, const char *from) {
  while ((*to++ = *from++));
}

int main(void) {
  char line[64];
  for (int i = 0; i < 300; i++) {
    copy(line, "an interrupt may stand for several bytes");
    print("%d: %s (%d) at %x\n", i, line + i % 16, length(line), i * 0x10001000ul);
  }
  drain();
  report(checksum);
  return 0;
}
