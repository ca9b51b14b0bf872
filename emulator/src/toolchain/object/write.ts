import { ET, SHN, STB } from '../../elf/read.ts';
import { writeElf } from '../../elf/write.ts';
import type { ObjectFile, ObjectSymbol } from './model.ts';

const SPECIAL_SECTIONS = { undefined: SHN.UNDEF, absolute: SHN.ABS, common: SHN.COMMON };

function numbered<Item>(items: Item[]): (item: Item | undefined) => number {
  const numbers = new Map<Item | undefined, number>(items.map((item, i) => [item, i + 1]));
  return (item) => numbers.get(item) ?? 0;
}

/** An object as the `.o` file that any RISC-V linker takes. */
export function writeObject({ flags, sections, symbols }: ObjectFile): Uint8Array {
  const isLocal = ({ binding }: ObjectSymbol) => binding === STB.LOCAL;
  const ordered = [...symbols.filter(isLocal), ...symbols.filter((symbol) => !isLocal(symbol))];
  const symbolNumber = numbered(ordered);
  const sectionNumber = numbered(sections);
  return writeElf({
    type: ET.REL,
    flags,
    entry: 0n,
    segments: [],
    sections: sections.map((section) => ({
      ...section,
      address: 0n,
      relocations: section.relocations.map((entry) => ({ ...entry, symbol: symbolNumber(entry.symbol) })),
    })),
    symbols: ordered.map(({ section, ...symbol }) => ({
      ...symbol,
      section: typeof section === 'string' ? SPECIAL_SECTIONS[section] : sectionNumber(section),
    })),
  });
}
