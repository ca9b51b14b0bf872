const words = (text: string): Set<string> => new Set(text.split(' '));

export const STORAGE_CLASSES = words('typedef extern static auto register');
export const QUALIFIERS = words('const volatile restrict _Atomic');
export const BASIC_TYPES = words('void _Bool char short int long signed unsigned __int128 __int128_t __uint128_t');
export const FLOATING_TYPES = words(
  'float double _Complex _Imaginary _Float16 _Float32 _Float64 _Float128 _Decimal32 _Decimal64 _Decimal128',
);

/** The keywords that name a type or begin to. */
export const TYPE_KEYWORDS = new Set([
  ...BASIC_TYPES,
  ...FLOATING_TYPES,
  ...words('struct union enum typeof __auto_type __builtin_va_list'),
]);

/** The keywords that a declaration can start with. */
export const SPECIFIER_KEYWORDS = new Set([
  ...TYPE_KEYWORDS,
  ...STORAGE_CLASSES,
  ...QUALIFIERS,
  ...words('inline _Noreturn _Alignas _Thread_local __attribute__'),
]);

export const STATEMENT_KEYWORDS = words('if else while do for switch case default break continue return goto asm');

const CANONICAL = [
  ...SPECIFIER_KEYWORDS,
  ...STATEMENT_KEYWORDS,
  ...words('sizeof _Alignof _Generic _Static_assert __extension__ __label__'),
];

/** Every spelling of a keyword, with the one that the parser looks for. */
export const KEYWORDS: ReadonlyMap<string, string> = new Map([
  ...CANONICAL.map((keyword) => [keyword, keyword] as const),
  ...[...words('asm const inline restrict signed typeof volatile')].flatMap((keyword) => [
    [`__${keyword}`, keyword] as const,
    [`__${keyword}__`, keyword] as const,
  ]),
  ['__attribute', '__attribute__'],
  ['__alignof', '_Alignof'],
  ['__alignof__', '_Alignof'],
  ['__complex__', '_Complex'],
  ['__int128__', '__int128'],
  ['__thread', '_Thread_local'],
]);
