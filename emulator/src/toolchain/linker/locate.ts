import { DEBUG_SECTION } from '../../debug/info/format.ts';
import { forEachRecord, rowsOf } from '../../debug/info/records.ts';
import { STT } from '../../elf/read.ts';
import type { SourceLocation } from '../diagnostics.ts';
import type { ObjectFile, ObjectSection } from '../object/model.ts';
import { decodeSource, type FileReader } from '../source.ts';

/** The line that made the code at `offset`, from the line table of an object that is not yet linked. */
function lineAt(
  object: ObjectFile,
  section: ObjectSection,
  offset: number,
): { file: string; line: number } | undefined {
  const debug = object.sections.find(({ name }) => name === DEBUG_SECTION);
  if (!debug) return undefined;
  const slots = new Map(debug.relocations.map((relocation) => [relocation.offset, relocation]));
  let found: { file: string; line: number } | undefined;
  forEachRecord(debug.data, (record, slotOf) => {
    if (!('lines' in record)) return;
    for (const sequence of record.lines.sequences) {
      const start = slots.get(slotOf(sequence.start));
      if (start?.symbol?.section !== section) continue;
      const within = offset - Number(start.symbol.value + start.addend);
      const row = rowsOf(sequence).find((each) => each.offset <= within && within < each.offset + each.size);
      if (row) found = { file: String(record.lines.files[sequence.file]), line: row.line };
    }
  });
  return found;
}

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');
const COMMENTS_AND_STRINGS = /\/\*[\s\S]*?(?:\*\/|$)|\/\/[^\n]*|"[^"\n]*"?/g;

function columnOf(name: string, line: string): number {
  for (const word of line.matchAll(/[\w$]+/g)) if (word[0] === name) return word.index + 1;
  return 0;
}

export interface Site {
  object: ObjectFile;
  section?: ObjectSection;
  offset: number;
}

const DECLARATION = /\bextern\b|\.glob|^\w[^=]{0,200}\); *$/;

/**
 * Where to point at `name` for something at `site`. Code has a line, and the name is on it or near it. Data has none,
 * so there it is the first line with the name that is not a declaration. An object with no source stands for itself.
 */
export function locate({ object, section, offset }: Site, name: string, read: FileReader | undefined): SourceLocation {
  const known = section && lineAt(object, section, offset);
  const ours = object.sections.some((each) => each.name === DEBUG_SECTION);
  const file = known?.file ?? object.symbols.find(({ type }) => type === STT.FILE)?.name;
  const source = decodeSource((ours && file && read?.(file)) || '');
  const lines = source.replace(COMMENTS_AND_STRINGS, blank).split('\n');
  const candidates = known
    ? [0, -1, 1, -2, 2].map((step) => known.line + step)
    : lines.flatMap((text, i) => (DECLARATION.test(text) ? [] : [i + 1]));
  for (const line of candidates) {
    const column = columnOf(name, lines[line - 1] ?? '');
    if (file && column > 0) return { file, line, column, endColumn: column + name.length };
  }
  return known ? { ...known, column: 1 } : { file: object.name, line: 0, column: 0 };
}
