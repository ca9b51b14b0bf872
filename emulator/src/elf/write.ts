import { ELF_MAGIC, type ElfSection, type ElfSymbol, EM_RISCV, RECORD_SIZE, SHF, SHT, STB } from './read.ts';

export type SectionToWrite = Omit<ElfSection, 'link' | 'info'> & {
  relocations?: { offset: number; type: number; symbol: number; addend: bigint }[];
};

export interface SegmentToWrite {
  type: number;
  flags: number;
  physicalAddress: bigint;
  /** In address order, and at least one. */
  sections: SectionToWrite[];
}

/** Sections and symbols are numbered from 1, because the file has a null one of each. Local symbols come first. */
interface ElfToWrite {
  type: number;
  flags: number;
  entry: bigint;
  segments: SegmentToWrite[];
  /** A segment's offset in the file and its address are equal modulo this: a page, for a loader that maps the file. */
  segmentAlignment?: number;
  sections: SectionToWrite[];
  /** Absent for a stripped file. */
  symbols?: ElfSymbol[];
}

const PAGE_SIZE = 4096;
const encoder = new TextEncoder();

/** Writes fields one after another, in little-endian. */
class Fields {
  readonly bytes: Uint8Array;
  at = 0;
  private readonly view: DataView;

  constructor(size: number) {
    this.bytes = new Uint8Array(size);
    this.view = new DataView(this.bytes.buffer);
  }

  u16(...values: number[]): void {
    for (const value of values) this.view.setUint16(this.advance(2), value, true);
  }

  u32(...values: number[]): void {
    for (const value of values) this.view.setUint32(this.advance(4), value, true);
  }

  u64(...values: (number | bigint)[]): void {
    for (const value of values) this.view.setBigUint64(this.advance(8), BigInt(value), true);
  }

  private advance(size: number): number {
    this.at += size;
    return this.at - size;
  }
}

function stringTable(names: string[]): { data: Uint8Array; offsets: number[] } {
  const data = encoder.encode(`\0${names.join('\0')}\0`);
  let end = 0;
  const offsets = names.map((name) => {
    const start = end + 1;
    end = data.indexOf(0, start);
    return name === '' ? 0 : start;
  });
  return { data, offsets };
}

function table(name: string, type: number, data: Uint8Array, more: Partial<ElfSection> = {}): ElfSection {
  const alignment = type === SHT.STRTAB ? 1 : 8;
  return {
    name,
    type,
    data,
    size: data.length,
    alignment,
    flags: 0,
    address: 0n,
    link: 0,
    info: 0,
    entrySize: 0,
    ...more,
  };
}

function symbolTables(symbols: ElfSymbol[], index: number): ElfSection[] {
  const names = stringTable(symbols.map(({ name }) => name));
  const out = new Fields((symbols.length + 1) * RECORD_SIZE.symbol);
  out.at = RECORD_SIZE.symbol;
  for (const [i, { binding, type, section, value, size }] of symbols.entries()) {
    out.u32(names.offsets[i]);
    out.u16((binding << 4) | type, section);
    out.u64(value, size);
  }
  const info = 1 + symbols.filter(({ binding }) => binding === STB.LOCAL).length;
  return [
    table('.symtab', SHT.SYMTAB, out.bytes, { link: index + 1, info, entrySize: RECORD_SIZE.symbol }),
    table('.strtab', SHT.STRTAB, names.data),
  ];
}

function relocationTables(sections: SectionToWrite[], link: number): ElfSection[] {
  return sections.flatMap(({ name, relocations = [] }, i) => {
    if (relocations.length === 0) return [];
    const entrySize = RECORD_SIZE.relocation;
    const out = new Fields(relocations.length * entrySize);
    for (const { offset, type, symbol, addend } of relocations) {
      out.u64(offset);
      out.u32(type, symbol);
      out.u64(addend);
    }
    return [table(`.rela${name}`, SHT.RELA, out.bytes, { flags: SHF.INFO_LINK, link, info: i + 1, entrySize })];
  });
}

function allSections({ sections, symbols }: ElfToWrite): { all: (SectionToWrite | ElfSection)[]; names: number[] } {
  const symbolsIndex = sections.length + 1;
  const tables = symbols ? [...symbolTables(symbols, symbolsIndex), ...relocationTables(sections, symbolsIndex)] : [];
  const all = [...sections, ...tables];
  const names = stringTable([...all.map(({ name }) => name), '.shstrtab']);
  return { all: [...all, table('.shstrtab', SHT.STRTAB, names.data)], names: names.offsets };
}

/** Within a segment the file mirrors memory. */
function placeInFile(
  { segments, segmentAlignment = PAGE_SIZE }: ElfToWrite,
  sections: SectionToWrite[],
): { offsetOf(section: SectionToWrite): number; end: number } {
  const offsets = new Map<SectionToWrite, number>();
  let end = RECORD_SIZE.header + segments.length * RECORD_SIZE.segment;
  for (const segment of segments) {
    const { address } = segment.sections[0];
    const start = end + Number(BigInt.asUintN(64, address - BigInt(end)) % BigInt(segmentAlignment));
    end = start;
    for (const section of segment.sections) {
      const offset = start + Number(section.address - address);
      offsets.set(section, section.type === SHT.NOBITS ? Math.min(offset, end) : offset);
      if (section.type !== SHT.NOBITS) end = offset + section.size;
    }
  }
  for (const section of sections) {
    if (offsets.has(section)) continue;
    end += -end & 7;
    offsets.set(section, end);
    end += section.data.length;
  }
  return { offsetOf: (section: SectionToWrite) => offsets.get(section) as number, end: end + (-end & 7) };
}

function writeSegment(out: Fields, { type, flags, physicalAddress, sections }: SegmentToWrite, offset: number): void {
  const { address } = sections[0];
  const reach = (last?: SectionToWrite) => (last ? last.address - address + BigInt(last.size) : 0n);
  const fileSize = reach(sections.findLast((section) => section.type !== SHT.NOBITS));
  out.u32(type, flags);
  out.u64(offset, address, physicalAddress, fileSize, reach(sections.at(-1)));
}

/** A 64-bit little-endian RISC-V ELF file. */
export function writeElf(elf: ElfToWrite): Uint8Array {
  const { segments, segmentAlignment = PAGE_SIZE } = elf;
  const { all, names } = allSections(elf);
  const { offsetOf, end } = placeInFile(elf, all);
  const out = new Fields(end + (all.length + 1) * RECORD_SIZE.section);

  const [class64, littleEndian, version] = [2, 1, 1];
  out.bytes.set([...ELF_MAGIC, class64, littleEndian, version]);
  out.at = 16;
  out.u16(elf.type, EM_RISCV);
  out.u32(version);
  out.u64(elf.entry, segments.length > 0 ? RECORD_SIZE.header : 0, end);
  out.u32(elf.flags);
  out.u16(RECORD_SIZE.header, RECORD_SIZE.segment, segments.length, RECORD_SIZE.section, all.length + 1, all.length);
  for (const segment of segments) {
    writeSegment(out, segment, offsetOf(segment.sections[0]));
    out.u64(segmentAlignment);
  }

  out.at = end + RECORD_SIZE.section;
  for (const [i, section] of all.entries()) {
    out.bytes.set(section.data, offsetOf(section));
    out.u32(names[i], section.type);
    out.u64(section.flags, section.address, offsetOf(section), section.size);
    out.u32('link' in section ? section.link : 0, 'info' in section ? section.info : 0);
    out.u64(section.alignment, section.entrySize);
  }
  return out.bytes;
}
