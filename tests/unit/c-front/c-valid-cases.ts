/** One-line C programs that draw no complaint. A differential test checks that GCC, with -Wall, agrees. */

const lines = (text) => text.trim().split('\n');
const TYPE_IS = '#define IS(e, T) _Generic((e), T: 1, default: 0)\n';

/** Each is `declarations => condition`, or a condition alone, that must hold at compile time. */
const facts = (text) =>
  lines(text).map((line) => {
    const [condition, declarations = ''] = line.split(' => ').reverse();
    return `${TYPE_IS}${declarations}\n_Static_assert(${condition}, "");`;
  });

const withHeader = (header, text) => facts(text).map((source) => `#include <${header}>\n${source}`);

export const VALID_C = {
  literals: facts(String.raw`
0x10 + 010 + 0b10 + 10 == 36
IS(2147483647, int) && IS(2147483648, long) && IS(0x80000000, unsigned) && IS(0xffffffffffffffff, unsigned long)
IS(1u, unsigned) && IS(1l, long) && IS(1LLU, unsigned long long) && IS(4294967296u, unsigned long)
'a' == 97 && '\n' == 10 && '\377' == 255 && '\x41' == 65 && '\e' == 27 && '\'' == 39 && IS('a', int)
L'中' == 0x4e2d && u'中' == 0x4e2d && U'\U0001F600' == 0x1f600 && IS(u'a', unsigned short) && IS(U'a', unsigned)
sizeof "abc" == 4 && sizeof("a" "bc") == 4 && sizeof "中" == 4 && sizeof u8"\u4e2d" == 4 && sizeof "\0\1234" == 4
sizeof L"ab" == 12 && sizeof u"😀" == 6 && sizeof U"😀" == 8 && sizeof("a" L"b") == 12
int 计数, a$b, \u4e2d; => sizeof 计数 + sizeof a$b + sizeof 中 == 12
int a<:2:> = <% 1, 2 %>; => sizeof a == 8`),

  arithmetic: facts(`
-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4 && 0x80000000 >> 31 == 1 && (1 << 31) < 0
(-1 < 0u) == 0 && -1L < 0u && (-1L < 0ul) == 0 && 0u - 1 == 4294967295
(char)200 == 200 && (signed char)200 == -56 && (short)65537 == 1 && (_Bool)256 == 1
(1 ? 2 : 1 / 0) == 2 && (0 && 1 / 0) == 0 && (1 || 1 / 0) == 1 && (0 ?: 5) == 5 && (3 ?: 5) == 3
char c; short s; => IS(c + c, int) && IS(+s, int) && IS(~c, int) && IS(c << 1L, int) && IS(c++, char) && IS((0, c), char)
unsigned u; long l; => IS(u + l, long) && IS(u + 1, unsigned) && IS(1ul + 1ll, unsigned long long) && IS(l < u, int)
struct { unsigned a : 31, b : 32; long c : 20; } s; => IS(s.a + 0, int) && IS(s.b + 0, unsigned) && IS(s.c + 0, int)
struct { unsigned a : 3; } s; => IS((s.a = 1) + 0, int) && IS(s.a++ + 0, int) && IS((unsigned)s.a + 0, unsigned)
int *p; const void *v; => IS(p - p, long) && IS(1 + p, int *) && IS(1 ? p : v, const void *) && IS(1 ? p : (void *)0, int *)
int a[3], f(void); => IS(a, int *) && __builtin_types_compatible_p(typeof(&a), int (*)[3]) && sizeof(0, a) == 8
(long)((int *)16 + 1) == 20 && sizeof(void) == 1 && IS(sizeof 1, unsigned long)`),

  declarators: facts(`
int *a[3], (*b)[3]; => sizeof a == 24 && sizeof b == 8 && sizeof *b == 12
void (*signal(int, void (*)(int)))(int); typedef void (*handler)(int); => IS(signal(0, 0), handler)
long unsigned int typedef const word; => sizeof(word) == 8
typedef int T; int f(int (T)); int f(int (*)(int)); => 1
typedef int T; struct s { T T; }; void f(void) { long T = 0; _Static_assert(sizeof T == 8, ""); (void)T; } => 1
extern int a[]; int a[4]; extern int a[]; => sizeof a == 16
int f(); int f(int); int g(int a[static 2], int b[const], int c[*]); => 1
typeof(int *) a, b; __typeof__(*a) c[2]; => sizeof b == 8 && sizeof c == 8
typedef int T; struct s { struct { int a; } T; }; => 1
typedef int T; typedef int T; static int x; extern int x; int *p = &x; => 1
_Alignas(64) char c; _Alignas(long) char d; => __alignof__(c) == 64 && __alignof__(d) == 8 && _Alignof(short) == 2
_Atomic int a; _Atomic(long) b; int *_Atomic c; => IS(a + 1, int) && sizeof b + sizeof c == 16
enum e { A, B = 5, C, D = C * 2, }; => D == 12 && sizeof(enum e) == 4 && IS(A, int) && (enum e)-1 > 0
enum big { X = 1L << 40 }; enum __attribute__((packed)) small { Y = -1 }; => sizeof X == 8 && sizeof(enum small) == 1`),

  layout: facts(`
struct s { char a; long b; short c; }; => sizeof(struct s) == 24 && __builtin_offsetof(struct s, c) == 16
union u { char a[5]; int b; }; struct empty {}; => sizeof(union u) == 8 && sizeof(struct empty) == 0
struct s { char a; union { int b; struct { char c, d; }; }; }; => __builtin_offsetof(struct s, d) == 5
struct s { short n; long data[]; }; => sizeof(struct s) == 8 && __builtin_offsetof(struct s, data[2]) == 24
struct s { int a : 20, b : 20; char c; }; struct t { char a; int : 0; char b; }; => sizeof(struct s) == 8 && sizeof(struct t) == 5
struct __attribute__((packed)) s { char a; int b; int c : 9; }; => sizeof(struct s) == 7 && _Alignof(struct s) == 1
struct s { char a; int b __attribute__((aligned(16))); } __attribute__((aligned(64))); => sizeof(struct s) == 64
_Pragma("pack(push, 2)") struct s { char a; long b; }; _Pragma("pack(pop)") struct t { char a; long b; }; => sizeof(struct s) == 10 && sizeof(struct t) == 16
typedef long loose __attribute__((aligned(1))); struct s { char a; loose b; }; => sizeof(struct s) == 9
struct s { int a, b[4]; }; enum { OLD = (long)&((struct s *)0)->b[2] }; => OLD == 12`),

  initialisers: facts(`
int a[] = { 1, 2, [9] = 3, 4 }, b[] = { [2 ... 5] = 1, 2 }; => sizeof a == 44 && sizeof b == 28
char a[] = "abc", b[] = { "abc" }, c[3] = "abc", d[][4] = { "a", "bc" }; => sizeof a + sizeof b + sizeof d == 16
struct p { int x, y; } a[] = { [1].y = 1, { 2, 3 } }; => sizeof a == 24
int x, a[4], *p = &a[1] + 1, *q = a, f(void), (*g)(void) = f; long l = (long)&x + 1; _Bool b = (_Bool)"s"; => 1
const int n = 4; int m = n * 2; char c = "abc"[1]; long d = &"abc"[2] - "abc" + 0 * sizeof(int); => 1
int *p = (int[]){ 1, 2 }; struct s { int a; } s = (struct s){ 1 }, *t = &(struct s){ 2 }; => sizeof (int[]){ 1, 2, 3 } == 12
struct s { int n; char text[]; } s = { 3, "abc" }; int scalar = { 1 }; struct { int a; } old = { a: 1 }; => sizeof s == 4`),

  builtins: facts(`
__builtin_clz(1) == 31 && __builtin_clzl(1) == 63 && __builtin_ctz(8) == 3 && __builtin_ffs(8) == 4 && __builtin_ffs(0) == 0
__builtin_popcountll(-1) == 64 && __builtin_parity(7) == 1 && __builtin_strlen("abc") == 3
__builtin_bswap16(0x1234) == 0x3412 && __builtin_bswap32(1) == 1 << 24 && __builtin_bswap64(1) == 1ul << 56
int x; => __builtin_constant_p(1 + 2) && !__builtin_constant_p(x) && IS(__builtin_expect(x, 0), long)
__builtin_types_compatible_p(const int, int) && !__builtin_types_compatible_p(char, unsigned char)
IS(__builtin_choose_expr(1, "", 0), char *) && __atomic_always_lock_free(8, 0)
short s; => IS(__sync_fetch_and_add(&s, 1), short) && IS(__atomic_load_n(&s, 0), short) && IS(__sync_bool_compare_and_swap(&s, 0, 1), _Bool)
__riscv_xlen == 64 && __SIZEOF_POINTER__ == 8 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && __STDC_HOSTED__ == 0`),

  headers: [
    ...withHeader(
      'stdint.h',
      'IS((uint64_t)0, unsigned long) && IS(UINT32_C(1), unsigned) && IS(INT64_MIN, long) && INT8_MIN == -128',
    ),
    ...withHeader('stdint.h', 'sizeof(int_fast8_t) == 4 && sizeof(uint_least16_t) == 2 && SIZE_MAX == UINTPTR_MAX'),
    ...withHeader('stddef.h', 'IS(NULL, void *) && IS((size_t)0, unsigned long) && _Alignof(max_align_t) == 16'),
    ...withHeader('stdbool.h', 'true && !false && sizeof(bool) == 1'),
    ...withHeader(
      'limits.h',
      'CHAR_MIN == 0 && CHAR_MAX == 255 && IS(INT_MIN, int) && IS(LLONG_MAX, long long) && UINT_MAX + 1 == 0',
    ),
    ...withHeader('stdalign.h', 'alignas(8) char c; => alignof(int) == 4'),
    ...withHeader('iso646.h', '1 and not 0'),
    ...withHeader('stdnoreturn.h', 'noreturn void halt(void); int f(void) { halt(); } => 1'),
    ...withHeader(
      'stdatomic.h',
      'atomic_int n; atomic_flag l = ATOMIC_FLAG_INIT; int f(int e) { while (atomic_flag_test_and_set(&l)); atomic_fetch_add(&n, 1); return atomic_compare_exchange_weak(&n, &e, 2); } => 1',
    ),
    ...withHeader(
      'stdarg.h',
      'long f(int n, ...) { va_list a, b; va_start(a, n); va_copy(b, a); long v = va_arg(b, long); va_end(a); va_end(b); return v; } => 1',
    ),
  ],

  functions: lines(String.raw`
int f(int x) { if (x) return 1; else return 2; }
int f(int x) { for (;;) if (x) return 1; }
int f(int x) { while (1) { switch (x) { case 1: break; default: return 0; } } }
int f(int x) { switch (x) { case 1 ... 5: return 1; default: return 0; } }
int f(int x) { do { return x; } while (0); }
int f(int x) { again: if (x--) goto again; return 0; }
void die(void) __attribute__((noreturn)); int f(int x) { if (x) return 1; die(); }
int f(int x) { if (x) return 1; __builtin_unreachable(); }
int main(void) {}
union u { int i; char *p; }; char *f(char *p) { return ((union u)p).p; }
int f(int x) { if ((x = 1)) return (x & 1) == 0; while ((x = x - 1) != 0); return !(x & 2); }
int f(int x) { switch (x) { case 0: x++; __attribute__((fallthrough)); default:; } return x; }
int f(int x) { return ({ __auto_type y = x; y * 2; }); }
int f(int x) { return ({ __label__ out; if (x) goto out; x++; out: x; }) + ({ __label__ out; goto out; out: 1; }); }
int f(int n, int a[n][n]) { int b[n], (*p)[n] = a; typedef char row[n]; b[0] = p[1][1]; return b[0] + sizeof b + sizeof(row); }
int f(a, b) char a; long *b; { return a + *b; }
struct s { int a[2]; } g(void); int f(struct s x) { struct s y = x; y = g(); return g().a[1] + (1 ? x : y).a[0]; }
long f(long x) { register long a0 asm("a0") = x; asm volatile("ecall" : "+r"(a0) : [n] "i"(1 + 2), "m"(x) : "memory"); return a0; }
int f(void) { int x; asm("li %0, 1" : "=r"(x)); asm goto("j %l0" :::: out); return x; out: return 0; }
extern int renamed asm("other"); asm(".globl x"); register long self asm("tp");
void real(void) {} void other(void) __attribute__((weak, alias("real"))); void maybe(void) __attribute__((weak)); void f(void) { if (maybe) maybe(); }
__attribute__((interrupt("supervisor"), aligned(4), section(".text.trap"))) void handler(void) {}
static inline int unused(void) { return 0; } inline int twice(int x) { return 2 * x; }
void f(volatile char *p) { *p; (void)p[1]; int spare __attribute__((unused)); }
void set(int *); int f(void) { int x, y; set(&x); y = x; return y; }
const char *f(void) { static const char name[] = "f"; return *name ? name : __func__; }
void f(void) { unsigned char a = -1, b = ~0x40; signed char c = 0xff; unsigned d = ~0u; (void)(a + b + c + d); }
void print(const char *, ...) __attribute__((format(printf, 1, 2))); void f(char c) { print("%d%% %lu %s %p %*c", c, 1ul, "", &c, 2, c); }
int f(int a, long b) { long r; return __builtin_add_overflow(a, b, &r) || __builtin_smull_overflow(a, b, &r); }
void f(void) { struct s { int a; }; { struct s; struct s *p = 0; struct s { long b; }; p->b = 1; } }
_Pragma("GCC diagnostic ignored \"-Wunused-variable\"") void f(void) { int spare; }
void f(void) { __extension__ long long x = __extension__ 1; (void)x; };`),
};
