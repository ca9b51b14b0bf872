/** What the toolchain refuses, so that no input can hang it or overflow a worker's stack. docs/toolchain.md lists them. */
export const LIMITS = {
  /** Bytes in one source file. */
  fileSize: 8 * 1024 * 1024,
  /** Tokens that the preprocessor reads or makes for one translation unit. */
  tokens: 2_000_000,
  /** Characters in those tokens. */
  text: 16 * 1024 * 1024,
  includeDepth: 64,
  /** Files entered through `#include` for one translation unit. */
  includes: 10_000,
  /** Macro calls inside the arguments of macro calls. */
  macroDepth: 128,
  /** Expressions, statements, declarators and structs inside each other. Later stages walk them recursively too. */
  nesting: 256,
  /** Pointers, arrays, functions and parameters in one type, with its typedefs written out. */
  typeParts: 1024,
  /** Bytes in one type. */
  objectSize: 2 ** 31 - 1,
  /** Values that ranges and copies add to the initialisers of one file. */
  initializers: 1_000_000,
  /** Calls of `cleanup` functions that the jumps of one file may need, each jump having its own. */
  cleanups: 100_000,
  /** Errors and warnings reported by one stage for one file. */
  errors: 50,
  warnings: 100,
} as const;
