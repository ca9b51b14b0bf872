import { type Elf, SHF } from '../../elf/read.ts';
import {
  DEBUG_SECTION,
  type FunctionInfo,
  type GlobalInfo,
  type LineTable,
  type LocalInfo,
  type UnitInfo,
} from './format.ts';
import { byStart, type Range } from './ranges.ts';
import { forEachRecord, rowsOf } from './records.ts';
import { toAddress } from './symbols.ts';
import { linkTypes, type Type } from './types.ts';

export type Global = GlobalInfo<number, Type> & { file: string };
export type Local = LocalInfo<number, Type>;
export type DebugFunction = FunctionInfo<number, Type> & { file: string };

/** Unbroken code from one source line. A line may have several, as that of a `for` does. */
export interface LineRange extends Range {
  file: string;
  line: number;
}

/** The records of a program's debug section, joined and with real addresses. Code is in address order. */
export interface Contents {
  lines: LineRange[];
  functions: DebugFunction[];
  globals: Global[];
  types: Type[];
  defines: Map<string, number>;
}

type Resolve = (index: number) => number;

export function readContents({ sections }: Elf): Contents {
  const contents: Contents = { lines: [], functions: [], globals: [], types: [], defines: new Map() };
  const data = sections.find(({ name }) => name === DEBUG_SECTION)?.data ?? new Uint8Array(0);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  forEachRecord(data, (record, slotOf) => {
    const resolve: Resolve = (index) => toAddress(view.getBigUint64(slotOf(index), true));
    if ('unit' in record) addUnit(contents, record.unit, resolve);
    else if ('lines' in record) addLines(contents, record.lines, resolve);
    else for (const [name, value] of Object.entries(record.defines.values)) contents.defines.set(name, Number(value));
  });

  // What the linker dropped has been given the address 0, which in most programs is not code.
  const code = sections.filter(({ flags }) => flags & SHF.EXECINSTR).slice(0, 256);
  const isCode = ({ start, end }: Range) =>
    start < end && code.some(({ address, size }) => toAddress(address) <= start && end <= toAddress(address) + size);
  contents.lines = contents.lines.filter(isCode).sort(byStart);
  contents.functions = contents.functions.filter(isCode).sort(byStart);
  return contents;
}

function addLines(contents: Contents, { files, sequences }: LineTable<number>, resolve: Resolve): void {
  for (const sequence of sequences) {
    const [file, base] = [String(files[sequence.file]), resolve(sequence.start)];
    for (const { line, offset, size } of rowsOf(sequence)) {
      if (line > 0) contents.lines.push({ file, line, start: base + offset, end: base + offset + size });
    }
  }
}

function addUnit(contents: Contents, unit: UnitInfo<number>, resolve: Resolve): void {
  const typeAt = linkTypes(unit.types);
  const file = String(unit.file);
  const placed = <Item extends object>(item: Item & { start?: number; end?: number; address?: number }): Item => {
    const copy = { ...item };
    for (const key of ['start', 'end', 'address'] as const) {
      const index = item[key];
      if (index !== undefined) Object.assign(copy, { [key]: resolve(index) });
    }
    return copy;
  };
  for (const index of unit.types.keys()) contents.types.push(typeAt(index));
  for (const global of unit.globals) contents.globals.push({ ...placed(global), file, type: typeAt(global.type) });
  for (const each of unit.functions) {
    const locals = each.locals.map((local) => ({
      ...local,
      type: typeAt(local.type),
      scope: local.scope && placed(local.scope),
      locations: local.locations.map(placed),
    }));
    contents.functions.push({
      ...placed(each),
      file: each.file ?? file,
      returns: typeAt(each.returns),
      saved: each.saved.map(([register, offset]) => [register, offset]),
      frame: each.frame.map(placed),
      locals,
    });
  }
}
