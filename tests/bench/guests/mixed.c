// Integer work of many kinds: tight loops, calls, indirect jumps, division, and memory both near and far.
typedef unsigned long u64;
typedef unsigned int u32;
typedef unsigned char u8;

void finish(u64 value);

static u64 seed = 88172645463325252;

static u64 next_random(void) {
  seed ^= seed << 13;
  seed ^= seed >> 7;
  return seed ^= seed << 17;
}

static u8 composite[1 << 21];

static u64 sieve(void) {
  u64 primes = 0;
  for (u32 i = 0; i < sizeof composite; i++) composite[i] = 0;
  for (u32 i = 2; i < sizeof composite; i++) {
    if (composite[i]) continue;
    primes++;
    for (u32 j = 2 * i; j < sizeof composite; j += i) composite[j] = 1;
  }
  return primes;
}

static u64 checksum(void) {
  u32 crc = -1;
  for (u32 i = 0; i < 1 << 19; i++) {
    crc ^= composite[i] + i;
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
  }
  return crc;
}

static int numbers[100000];

static int ascending(int a, int b) { return a < b; }
static int (*volatile order)(int, int) = ascending;

static void quicksort(int *first, int *last, int (*before)(int, int)) {
  if (first >= last) return;
  int pivot = first[(last - first) / 2], *left = first, *right = last;
  while (left <= right) {
    while (before(*left, pivot)) left++;
    while (before(pivot, *right)) right--;
    if (left > right) break;
    int held = *left;
    *left++ = *right;
    *right-- = held;
  }
  quicksort(first, right, before);
  quicksort(left, last, before);
}

static u64 sort(void) {
  int count = sizeof numbers / sizeof *numbers;
  for (int i = 0; i < count; i++) numbers[i] = next_random() % 1000003;
  quicksort(numbers, numbers + count - 1, order);
  return numbers[count / 2];
}

static u64 table[1 << 20];

static u64 hash_table(void) {
  u64 probes = 0, slots = sizeof table / sizeof *table;
  for (u64 i = 0; i < slots; i++) table[i] = 0;
  for (int i = 0; i < 500000; i++) {
    u64 key = next_random() | 1, slot = key * 0x9e3779b97f4a7c15 >> 44;
    for (; table[slot] != 0; slot = (slot + 1) % slots) probes++;
    table[slot] = key;
  }
  return probes;
}

enum { SIDE = 140 };
static long left[SIDE][SIDE], right[SIDE][SIDE], product[SIDE][SIDE];

static u64 matrices(void) {
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++) left[i][j] = right[j][i] = next_random() & 255;
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++) {
      long sum = 0;
      for (int k = 0; k < SIDE; k++) sum += left[i][k] * right[k][j];
      product[i][j] = sum;
    }
  return product[17][42];
}

__attribute__((noinline)) static u64 paths(int across, int down) {
  if (across == 0 || down == 0) return 1;
  return paths(across - 1, down) + paths(across, down - 1);
}

static u64 bytecode(void) {
  u8 program[64];
  u64 a = 1, b = 2;
  for (int i = 0; i < 64; i++) program[i] = next_random() & 7;
  for (int i = 0; i < 1500000; i++) {
    switch (program[i & 63]) {
    case 0: a += b; break;
    case 1: b ^= a >> 3; break;
    case 2: a = a * 31 + i; break;
    case 3: b += a % (i | 1); break;
    case 4: a -= b << 2; break;
    case 5: b = a & 1 ? b + 7 : b * 3; break;
    case 6: a ^= program[b & 63]; break;
    default: b = ~b;
    }
  }
  return a ^ b;
}

void main(void) {
  u64 total = 0;
  for (int round = 0; round < ROUNDS; round++)
    total = total * 3 + sieve() + checksum() + sort() + hash_table() + matrices() + paths(11, 11) + bytecode();
  finish(total);
}
