// Some 9,000 instructions without a branch, over several pages, with a 64-bit division in every few.
typedef unsigned long u64;

void finish(u64 value);

#define STEP(n) \
  a = a * 6364136223846793005 + (n); \
  b += a / (c >> 20 | 3); \
  c ^= (long)b % (long)(a >> 33 | 5) + (a << 7);
#define STEP4(n) STEP(4 * (n)) STEP(4 * (n) + 1) STEP(4 * (n) + 2) STEP(4 * (n) + 3)
#define STEP16(n) STEP4(4 * (n)) STEP4(4 * (n) + 1) STEP4(4 * (n) + 2) STEP4(4 * (n) + 3)
#define STEP64(n) STEP16(4 * (n)) STEP16(4 * (n) + 1) STEP16(4 * (n) + 2) STEP16(4 * (n) + 3)
#define STEP256(n) STEP64(4 * (n)) STEP64(4 * (n) + 1) STEP64(4 * (n) + 2) STEP64(4 * (n) + 3)

void main(void) {
  u64 a = 1, b = 2, c = 3;
  for (int turn = 0; turn < ROUNDS * 1000; turn++) {
    STEP256(0) STEP256(1) STEP256(2)
  }
  finish(a ^ b ^ c);
}
