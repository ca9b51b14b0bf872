/** The headers of freestanding C, which belong to the compiler rather than to a library. */
import type { PreprocessorCode } from './messages.ts';
import { type IntegerFamily, literalSuffix, STDINT_FAMILIES } from './predefined.ts';

const lines = <Item>(items: readonly Item[], line: (item: Item) => string): string => items.map(line).join('\n');

function stdintFamily({ name, width }: IntegerFamily): string {
  const constantMacro = (prefix: string, suffix: string): string =>
    /^INT(\d+|MAX)$/.test(name) ? `#define ${prefix}${name}_C(value) value${suffix && ` ## ${suffix}`}` : '';
  return `
typedef __${name}_TYPE__ ${name.toLowerCase()}_t;
typedef __U${name}_TYPE__ u${name.toLowerCase()}_t;
#define ${name}_MAX __${name}_MAX__
#define ${name}_MIN (-${name}_MAX - 1)
#define U${name}_MAX __U${name}_MAX__
${constantMacro('', literalSuffix(width, false))}
${constantMacro('U', literalSuffix(width, true))}`;
}

const STDINT = `
${lines(STDINT_FAMILIES, stdintFamily)}
${lines(['SIZE', 'PTRDIFF', 'WCHAR', 'WINT', 'SIG_ATOMIC'], (name) => `#define ${name}_MAX __${name}_MAX__`)}
${lines(['WCHAR', 'WINT', 'SIG_ATOMIC'], (name) => `#define ${name}_MIN __${name}_MIN__`)}
#define PTRDIFF_MIN (-PTRDIFF_MAX - 1)`;

const STDDEF = `
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
typedef struct { _Alignas(16) char __bytes[32]; } max_align_t;
#undef NULL
#define NULL ((void *)0)
#undef offsetof
#define offsetof(type, member) __builtin_offsetof(type, member)`;

const STDARG = `
typedef __builtin_va_list va_list;
typedef __builtin_va_list __gnuc_va_list;
#define va_start(list, last) __builtin_va_start(list, last)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_copy(to, from) __builtin_va_copy(to, from)
#define va_end(list) __builtin_va_end(list)`;

const STDBOOL = `
#define bool _Bool
#define true 1
#define false 0
#define __bool_true_false_are_defined 1`;

const LIMITS = `
#define CHAR_BIT 8
#define MB_LEN_MAX 1
#define CHAR_MIN 0
#define CHAR_MAX 255
#define UCHAR_MAX 255
#define USHRT_MAX 65535
#define UINT_MAX 0xffffffffU
#define ULONG_MAX 0xffffffffffffffffUL
#define ULLONG_MAX 0xffffffffffffffffULL
#define LLONG_MAX __LONG_LONG_MAX__
${lines(['SCHAR', 'SHRT', 'INT', 'LONG'], (name) => `#define ${name}_MAX __${name}_MAX__`)}
${lines(['SCHAR', 'SHRT', 'INT', 'LONG', 'LLONG'], (name) => `#define ${name}_MIN (-${name}_MAX - 1)`)}`;

const STDALIGN = `
#define alignas _Alignas
#define alignof _Alignof
#define __alignas_is_defined 1
#define __alignof_is_defined 1`;

const ISO646 = lines(
  'and &&,and_eq &=,bitand &,bitor |,compl ~,not !,not_eq !=,or ||,or_eq |=,xor ^,xor_eq ^='.split(','),
  (definition) => `#define ${definition}`,
);

const ATOMIC_TYPES: [name: string, type: string][] = [
  ...Object.entries({ bool: '_Bool', schar: 'signed char', llong: 'long long', ullong: 'unsigned long long' }),
  ...['char', 'short', 'int', 'long'].flatMap((type): [string, string][] => [
    [type, type],
    [`u${type}`, `unsigned ${type}`],
  ]),
  ...['SIZE', 'PTRDIFF', 'WCHAR', 'CHAR16', 'CHAR32', ...STDINT_FAMILIES.flatMap(({ name }) => [name, `U${name}`])].map(
    (name): [string, string] => [`${name.toLowerCase()}_t`, `__${name}_TYPE__`],
  ),
];

/** Each operation comes twice: with a memory order, and sequentially consistent. */
function atomicOperation(name: string, parameters: string, builtin: string): string {
  return `
#define atomic_${name}_explicit(${parameters}, order) __atomic_${builtin}(${parameters}, order)
#define atomic_${name}(${parameters}) __atomic_${builtin}(${parameters}, __ATOMIC_SEQ_CST)`;
}

function atomicCompareExchange(strength: string): string {
  const name = `atomic_compare_exchange_${strength}`;
  return `
#define ${name}_explicit(object, expected, desired, success, failure) \\
  __atomic_compare_exchange_n(object, expected, desired, ${Number(strength === 'weak')}, success, failure)
#define ${name}(object, expected, desired) \\
  ${name}_explicit(object, expected, desired, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)`;
}

const STDATOMIC = `
typedef enum {
  memory_order_relaxed, memory_order_consume, memory_order_acquire,
  memory_order_release, memory_order_acq_rel, memory_order_seq_cst
} memory_order;
typedef struct { _Bool __set; } atomic_flag;
${lines(ATOMIC_TYPES, ([name, type]) => `typedef _Atomic ${type} atomic_${name};`)}
${lines('BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG LLONG POINTER'.split(' '), (name) => `#define ATOMIC_${name}_LOCK_FREE 2`)}
#define ATOMIC_FLAG_INIT { 0 }
#define ATOMIC_VAR_INIT(value) (value)
#define kill_dependency(value) (value)
#define atomic_init(object, value) __atomic_store_n(object, value, __ATOMIC_RELAXED)
#define atomic_is_lock_free(object) __atomic_is_lock_free(sizeof *(object), object)
#define atomic_thread_fence(order) __atomic_thread_fence(order)
#define atomic_signal_fence(order) __atomic_signal_fence(order)
${atomicOperation('load', 'object', 'load_n')}
${atomicOperation('store', 'object, value', 'store_n')}
${atomicOperation('exchange', 'object, value', 'exchange_n')}
${atomicOperation('flag_test_and_set', 'flag', 'test_and_set')}
${atomicOperation('flag_clear', 'flag', 'clear')}
${lines(['add', 'sub', 'and', 'or', 'xor'], (name) => atomicOperation(`fetch_${name}`, 'object, value', `fetch_${name}`))}
${lines(['strong', 'weak'], atomicCompareExchange)}`;

export const BUILT_IN_HEADERS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'iso646.h': ISO646,
    'limits.h': LIMITS,
    'stdalign.h': STDALIGN,
    'stdarg.h': STDARG,
    'stdatomic.h': STDATOMIC,
    'stdbool.h': STDBOOL,
    'stddef.h': STDDEF,
    'stdint.h': STDINT,
    'stdnoreturn.h': '#define noreturn _Noreturn',
  }).map(([name, text]) => [name, `#pragma once\n${text}\n`]),
);

const WELL_KNOWN_NAMES: [RegExp, string][] = [
  [/^(u?int(\d+|ptr|max)_t|U?INT\d+_M(AX|IN)|SIZE_MAX)$/, 'stdint.h'],
  [/^(NULL|size_t|ptrdiff_t|offsetof)$/, 'stddef.h'],
  [/^(bool|true|false)$/, 'stdbool.h'],
  [/^va_(list|start|arg|copy|end)$/, 'stdarg.h'],
  [/^(U?(CHAR|SHRT|INT|L?LONG)_M(AX|IN)|CHAR_BIT)$/, 'limits.h'],
];

/** The built-in header that someone who uses this name has forgotten to include. */
export function headerDefining(name: string): string | undefined {
  return WELL_KNOWN_NAMES.find(([pattern]) => pattern.test(name))?.[1];
}

export function missingHeaderCode(path: string): PreprocessorCode {
  if (/^(float|math|complex|fenv|tgmath)\.h$/.test(path)) return 'pp.include-floating-point';
  const hosted = /^(assert|ctype|errno|inttypes|pthread|setjmp|signal|stdio|stdlib|string|time|unistd|sys\/\w+)\.h$/;
  return hosted.test(path) ? 'pp.include-hosted' : 'pp.include-missing';
}
