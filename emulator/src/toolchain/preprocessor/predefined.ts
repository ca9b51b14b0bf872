/** The macros that GCC 12 predefines for `-march=rv64imac -mabi=lp64 -mcmodel=medany -ffreestanding`, less floating point. */
import { tokenize } from './lexer.ts';
import { objectMacro } from './macro.ts';
import type { Session } from './session.ts';
import { quote, Token } from './token.ts';

const TYPES_BY_WIDTH: Record<number, [signed: string, unsigned: string]> = {
  8: ['signed char', 'unsigned char'],
  16: ['short int', 'short unsigned int'],
  32: ['int', 'unsigned int'],
  64: ['long int', 'long unsigned int'],
};

export interface IntegerFamily {
  /** As in `INT_LEAST8_MAX`. */
  name: string;
  width: number;
}

/** The signed types of <stdint.h>; each has an unsigned twin. */
export const STDINT_FAMILIES: IntegerFamily[] = [
  ...[8, 16, 32, 64].flatMap((width) => [
    { name: `INT${width}`, width },
    { name: `INT_LEAST${width}`, width },
    { name: `INT_FAST${width}`, width: Math.max(width, 32) },
  ]),
  { name: 'INTPTR', width: 64 },
  { name: 'INTMAX', width: 64 },
];

export function literalSuffix(width: number, unsigned: boolean): string {
  return (unsigned && width >= 32 ? 'U' : '') + (width === 64 ? 'L' : '');
}

function describeInteger(name: string, width: number, unsigned: boolean): [string, string][] {
  const max = (1n << BigInt(unsigned ? width : width - 1)) - 1n;
  return [
    [`__${name}_TYPE__`, TYPES_BY_WIDTH[width][Number(unsigned)]],
    [`__${name}_MAX__`, `0x${max.toString(16)}${literalSuffix(width, unsigned)}`],
    [`__${name}_WIDTH__`, String(width)],
  ];
}

const INTEGERS = Object.fromEntries([
  ...STDINT_FAMILIES.flatMap(({ name, width }) => [
    ...describeInteger(name, width, false),
    ...describeInteger(`U${name}`, width, true),
  ]),
  ...Object.entries({ SCHAR: 8, SHRT: 16, INT: 32, LONG: 64, PTRDIFF: 64, WCHAR: 32, SIG_ATOMIC: 32 }).flatMap(
    ([name, width]) => describeInteger(name, width, false),
  ),
  ...Object.entries({ SIZE: 64, WINT: 32, CHAR16: 16, CHAR32: 32 }).flatMap(([name, width]) =>
    describeInteger(name, width, true),
  ),
]);

const MACHINE = {
  __riscv: 1,
  __riscv_xlen: 64,
  __riscv_arch_test: 1,
  __riscv_i: 2001000,
  __riscv_m: 2000000,
  __riscv_a: 2001000,
  __riscv_c: 2000000,
  __riscv_zicsr: 2000000,
  __riscv_zifencei: 2000000,
  __riscv_mul: 1,
  __riscv_div: 1,
  __riscv_muldiv: 1,
  __riscv_atomic: 1,
  __riscv_compressed: 1,
  __riscv_cmodel_medany: 1,
  __riscv_float_abi_soft: 1,
  __ELF__: 1,
  _LP64: 1,
  __LP64__: 1,
  __ORDER_LITTLE_ENDIAN__: 1234,
  __ORDER_BIG_ENDIAN__: 4321,
  __ORDER_PDP_ENDIAN__: 3412,
  __BYTE_ORDER__: '__ORDER_LITTLE_ENDIAN__',
  __BIGGEST_ALIGNMENT__: 16,
  __CHAR_BIT__: 8,
  __CHAR_UNSIGNED__: 1,
  __LONG_LONG_MAX__: '0x7fffffffffffffffLL',
  __LONG_LONG_WIDTH__: 64,
  __WCHAR_MIN__: '(-__WCHAR_MAX__ - 1)',
  __WINT_MIN__: '0U',
  __SIG_ATOMIC_MIN__: '(-__SIG_ATOMIC_MAX__ - 1)',
  __GCC_ATOMIC_TEST_AND_SET_TRUEVAL: 1,
  __SIZEOF_SHORT__: 2,
  __SIZEOF_INT__: 4,
  __SIZEOF_LONG__: 8,
  __SIZEOF_LONG_LONG__: 8,
  __SIZEOF_INT128__: 16,
  __SIZEOF_POINTER__: 8,
  __SIZEOF_SIZE_T__: 8,
  __SIZEOF_PTRDIFF_T__: 8,
  __SIZEOF_WCHAR_T__: 4,
  __SIZEOF_WINT_T__: 4,
  __REGISTER_PREFIX__: '',
  __USER_LABEL_PREFIX__: '',
};

const COMPILER = {
  __TRAPLINE__: 1,
  __STDC__: 1,
  __STDC_HOSTED__: 0,
  __GNUC__: 12,
  __GNUC_MINOR__: 2,
  __GNUC_PATCHLEVEL__: 0,
  __VERSION__: '"Trapline"',
  // The same source must always give the same image.
  __DATE__: '"Jan  1 1970"',
  __TIME__: '"00:00:00"',
  __TIMESTAMP__: '"Thu Jan  1 00:00:00 1970"',
  __ATOMIC_RELAXED: 0,
  __ATOMIC_CONSUME: 1,
  __ATOMIC_ACQUIRE: 2,
  __ATOMIC_RELEASE: 3,
  __ATOMIC_ACQ_REL: 4,
  __ATOMIC_SEQ_CST: 5,
  __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4: 1,
  __GCC_HAVE_SYNC_COMPARE_AND_SWAP_8: 1,
};

const C_ONLY = {
  __STDC_VERSION__: '201112L',
  __STDC_UTF_16__: 1,
  __STDC_UTF_32__: 1,
  __STDC_NO_COMPLEX__: 1,
  __STDC_NO_THREADS__: 1,
  __GNUC_STDC_INLINE__: 1,
};

/** Where the compiler's own macros and headers appear to be. */
export const BUILT_IN_FOLDER = '<built-in>';

export function defineBuiltInMacros(session: Session, mainFile: string, includeLevel: () => number): void {
  const define = (name: string, expansion: (use: Token) => string | number): void => {
    const token = new Token('identifier', name, BUILT_IN_FOLDER, 0, 0, 0);
    const compute = (use: Token): Token[] => {
      const text = String(expansion(use));
      session.spendText(text.length, use);
      return tokenize(text, '')
        .slice(0, -1)
        .map(({ kind, text, spaceBefore }) => Object.assign(use.replacedBy(kind, text), { spaceBefore, macro: token }));
    };
    session.macros.set(name, objectMacro(token, [], compute));
  };
  for (const table of [INTEGERS, MACHINE, COMPILER, session.assembly ? { __ASSEMBLER__: 1 } : C_ONLY]) {
    for (const [name, value] of Object.entries(table)) define(name, () => value);
  }
  let counter = 0;
  define('__COUNTER__', () => counter++);
  define('__LINE__', (use) => use.line);
  define('__FILE__', (use) => quote(use.file));
  define('__FILE_NAME__', (use) => quote(use.file.slice(use.file.lastIndexOf('/') + 1)));
  define('__BASE_FILE__', () => quote(mainFile));
  define('__INCLUDE_LEVEL__', includeLevel);
}
