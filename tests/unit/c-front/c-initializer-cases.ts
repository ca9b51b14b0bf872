/** Definitions of a variable `x`, with its bytes in hexadecimal. A differential test checks that GCC agrees. */
export const INITIALIZERS = `
short x = -2;                                                                     feff
_Bool x = 256;                                                                    01
char x[4] = "a";                                                                  61000000
char x[2] = "ab";                                                                 6162
unsigned short x[] = u"a😀";                                                      61003dd800de0000
char x[2][3] = { "ab", { 'c' } };                                                 616200630000
char x[2][2] = { 1, 2, 3 };                                                       01020300
char x[] = { [3] = 1, 2, [0] = 3, 4 };                                            0304000102
char x[6] = { [1 ... 3] = 7, 8, [2] = 9 };                                        000709070800
char x[2][2] = { [0 ... 1] = { 1, 2 }, [1][0] = 3 };                              01020302
char x[2][2] = { [1][1] = 5, [0 ... 1][0] = 1 };                                  01000105
char x[2][2] = { [0] = { 1, 2 }, [0] = { 3 } };                                   03000000
char x[2][2] = { [0] = { 1, 2 }, [0] = 3 };                                       03020000
char x[2][4] = { "abc", [0][1] = 'x' };                                           6178630000000000
struct { char a; short b; } x = { .b = 2, .a = 1 };                               01000200
struct { char a[2], b; } x[] = { 1, 2, 3, 4 };                                    010203040000
struct { char a[2], b; } x = { .a[1] = 1, 2 };                                    000102
struct { char s[3], t[2]; } x = { "ab", "c" };                                    6162006300
struct { char a; struct { char b, c; }; char d; } x = { .c = 1, 2 };              00000102
struct { union { char a; short b; } u; char c; } x = { 1, 2 };                    01000200
union { char a; int b; } x = { .b = -1, .a = 1 };                                 01000000
union { struct { char a, b; } s; int i; } x = { .s.a = 1, .s.b = 2 };             01020000
struct { int a : 3, : 2, b : 6; unsigned c : 1; } x = { -1, 5, 1 };               a7080000
struct __attribute__((packed)) { char a : 7; int b : 12; } x = { 1, -1 };         81ff07
struct { char n, data[]; } x = { 2, { 7, 8 } };                                   020708
struct p { char a, b; } x[] = { (struct p){ 1, 2 }, { .b = 3 } };                 01020003
struct p { char a, b; } x[] = { (struct p){ 1, 2 }, [0].b = 3 };                  0103
const char n = 3; char x[] = { n + 1, "abc"[2], sizeof(int), 1 ? 2 : 3 };         04630402`
  .trim()
  .split('\n')
  .map((line) => line.split(/ {2,}/));
