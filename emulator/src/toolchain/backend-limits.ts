/** What the assembler and the linker refuse, beside the limits on all source. docs/toolchain.md lists them. */
export const BACKEND_LIMITS = {
  /** Statements in one file, counting each time round a macro or a repetition. */
  statements: 2_000_000,
  /** Characters that macros, repetitions and `.include` make for one file. */
  expandedText: 32 * 1024 * 1024,
  /** Operators and operands in one expression, with those of the symbols in it. */
  expressionSize: 1000,
  /** The same, over all the expressions of one file. */
  expressionWork: 10_000_000,
  /** Bytes of code and initialised data in one object or program. */
  dataBytes: 128 * 1024 * 1024,
  /** Bytes in a section that is all zeros, and takes no room in the file. */
  zeroBytes: 2 ** 40,
  alignment: 2 ** 28,
  /** Sections in one object or program. */
  sections: 30_000,
  /** Characters in a linker script, with those that it includes. */
  scriptSize: 256 * 1024,
  /** Bytes in a disk image. */
  diskBytes: 64 * 1024 * 1024,
} as const;
