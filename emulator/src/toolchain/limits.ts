/** What the toolchain refuses, so that no input can hang it or overflow a worker's stack. docs/toolchain.md lists them. */
export const LIMITS = {
  /** Bytes in one source file. */
  fileSize: 8 * 1024 * 1024,
  /** Tokens that the preprocessor reads or makes for one translation unit. */
  tokens: 3_000_000,
  /** Characters that `#` and `##` make for one translation unit. */
  madeText: 8 * 1024 * 1024,
  includeDepth: 64,
  /** Files entered through `#include` for one translation unit. */
  includes: 10_000,
  /** Macro calls inside the arguments of macro calls. */
  macroDepth: 128,
  /** Brackets, blocks and declarators inside each other. */
  nesting: 128,
  /** Levels in the tree of one function: later stages walk it recursively. */
  treeDepth: 512,
  /** Bytes in one type. */
  objectSize: 2 ** 31 - 1,
  /** Values in one initialiser, counting each element of a range. */
  initializers: 1_000_000,
  /** Errors and warnings reported by one stage for one file. */
  errors: 50,
  warnings: 100,
} as const;
