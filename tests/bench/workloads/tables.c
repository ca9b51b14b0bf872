// Structs, lists, bit-fields and page-table walks, as in a kernel.
void report(long);

struct task { int id; unsigned state : 2, priority : 5; long ticks; struct task *next; char name[16]; };
struct span { unsigned long start, end; };
static struct task tasks[64];
static unsigned long pool[64][512];
static int pool_used = 1;

struct task *most_urgent(void) {
  struct task *best = 0;
  for (struct task *t = tasks; t < &tasks[64]; t++)
    if (t->state == 1 && (!best || t->ticks * t->priority < best->ticks * best->priority)) best = t;
  return best;
}

unsigned long *entry_for(unsigned long address) {
  unsigned long *table = pool[0];
  for (int level = 2; level > 0; level--) {
    unsigned long *entry = &table[address >> (12 + 9 * level) & 511];
    if (!(*entry & 1)) *entry = pool_used++ << 10 | 1;
    table = pool[*entry >> 10];
  }
  return &table[address >> 12 & 511];
}

struct span rounded(struct span s) { return (struct span){s.start & ~4095ul, (s.end + 4095) & ~4095ul}; }

int main(void) {
  struct task *ran = 0;
  for (int i = 0; i < 64; i++) tasks[i] = (struct task){.id = i, .state = i % 3, .priority = i % 31 + 1, .name = "task"};
  for (int round = 0; round < 300; round++) {
    struct task *t = most_urgent();
    if (t->ticks++ == 0) t->next = ran, ran = t;
    struct span s = rounded((struct span){round * 100000ul, round * 100000ul + 70000});
    for (unsigned long page = s.start; page < s.end; page += 4096) *entry_for(page) = page >> 2 | t->id;
  }
  long sum = 0;
  for (struct task *t = ran; t; t = t->next) sum = sum * 3 + t->ticks;
  report(sum + *entry_for(100000));
  return 0;
}
