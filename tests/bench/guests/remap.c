// Changes one page table entry and fences, over and over, under a working set of 100 pages.
typedef unsigned long u64;

void finish(u64 value);
extern u64 leaves[];

enum { PAGES = 100, WORDS = 512, FRAME_BIT = 1 << 10 };

static u64 pages[PAGES + 2][WORDS] __attribute__((aligned(8192)));

void main(void) {
  volatile u64 *entry = &leaves[((u64)pages - 0x80000000) >> 12];
  u64 sum = 0;
  for (int turn = 0; turn < ROUNDS * 10000; turn++) {
    *entry ^= FRAME_BIT;
    asm volatile("sfence.vma %0" : : "r"(pages) : "memory");
    sum += pages[0][0]++;
    for (int page = 2; page < PAGES + 2; page++) sum += pages[page][page]++;
  }
  finish(sum);
}
