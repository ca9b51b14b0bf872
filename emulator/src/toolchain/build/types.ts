import type { Diagnostic } from '../diagnostics.ts';

/** A folder's files by relative path, with `/` between folders. */
export type SourceFiles = Record<string, Uint8Array | string>;

/**
 * `build.json`: how a folder becomes a program. Paths are relative to the folder, and in a list `*` stands for any
 * part of one file name. A folder with no `build.json` is built as if it held `{ "version": 1 }`.
 */
export interface Manifest {
  version: 1;
  /** The program that the machine boots. */
  kernel?: Target & {
    /** In link order; a file that two patterns match counts once. By default `*.S`, `*.s`, `*.c` and `*.C`. */
    sources?: string[];
  };
  /** Programs for the disk. */
  user?: Target & {
    /** Each file is a program, named after it: `user/echo.c` becomes `echo`. Files of `library` are left out. */
    programs: string[];
    /** Linked into every program, after it. As in an archive, only the files that it needs are taken. */
    library?: string[];
  };
  /** With neither `user` nor `disk`, there is no disk. */
  disk?: {
    /** Copied as they are, each under its base name. */
    files?: string[];
    /** Entries in the directory: 64 by default. */
    entries?: number;
    /** Blocks of 1 KiB set aside for each entry: 64 by default. */
    fileBlocks?: number;
  };
}

export interface Target {
  /** A linker script. By default the kernel is linked at 0x80000000 and user programs at 0, both entered at `_start`. */
  script?: string;
  /** Folders for `#include`, after that of the including file. */
  include?: string[];
  defines?: Record<string, string>;
}

export interface BuildOptions {
  /** Macros for every file, over those of `build.json`. */
  defines?: Record<string, string>;
}

export interface BuildResult {
  /** An ELF executable with debug information. Absent if there is an error anywhere. */
  kernel?: Uint8Array;
  disk?: Uint8Array;
  /** The programs on the disk by name, with the symbols and debug information that the disk's copies lack. */
  programs: Record<string, Uint8Array>;
  /** Those of every file, whether or not it had to be compiled again. */
  diagnostics: Diagnostic[];
  /** The source files that this build compiled. */
  recompiled: string[];
}
