// Each shape crosses the boundary as a named argument in every position, as a variadic one, and as a result.
#include <stdarg.h>

typedef struct { char a; } one_byte;
typedef struct { char a[3]; } three_bytes;
typedef struct { unsigned a; } one_int;
typedef struct { short a[3]; } six_bytes;
typedef struct { int a, b; } two_ints;
typedef struct { char a[9]; } nine_bytes;
typedef struct { int a[3]; } three_ints;
typedef struct { long a, b; } two_longs;
typedef struct __attribute__((aligned(16))) { long a, b; } aligned_pair;
typedef struct __attribute__((packed)) { char a; long b; } packed_pair;
typedef union { char a[13]; } odd_union;
typedef struct { char a[17]; } just_too_big;
typedef struct { long a[30]; } large;
typedef struct {} empty;
typedef __int128 i128; // not a struct, but passed like one

#define EACH_STRUCT(m) \
  m(one_byte) m(three_bytes) m(one_int) m(six_bytes) m(two_ints) m(nine_bytes) m(three_ints) m(two_longs) \
  m(aligned_pair) m(packed_pair) m(odd_union) m(just_too_big) m(large) m(empty) m(i128)

typedef signed char i8;
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned long u64;
#define EACH_SCALAR(m) m(_Bool) m(i8) m(u8) m(short) m(u16) m(int) m(unsigned) m(long) m(u64)

#define SIX long r1, long r2, long r3, long r4, long r5, long r6
#define DECLARE_STRUCT(T) \
  T first_##T(T a, int n, T b); \
  T straddling_##T(SIX, long r7, T a, int n, T b); \
  T variadic_##T(int skip, ...);
#define DECLARE_SCALAR(T) \
  T narrow_##T(long n); \
  int equal_##T(T a, long n, SIX, T on_stack);
EACH_STRUCT(DECLARE_STRUCT)
EACH_SCALAR(DECLARE_SCALAR)

struct layout { char a; int b : 5; long c : 40; short : 0; unsigned d : 9; char e; _Alignas(16) short f; };
void fill_layout(struct layout *out);
long busy(long n);
void report(long);
