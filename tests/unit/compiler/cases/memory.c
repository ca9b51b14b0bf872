// Pointers, structs, bit-fields, initialisers and static data.
typedef unsigned long u64;
struct point { int x, y; };
struct odd { char bytes[3]; };
struct large { long words[40]; char tail[3]; };
struct flags { unsigned ready : 1; int level : 4; unsigned : 0; unsigned count : 17; char after; _Bool on : 1; u64 wide : 40; };
struct __attribute__((packed)) tight { char first : 3; u64 wide : 63; int number; short *pointer; };
struct message { int length; char text[]; };
union word { unsigned whole; unsigned char bytes[4]; struct { unsigned short low, high; }; };

short shorts[5] = {1, -2, [4] = 5};
short *inside = &shorts[4];
const char *names[] = {"zero", "one\n\"\\\377" + 1};
struct flags preset = {.level = -3, .count = 70000, .after = 'x', .on = 1, .wide = 1ul << 39};
struct tight packed = {5, 1ul << 62, -9, shorts + 1};
struct message greeting = {2, "hi"};
struct point *literal = &(struct point){8, 9};
int sparse[100000] = {[99999] = 7, [3 ... 5] = 2, [4] = 3};
struct { void *p; long n; } overwritten = {.p = &inside, .n = 1, .p = 0};
char exact[3] = "abc";
int aligned __attribute__((aligned(4096)));
int sectioned __attribute__((section(".data.mine"))) = 6;
extern int another_name __attribute__((alias("sectioned")));
__attribute__((weak)) int fallback(void) { return 4; }

static struct point flip(struct point p) { return (struct point){p.y, p.x}; }
static struct odd reverse(struct odd o) { return (struct odd){{o.bytes[2], o.bytes[1], o.bytes[0]}}; }
static struct large change(struct large l) { l.words[39]++; l.tail[2]++; return l; }
static void dirty_stack(void) { volatile char junk[2000]; for (int i = 0; i < 2000; i++) junk[i] = 0x55; }
static long cleared(void) { struct large l = {.words[7] = 1}; char text[300] = "a"; return l.words[6] + l.words[7] + l.words[39] + l.tail[2] + text[2] + text[299]; }

static int outlives_goto(void) {
  long *p = 0;
again:
  { volatile long scratch[2] = {0, 0}; if (p) return *p + scratch[1]; }
  long kept = 8;
  p = &kept;
  goto again;
}
static int lives_through_body(void) {
  for (struct point *p; (p = &(struct point){4, 5});) { volatile long scratch[2] = {0, 0}; return p->y + scratch[1]; }
}

int main(void) {
  CASE(8, outlives_goto());
  CASE(5, lives_through_body());
  CASE(3, int a[4] = {1, 2, 3, 4}, *p = a; p++; *++p);
  CASE(-3, long a[4]; &a[0] - &a[3]);
  CASE(2, struct odd a[3]; &a[2] - a);
  CASE(5, int a[2][3] = {{1, 2, 3}, {4, 5, 6}}; unsigned i = 1; a[i][i]);
  CASE(2, int a[] = {1, 2, 3}, *p = a + 2, i = -1; p[i]);
  CASE(13, long a[] = {1, 2, 3}; int i = 1; a[i - 1] * 10 + a[i + 1]);
  CASE('a', unsigned i = -1; "abc"[i + 1]);
  CASE(9, int n = 1, *p = &n; *p = 9; n);
  CASE('c', char from[] = "abc", to[4], *s = from, *d = to; while ((*d++ = *s++)); d[-2]);
  CASE(21, struct point p = {1, 2}; p = flip(p); p.x * 10 + p.y);
  CASE(21, struct point p = {1, 2}; p = (struct point){p.y, p.x}; p.x * 10 + p.y);
  CASE(1, flip(flip((struct point){1, 2})).x);
  CASE(4, struct point a = {1, 2}, b = {3, 4}; int n = 0; (n ? a : b).y);
  CASE(6, struct point a, b, c = {5, 6}; a = b = c; a.y);
  CASE(3, reverse((struct odd){{1, 2, 3}}).bytes[0]);
  CASE(212, struct large a = {.words[39] = 1}, b = change(a); b.words[39] * 100 + a.words[39] * 10 + change(b).tail[2]);
  CASE(1, dirty_stack(); cleared());
  CASE(0x1234, union word w = {0x12345678}; w.high);
  CASE(0x123456ff, union word w = {0x12345678}; w.bytes[0] = -1; w.whole);
  CASE(-8, struct flags f = {0}; f.level = 8);
  CASE(-8, struct flags f = {1, 7}; f.level++; f.level);
  CASE(1, struct flags f = {1, 7}; f.level = 0; f.ready);
  CASE(0, struct flags f = {1}; ++f.ready);
  CASE('y', struct flags f = {.after = 'y'}; f.count = -1; f.after);
  CASE(0x1ffff, struct flags f = {0}; f.count -= 1);
  CASE(1, struct flags f = {0}; f.on = 2; f.on);
  CASE(0xffffffffff, volatile struct flags f = {0}; f.wide = -1; (u64)f.wide);
  CASE(70000 - 3 + 'x' + 1, preset.count + preset.level + preset.after + preset.on);
  CASE(1ul << 39, (u64)preset.wide);
  CASE(1ul << 62, (u64)packed.wide);
  CASE(-6, packed.first + packed.number + *packed.pointer);
  CASE(-4, struct tight t = packed; t.wide = -1; t.first + t.number);
  CASE(-1ul >> 1, struct tight t = {0}; t.wide = -1; (u64)t.wide);
  CASE(3, *inside + shorts[1] + shorts[2]);
  CASE(255 + '"', names[1][5] + names[1][3]);
  CASE('i', greeting.text[1] + greeting.text[2]);
  CASE(9, literal->y);
  CASE(14, sparse[99999] + sparse[2] + sparse[3] + sparse[4] + sparse[5]);
  CASE(0, overwritten.p);
  CASE('c', exact[2]);
  CASE(1, char two[2] = "ab", guard = 1; guard + two[1] - 'b');
  CASE(0, volatile long address = (long)&aligned; address % 4096);
  CASE(10, another_name + fallback());
  CASE(0x60, *(volatile unsigned char *)0x10000005);
}
