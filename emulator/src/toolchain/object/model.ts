/** A relocatable object: what the assembler makes and the linker takes, without the bookkeeping of an ELF file. */
export interface ObjectFile {
  /** What messages call it: its source file if it was just compiled, otherwise its own path. */
  name: string;
  /** The flags of the ELF header. */
  flags: number;
  sections: ObjectSection[];
  symbols: ObjectSymbol[];
}

export interface ObjectSection {
  name: string;
  type: number;
  flags: number;
  alignment: number;
  entrySize: number;
  size: number;
  /** Empty for `SHT.NOBITS`. */
  data: Uint8Array;
  relocations: Relocation[];
}

export interface ObjectSymbol {
  name: string;
  binding: number;
  type: number;
  section: ObjectSection | 'undefined' | 'absolute' | 'common';
  /** An offset into the section, an absolute value, or the alignment of a common symbol. */
  value: bigint;
  size: number;
}

export interface Relocation {
  offset: number;
  type: number;
  /** Absent when the addend is the whole value. */
  symbol?: ObjectSymbol;
  addend: bigint;
}

/** Names that start so are the file's own business, and stay out of a program's symbol table. */
export const PRIVATE_PREFIX = '.L';

/** The ELF header flag that says the code may hold compressed instructions. */
export const EF_RVC = 1;

export function isPowerOfTwo(value: number): boolean {
  return value >= 1 && 2 ** Math.round(Math.log2(value)) === value;
}

/** Fills a gap in code so that execution can fall through it. An odd byte, which nothing can reach, stays zero. */
export function fillWithNops(gap: Uint8Array): void {
  gap.fill(0);
  let at = gap.length % 2;
  if (gap.length % 4 >= 2) {
    gap[at] = 0x01;
    at += 2;
  }
  for (; at < gap.length; at += 4) gap[at] = 0x13;
}
