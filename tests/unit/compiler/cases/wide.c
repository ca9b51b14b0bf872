// Integers of more than 32 bits that are not 64: wide bit-fields and __int128.
typedef __int128 i128;
typedef unsigned __int128 u128;

#define JOIN(high, low) ((u128)(high) << 64 | (low))
#define HIGH(x) ((long)((x) >> 64))

struct fields { unsigned long a : 40, b : 33; long c : 36; } f = {1ul << 39, 1ul << 32, -2};

static const i128 samples[] = {
    1, -1, 7, -10, JOIN(1, 0), JOIN(0, -1ul), JOIN(0x7fffffffffffffff, 5), JOIN(0x9234567890abcdef, 0xfedcba0987654321)};
static const int counts[] = {0, 1, 63, 64, 65, 127};

// Mixes the results of an operation on every pair of samples.
#define EACH_PAIR(Type, other, expression) ({ \
    unsigned long sum = 0; \
    for (int i = 0; i < 8; i++) \
      for (int j = 0; j < sizeof other / sizeof *other; j++) { \
        Type a = samples[i], b = other[j], r = (expression); \
        sum = (sum * 33 + (long)r) * 35 + HIGH(r); \
      } \
    sum % 1000003; \
  })

int main(void) {
  CASE(0, f.a << 1);
  CASE(1ul << 40, (unsigned long)f.a << 1);
  CASE(0, f.b * 2);
  CASE(1ul << 33, f.b * 2L);
  CASE((1ul << 39) + (1ul << 32), f.a + f.b);
  CASE(0xffffffff, ~f.b);
  CASE(1ul << 32, -f.b);
  CASE((1ul << 39) - 2, f.a + f.c);
  CASE((1L << 32) - 2, f.b + f.c);
  CASE(0, f.b > -1);

  CASE(32, struct { char c; i128 x; } s; sizeof s);
  CASE(-2, unsigned long a = -1; HIGH((u128)a * a));
  CASE(-1, int a = -5; i128 x = a; HIGH(x));
  CASE(0, unsigned a = -5; i128 x = a; HIGH(x));
  CASE(1, u128 x = JOIN(1, 0); x && (_Bool)x && !!x && (x ? 1 : 0));
  CASE(-1, u128 x = -1ul; long old = x++; old + (long)x + HIGH(x) - 1);
  CASE(3, i128 x = JOIN(1, 0); long n = 3; n %= x; n);
  CASE(8, i128 n = 3; 1 << n);
  CASE(3, int a[] = {1, 2, 3}; i128 i = 1; a[i + 1]);
  CASE(782321, EACH_PAIR(u128, samples, (a + b) ^ (a - b) * 3 ^ -a ^ (~b & a | 9)));
  CASE(54293, EACH_PAIR(i128, samples, a * b));
  CASE(104116, EACH_PAIR(i128, samples, a / b * 3 + a % b));
  CASE(554662, EACH_PAIR(u128, samples, a / b * 3 + a % b));
  CASE(973444, EACH_PAIR(i128, samples, (a < b) + 2 * (a <= b) + 4 * (a > b) + 8 * (a >= b) + 16 * (a == b) + 32 * (a != b)));
  CASE(428307, EACH_PAIR(u128, samples, (a < b) + 2 * (a <= b) + 4 * (a > b) + 8 * (a >= b)));
  CASE(194711, EACH_PAIR(u128, counts, (a << b) + (a >> b) * 3));
  CASE(207009, EACH_PAIR(i128, counts, (a >> b) + (a >> 3) + (a >> 100)));
  return 0;
}
