/** One-line C programs with one fault each. `@` marks where it must be reported. */

const cases = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => {
      const [, code, marked] = /^(\S+) +(.*)$/.exec(line) ?? [];
      return {
        code: code.includes('.') ? code : `c.${code}`,
        source: marked.replace('@', ''),
        column: marked.indexOf('@') + 1,
      };
    });

/** GCC rejects these too. */
export const ERRORS = cases(String.raw`
missing-semicolon     int f(void) { return 1@ }
missing-semicolon     struct s { int a; }@
expected-token        int f(int x) { return (x + 1@; }
respell               int f(int x) { return x @=> 1; }
respell               int f(int x) { return x @!== 1; }
respell               int f(int x) { return x @> = 1; }
respell               int f(int x) { return x @or !x; }
respell               void f(int x) { if (x) { f(1); } @elif (!x) { f(2); } }
else-condition        void f(int x) { if (x) { f(1); } @else (!x) { f(2); } }
extra-parenthesis     void f(int x) { if ((x))@) f(1); }
for-commas            void f(int x) { for (x = 0, x < 8@, x++) f(x); }
half-comparison       int f(int x) { return x > 0 && @< 9; }
typed-argument        void f(int x) { f(@int x); }
brackets-after-name   int@[] a;
semicolon-before-body void f(int x)@; { f(x); }
statement-outside     int x; @x++;
bare-directive        @define SIZE 8
undeclared-member     struct { int w; } cons; int f(void) { return @w; }
called-array          char a[8]; int f(void) { return @a(1); }
assign-result         void f(int x) { if (x - 1 @= 2) f(x); }
needs-address         struct s { int a; } s; void f(struct s *p) { f(@s); }
no-label              void *f(void) { return &&@nowhere; }
outside-function      void *p = @&&here;
bad-attribute         int g; void f(void) { int x __attribute__((cleanup(@g))); }
argument-count        void g(void); void f(void) { int x __attribute__((cleanup(@g))); }
bare-condition        int f(int x) { if @x) return 1; return 0; }
expected-token        int g(int, int); int f(int x) { return g(x @x); }
expected-expression   int f(int x) { return x + @; }
expected-name         int @3;
expected-type         struct s { @3 a; };
expected-string       void f(void) { asm(@nop); }
expected-declaration  int f(void) { return 0; } @}
unexpected-end        int a =@
unclosed-brace        int f(void) @{ return 0;
unfinished-quote      char *s = @"abc;
stray                 int a = 1 @\ + 2;
keyword-as-name       int @default;
type-as-value         typedef int T; int a = 1 + @T;
else-without-if       void f(int x) { if (x) x++; x++; @else x--; }
declaration-as-body   void f(int x) { if (x) @int y; }
undeclared            int f(void) { return @zzz + zzz; }
undeclared-suggest    int count; int f(void) { return @cuont; }
undeclared-suggest    void f(int x) { @whlie (x) { x--; } }
undeclared-header     @uint32_t a; uint32_t f(void) { return a; }
unknown-type          @thing *p; int f(void) { return p->x; }
unknown-type          void f(@thing t) { t.x = 1; }
unknown-type-suggest  struct buf { int a; }; void f(void) { @buf *b; b->a = 1; }
unknown-type-suggest  int f(int x) { @retrun x; }
unknown-type-suggest  @unsinged int x;
bad-specifiers        @short long x;
two-types             int @struct s x;
bad-storage           static @extern int x;
redeclared            void f(int x) { int @x = 1; (void)x; }
redeclared            enum { A, @A };
redefined             void f(void) {} void @f(void) {}
redefined             int x = 1; int @x = 2;
redefined             struct s { int a; }; struct @s { int a; };
conflicting-types     int f(int); long @f(int);
conflicting-types     int f; int @f(void);
conflicting-linkage   int x; static int @x;
parameter-count       int f(int); int @f() { return 0; }
not-a-parameter       int f(a) int a, @b; { return a; }
wrong-tag             struct s; union @s *p;
incomplete-record     struct s @x;
incomplete-record     struct s *p; int g(void) { return p->@a; }
incomplete-record     struct s { struct s @self; };
incomplete            void f(void) { int @a[]; }
void-object           void @x;
void-parameter        void f(int a, void @b) {}
bad-element           int a@[2][];
bad-result            int f@(void)[2];
negative-length       int a[@-1];
variable-length       int n; int @a[n];
function-member       struct s { int @f(void); };
duplicate-member      struct s { int a; @struct { int a; }; };
flexible-array        struct s { int @a[]; int b; };
flexible-initializer  struct s { int n, a[]; }; void f(void) { struct s s = { 1, { 2 } @}; }
bit-field-type        struct s { int *p : @3; };
bit-field-width       struct s { char c : @9; };
bad-alignment         int x __attribute__((@aligned(3)));
alias-undefined       void @f(void) __attribute__((alias("g")));
auto-type             void f(void) { __auto_type @x; }
static-assert         @_Static_assert(sizeof(int) == 8, "wide");
cannot-initialize     void f(int n) { int @a[n] = { 0 }; }
array-initializer     int a[2] = @1;
designator            int a[2] = { @.x = 1 };
designator-range      int a[2] = { [@2] = 1 };
not-constant          void f(int x) { switch (x) { case @x:; } }
initializer-not-constant  int x; int y = @x;
initializer-not-constant  void f(int x) { static int *p = @&x; }
bad-operand           int *p; int f(void) { return @-p; }
bad-operands          int *p; int f(void) { return p @* 2; }
bad-operands          int *p; char *q; long f(void) { return p @- q; }
not-scalar            struct { int a; } s; void f(void) { if (@s) {} }
not-integer           int a[2], *p; int f(void) { return a[@p]; }
not-pointer           int f(int x) { return *@x; }
not-array             int f(int x) { return x@[0]; }
not-function          int f(int x) { return @x(); }
not-record            int f(int x) { return x.@a; }
use-arrow             struct { int a; } *p; int f(void) { return p@.a; }
use-dot               struct { int a; } s; int f(void) { return s@->a; }
no-member             struct { int a; } s; int f(void) { return s.@zzz; }
no-member-suggest     struct { int locked; } s = { .@lockd = 1 };
void-value            void g(void); int f(void) { return @g(); }
not-assignable        void f(int x) { -x @= 2; }
not-assignable        void f(int x) { ((int)x)@++; }
assign-array          int a[2], b[2]; void f(void) { a @= b; }
assign-const          void f(const char *s) { *s @= 0; }
assign-const          struct { const int a; } s, t; void f(void) { s @= t; }
no-address            int *p = @&1;
bit-field-address     struct { int a : 1; } s; void *p = @&s.a;
register-address      void f(void) { register int x; @&x; }
incompatible          struct { int a; } s; int f(void) { return @s; }
bad-cast              struct s { int a; }; void f(void) { @(struct s)1; }
argument-count        void g(int); void f(void) { @g(1, 2); }
argument-count-variadic  void g(int, ...); void f(void) { @g(); }
mixed-strings         void *p = L"a" @u"b";
generic-no-match      int x = @_Generic(1, long: 1);
generic-duplicate     int x = _Generic(1, int: 1, @signed: 2);
outside-function      int x = (@{ 1; });
va-start              void f(int n) { __builtin_va_list a; @__builtin_va_start(a, n); }
not-va-list           int f(int n) { return __builtin_va_arg(@n, int); }
atomic-pointer        struct { int a; } s; void f(void) { __sync_lock_release(@&s); }
break-outside         void f(void) { @break; }
continue-outside      void f(int x) { switch (x) { default: @continue; } }
case-outside          void f(void) { @case 1:; }
duplicate-case        void f(int x) { switch (x) { case 1 ... 3: @case 2:; } }
duplicate-default     void f(int x) { switch (x) { default: @default:; } }
no-label              void f(void) { goto @out; }
no-label-suggest      void f(void) { goto @dnoe; done:; }
jump-into-scope       void f(int n) { goto @in; int a[n]; in: a[0] = 1; }
literal.bad-number    int x = @12abc;
literal.bad-octal     int x = @089;
literal.bad-escape    char *s = @"\x";
literal.empty-character  char c = @'';
literal.range-spacing    int a[9] = { [@1...3] = 1 };
pp.mistyped           int x = 1@；
pp.unfinished-comment int x; @/* no end`);

/** GCC takes these, and this compiler says plainly that it does not. */
export const REFUSALS = cases(`
floating-point         @float x; int f(void) { return x; }
floating-point         long @double f(void);
literal.floating-point int x = 2 * @1.5;
int128                 struct s { __int128 a : @70; };
int128                 void f(__int128 x) { switch (@x) {} }
int128                 int f(__int128 x, long *p) { return __builtin_add_overflow(@x, 1, p); }
atomic-type            @_Atomic __int128 x;
unsupported            void f(void *p) { @__builtin_longjmp(p, 1); }
unsupported            @_Thread_local int x;
unsupported-attribute  __attribute__((@constructor)) void f(void) {}
bad-attribute          __attribute__((@interrupt("user"))) void f(void) {}
bracket-attribute      void f(int x) { switch (x) { case 0: @[[fallthrough]]; default:; } }
unsupported            @_Pragma("scalar_storage_order big-endian") int x;
nested-function        int f(void) { int @g(void) { return 1; } return g(); }
variable-member        void f(int n) { struct { int @a[n]; } s; }
atomic-type            struct s { int a; }; @_Atomic struct s x;
literal.too-large      long x = @18446744073709551616;`);

export const WARNINGS = cases(String.raw`
implicit-function          void f(void) { @zzz(1); zzz(2); }
implicit-function-suggest  void wakeup(void); void f(void) { @wakup(); }
implicit-library           int f(void) { return @toupper(1); }
missing-ampersand          long n; void f(void *p) { f(@n); }
string-as-character        int f(int c) { return c @== "a"; }
string-as-character        char f(void) { return @"a"; }
literal.wrong-slash        int c = @'/n';
constant-or                int f(int c) { return c == 'a' @|| 'b'; }
constant-and               int f(int status) { return status @&& 32; }
reversed-operator          int f(int x) { return x @=+ 1; }
declared-not-called        void g(void); void f(void) { void @g(); }
empty-loop                 void f(int x) { while (x)@; { f(x); } }
array-bounds               char a[8]; int f(void) { return a[@8]; }
array-bounds               char a[8]; char *f(void) { return &a[@9]; }
misplaced-cleanup          void g(int *); int x __attribute__((cleanup(@g)));
implicit-int               @main() { return 0; }
declares-nothing           @int;
tag-in-parameters          void f(struct @s *p);
assignment-as-condition    void f(int x) { if (x @= 1) f(x); }
assignment-as-condition    void f(int x) { while (x @= 0) f(x); }
precedence                 int f(int x) { return x @& 32 == 0; }
precedence                 int f(int x) { return !x @& 32; }
precedence                 int f(int x) { return 1 @<< x + 1; }
chained-comparison         int f(int x) { return 0 < x @< 9; }
always-true                int ready(void); int f(void) { if (@ready) return 1; return 0; }
string-comparison          int f(char *s) { return s @== "ls"; }
no-effect                  void f(int x) { x @+ 1; }
unused-comparison          void f(int x) { x @== 1; }
uncalled-function          void f(void) { @f; }
unused-variable            void f(void) { int @x = 1; }
unused-function            static void @f(void) {}
uninitialized              int f(int n) { int sum; while (n) @sum += n--; return sum; }
maybe-uninitialized        int f(int a) { int x; if (a) x = 1; return @x; }
maybe-uninitialized        int f(void) { int x; int y = @x; x = 1; return x + y; }
maybe-uninitialized        int f(int *a, int n) { int last; for (int i = 0; i < n; i++) last = a[i]; return @last; }
maybe-uninitialized        int f(int s) { int c; if (s & 1) c = 1; else if (s & 2) c = 2; return @c; }
maybe-uninitialized        int f(int a) { int x; switch (a) { case 0: x = 1; break; case 1: x = 2; } return @x; }
maybe-uninitialized        int f(int a) { if (a) goto out; int x; x = 1; out: return @x; }
maybe-uninitialized        int f(int a) { int x; if (a > 1) x = 1; return a > 0 ? @x : 0; }
maybe-uninitialized        int f(int a, int b) { int x; if (a) x = 1; a = b; return a && @x; }
maybe-uninitialized        int f(void) { struct { int a, b; } s; s.a = 1; return s.@b; }
maybe-uninitialized        void g(int *); void f(void) { int x; if (@x) g(&x); }
maybe-uninitialized        void g(int); void f(int n) { int c; while (n-- && @c != 10) g(c = n); }
device-read                int f(void) { return @*(char *)0x10000005; }
device-write               void f(int r) { ((char *)0x10000000)@[r] = 1; }
device-read                void f(int hart) { @*(int *)(0xc002080L + hart * 0x100) |= 2; }
device-write               void f(void) { int *off = (int *)0x100000; @*off = 0x5555; }
device-read                static long *const now = (long *)0x200bff8; long f(void) { return @*now; }
device-read                struct r { int magic; }; int f(void) { struct r *r = (void *)0x10001000; return r@->magic; }
device-write               static void put(long at, int v) { @*(char *)at = v; } void f(void) { put(0x10000000, 1); }
device-read                static char *reg(int r) { return (char *)0x10000000 + r; } int f(void) { return @*reg(5); }
device-read                volatile char *uart = (void *)0x10000000; int f(void) { return @*(char *)uart; }
endless-wait               int ready; void f(void) { while (!@ready); }
endless-wait               unsigned ticks; void f(unsigned n) { unsigned t = ticks; while (@ticks - t < n); }
endless-wait               struct { int busy, spins; } disk; void f(void) { while (disk.@busy) disk.spins++; }
endless-wait               struct l { int locked; }; void f(struct l *l) { while (l->@locked) {} l->locked = 1; }
endless-wait               int ready; void f(void) { for (;;) if (@ready) break; }
endless-wait               int ready; void f(void) { again: if (!@ready) goto again; }
endless-wait               int ready; void f(void) { int r; do r = @ready; while (!r); }
endless-wait               int ready; void f(void) { while (!@ready) asm volatile("nop" ::); }
endless-wait               int w, r; static int full(void) { return @w - r == 32; } void f(void) { while (full()); }
endless-wait               int ready; void f(void) { while (!@ready) *(volatile char *)0x10000000 = '.'; }
endless-loop               void f(volatile char *p) { int s = *p; while (!(@s & 32)); }
empty-body                 void f(int x) { if (x)@; }
missing-return             int f(int x) { if (x) return 1; @}
missing-return             int f(int x) { for (;;) if (x) break; @}
missing-return             int f(int x) { switch (x) { case 1: return 1; } @}
missing-return             int f(int x) { if (x) goto out; return 1; out:; @}
return-without-value       int f(void) { @return; }
return-with-value          void f(void) { return @1; }
return-local-address       char *f(void) { char a[2]; return @a; }
integer-to-pointer         char *uart = @0x10000000;
pointer-to-integer         void put(int); void f(void) { put(@"ab"); }
pointer-and-integer        int f(char *s) { return s @== 'a'; }
incompatible-pointer       int x; long *p = @&x;
distinct-pointers          int f(int *p, char *q) { return p @== q; }
discards-qualifier         char *f(volatile char *p) { return @p; }
pointer-truncated          int f(char *p) { return @(int)p; }
value-changed              char c = @300;
value-changed              long size = 4 * 1024 * 1024 @* 1024;
division-by-zero           int f(int x) { return x @% 0; }
shift-count                long bit = 1 @<< 40;
sizeof-parameter           long f(int a[4]) { return sizeof @a; }
excess-initializer         int a[2] = { 1, 2, @3, 4 };
excess-initializer         char s[2] = @"abc";
unknown-attribute          int x __attribute__((@zzz(1)));
unknown-attribute-suggest  int x __attribute__((@alinged(8)));
misplaced-packed           typedef struct { int a; } @T __attribute__((packed));
misplaced-packed           @__attribute__((packed)) struct s { int a; };
bad-pack                   @_Pragma("pack(3)") int x;
format-type                void p(char *, ...) __attribute__((format(printf, 1, 2))); void f(long x) { p("%d", @x); }
format-count               void p(char *, ...) __attribute__((format(printf, 1, 2))); void f(void) { p(@"%d"); }
literal.multi-character    int c = @'ab';
literal.unknown-escape     char *s = @"\d";
literal.escape-range       char *s = @"\x100";`);
