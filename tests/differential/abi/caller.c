static void pattern(void *object, int size, int seed) {
  for (int i = 0; i < size; i++) ((char *)object)[i] = seed + i * 37;
}

static void report_bytes(const void *object, int size) {
  unsigned long sum = 0;
  for (int i = 0; i < size; i++) sum = sum * 257 + ((const char *)object)[i];
  report(sum);
}

#define SHOW(value) result = value, report_bytes(&result, sizeof result);
#define CALL_STRUCT(T) { \
    T a, b, result; \
    pattern(&a, sizeof a, 0x81); \
    pattern(&b, sizeof b, 0xc5); \
    SHOW(first_##T(a, -5, b)) \
    SHOW(straddling_##T(1, 2, 3, 4, 5, 6, 7, a, -5, b)) \
    SHOW(variadic_##T(0, a, -5, b)) \
    SHOW(variadic_##T(1, 1L, a, -5, b)) \
    SHOW(variadic_##T(5, 1L, 2L, 3L, 4L, 5L, a, -5, b)) \
    SHOW(variadic_##T(6, 1L, 2L, 3L, 4L, 5L, 6L, a, -5, b)) \
    SHOW(variadic_##T(8, 1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, a, -5, b)) \
    SHOW(b) \
  }
#define CALL_SCALAR(T) \
  report(narrow_##T(wide)); \
  report(narrow_##T(wide) == (T)wide); \
  report(equal_##T(wide, wide, 1, 2, 3, 4, 5, 6, wide));

volatile long wide = 0x1234567889abcdef;

int main(void) {
  EACH_STRUCT(CALL_STRUCT)
  EACH_SCALAR(CALL_SCALAR)

  struct layout l;
  fill_layout(&l);
  report(sizeof l), report(l.a), report(l.b), report(l.c), report(l.d), report(l.e), report(l.f);

  long a = busy(1), b = busy(2), c = busy(3), d = busy(4), e = busy(5), f = busy(6), g = busy(7), h = busy(8);
  long i = busy(9), j = busy(10), k = busy(11), m = busy(12);
  report(busy(13) + a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j + 11 * k + 12 * m);
  return 0;
}
