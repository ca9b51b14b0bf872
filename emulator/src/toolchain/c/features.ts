/** The GNU attributes and built-in functions that the compiler knows, for the parser and for `__has_attribute` and `__has_builtin`. */

const words = (text: string): string[] => text.trim().split(/\s+/);

const HONOURED_ATTRIBUTES = words(`
  aligned alias always_inline cleanup format gnu_inline interrupt naked noinline noreturn packed section unused used weak`);

/** Hints to an optimiser, a linker or a checker. A program means the same without them. */
const HARMLESS_ATTRIBUTES = words(`
  access alloc_align alloc_size artificial assume_aligned cold common const deprecated designated_init error
  externally_visible fallthrough flatten format_arg hot leaf malloc may_alias no_icf no_instrument_function no_reorder
  no_sanitize no_sanitize_address no_sanitize_undefined no_stack_protector noclone nocommon noipa nonnull nonstring
  nothrow optimize pure retain returns_nonnull returns_twice sentinel visibility warn_unused_result warning`);

/** To ignore one of these would silently change what the program does. */
export const REFUSED_ATTRIBUTES: ReadonlySet<string> = new Set(
  words('constructor destructor ifunc mode scalar_storage_order transparent_union vector_size weakref'),
);

export const KNOWN_ATTRIBUTES: ReadonlySet<string> = new Set([...HONOURED_ATTRIBUTES, ...HARMLESS_ATTRIBUTES]);

/** `__packed__` and `packed` are one attribute. */
export function attributeName(written: string): string {
  return written.replace(/^__(.+)__$/, '$1');
}

export function isKnownAttribute(written: string): boolean {
  return KNOWN_ATTRIBUTES.has(attributeName(written));
}

const withEach = (stems: string, endings: string[]): string[] =>
  words(stems).flatMap((stem) => endings.map((ending) => stem + ending));

const ATOMIC_OPERATORS = words('add sub and or xor nand');

export const BUILTINS: ReadonlySet<string> = new Set([
  ...[
    ...words(`
      va_start va_arg va_copy va_end offsetof types_compatible_p choose_expr constant_p expect assume_aligned prefetch
      unreachable trap alloca return_address frame_address bswap16 bswap32 bswap64 add_overflow sub_overflow mul_overflow
      memcpy memmove memset memcmp strlen strcmp strncmp strcpy strncpy strchr strrchr strcat memchr abs labs llabs
      abort exit malloc calloc realloc free printf sprintf snprintf puts putchar`),
    ...withEach('clz ctz ffs popcount parity', ['', 'l', 'll']),
    ...withEach('sadd ssub smul uadd usub umul', ['_overflow', 'l_overflow', 'll_overflow']),
  ].map((name) => `__builtin_${name}`),
  ...[
    ...words('synchronize lock_test_and_set lock_release bool_compare_and_swap val_compare_and_swap'),
    ...ATOMIC_OPERATORS.flatMap((operator) => [`fetch_and_${operator}`, `${operator}_and_fetch`]),
  ].map((name) => `__sync_${name}`),
  ...[
    ...words('test_and_set clear thread_fence signal_fence always_lock_free is_lock_free'),
    ...withEach('load store exchange compare_exchange', ['', '_n']),
    ...ATOMIC_OPERATORS.flatMap((operator) => [`fetch_${operator}`, `${operator}_fetch`]),
  ].map((name) => `__atomic_${name}`),
]);

export function isKnownBuiltin(name: string): boolean {
  return BUILTINS.has(name);
}
