import { STT } from '../../elf/read.ts';
import { alignUp } from '../../numbers.ts';
import { fillWithNops, type ObjectFile, type ObjectSection, type ObjectSymbol } from '../object/model.ts';
import { R } from '../object/relocations.ts';

/** `count` bytes go from `offset`, and `before` have gone already. */
interface Cut {
  offset: number;
  count: number;
  before: number;
}

function moved(cuts: Cut[], offset: number): number {
  let [low, high] = [0, cuts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cuts[middle].offset < offset) low = middle + 1;
    else high = middle;
  }
  const cut = cuts[low - 1];
  return cut ? offset - cut.before - Math.min(cut.count, offset - cut.offset) : offset;
}

function trimSection(section: ObjectSection): { trimmed: ObjectSection; cuts: Cut[] } {
  const requests = section.relocations.filter(({ type }) => type === R.ALIGN).sort((a, b) => a.offset - b.offset);
  const cuts: Cut[] = [];
  const data = new Uint8Array(section.data.length);
  let [from, to, alignment] = [0, 0, section.alignment];
  for (const { offset, addend } of requests) {
    const padding = Number(addend);
    if (padding <= 0 || offset < from || offset + padding > data.length) continue;
    data.set(section.data.subarray(from, offset), to);
    to += offset - from;
    const boundary = 2 ** Math.ceil(Math.log2(padding + 1));
    const kept = Math.min(padding, alignUp(to, boundary) - to);
    fillWithNops(data.subarray(to, to + kept));
    cuts.push({ offset: offset + kept, count: padding - kept, before: offset - to });
    [from, to, alignment] = [offset + padding, to + kept, Math.max(alignment, boundary)];
  }
  data.set(section.data.subarray(from), to);
  const size = section.size - (from - to);
  return { trimmed: { ...section, alignment, size, data: data.subarray(0, size) }, cuts };
}

/**
 * GNU as pads for the worst case and leaves `R_RISCV_ALIGN`, expecting a linker to shorten the code before it. This
 * gives the object with the spare padding cut out. Such an object has a relocation for every distance within it.
 */
export function trimAlignment(object: ObjectFile): ObjectFile {
  if (!object.sections.some(({ relocations }) => relocations.some(({ type }) => type === R.ALIGN))) return object;
  const results = new Map(object.sections.map((section) => [section, trimSection(section)]));
  const resultOf = (symbol?: ObjectSymbol) =>
    typeof symbol?.section === 'object' ? results.get(symbol.section) : undefined;

  const symbols = new Map<ObjectSymbol | undefined, ObjectSymbol>();
  for (const symbol of object.symbols) {
    const result = resultOf(symbol);
    const [start, end] = [0, symbol.size].map((step) => moved(result?.cuts ?? [], Number(symbol.value) + step));
    symbols.set(
      symbol,
      result ? { ...symbol, section: result.trimmed, value: BigInt(start), size: end - start } : symbol,
    );
  }
  for (const { trimmed, cuts } of results.values()) {
    trimmed.relocations = trimmed.relocations.map(({ offset, type, symbol, addend }) => ({
      offset: moved(cuts, offset),
      type,
      symbol: symbols.get(symbol),
      addend: symbol?.type === STT.SECTION ? BigInt(moved(resultOf(symbol)?.cuts ?? [], Number(addend))) : addend,
    }));
  }
  return { ...object, sections: [...results.values()].map(({ trimmed }) => trimmed), symbols: [...symbols.values()] };
}
