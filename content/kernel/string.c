#include "lib.h"

// Eight bytes at once, whatever type they really have.
typedef uint64 __attribute__((may_alias)) chunk;

void *memset(void *dst, int byte, uint64 n)
{
  char *to = dst, *end = to + n;
  if (byte == 0 && ((uint64)to | n) % sizeof(chunk) == 0)
    for (; to != end; to += sizeof(chunk))
      *(chunk *)to = 0;
  while (to != end)
    *to++ = byte;
  return dst;
}

void *memcpy(void *dst, const void *src, uint64 n)
{
  char *to = dst, *end = to + n;
  const char *from = src;
  if (((uint64)to | (uint64)from | n) % sizeof(chunk) == 0)
    for (; to != end; to += sizeof(chunk), from += sizeof(chunk))
      *(chunk *)to = *(const chunk *)from;
  while (to != end)
    *to++ = *from++;
  return dst;
}

int memcmp(const void *a, const void *b, uint64 n)
{
  int difference = 0;
  for (uint64 i = 0; i < n && difference == 0; i++)
    difference = ((const uint8 *)a)[i] - ((const uint8 *)b)[i];
  return difference;
}

uint64 strlen(const char *s)
{
  const char *end = s;
  while (*end)
    end++;
  return end - s;
}

int strcmp(const char *a, const char *b)
{
  return memcmp(a, b, strlen(a) + 1);
}

// Copies as much as fits, and always ends it with a NUL.
void safestrcpy(char *dst, const char *src, int size)
{
  int length = MIN((int)strlen(src), size - 1);
  memcpy(dst, src, length);
  dst[length] = 0;
}
