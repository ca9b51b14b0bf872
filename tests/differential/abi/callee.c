// Adds the bytes of `from`, and n, to those of `to`. It spoils `from`, which must be the callee's own copy.
static void blend(void *to, void *from, int size, int n) {
  for (int i = 0; i < size; i++) {
    ((char *)to)[i] += ((char *)from)[i] * 3 + n;
    ((char *)from)[i] = 0;
  }
}

#define DEFINE_STRUCT(T) \
  T first_##T(T a, int n, T b) { blend(&a, &b, sizeof a, n); return a; } \
  T straddling_##T(SIX, long r7, T a, int n, T b) { blend(&a, &b, sizeof a, n + r1 + r6 * r7); return a; } \
  T variadic_##T(int skip, ...) { \
    va_list list; \
    va_start(list, skip); \
    while (skip--) va_arg(list, long); \
    T a = va_arg(list, T); \
    int n = va_arg(list, int); \
    T b = va_arg(list, T); \
    va_end(list); \
    return first_##T(a, n, b); \
  }
EACH_STRUCT(DEFINE_STRUCT)

// A comparison looks at the whole register, so it shows whether a narrow value was extended as the convention says.
#define DEFINE_SCALAR(T) \
  T narrow_##T(long n) { return n; } \
  int equal_##T(T a, long n, SIX, T on_stack) { return (a == (T)n) + 2 * (on_stack == a); }
EACH_SCALAR(DEFINE_SCALAR)

void fill_layout(struct layout *out) { *out = (struct layout){1, -2, -3, 500, 5, 6}; }

long busy(long n) {
  if (n == 0) return 1;
  long a = busy(n - 1), b = a * 3, c = b ^ n, d = c + a, e = d * b, f = e - c, g = f * f, h = g + d, i = h ^ e, j = i + 1;
  return busy(0) + a + b * c + d * e + f * g + h * i + j * n;
}
