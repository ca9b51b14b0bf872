// The little of a C library that the kernel and its programs share.

#pragma once
#include <stdarg.h>
#include "types.h"

// format.c
void format(void (*put)(int c), const char *fmt, va_list args);

// string.c
void *memset(void *dst, int byte, uint64 n);
void *memcpy(void *dst, const void *src, uint64 n);
int memcmp(const void *a, const void *b, uint64 n);
uint64 strlen(const char *s);
int strcmp(const char *a, const char *b);
void safestrcpy(char *dst, const char *src, int size);
