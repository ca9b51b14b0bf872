import { DEBUG_SECTION, DEBUG_VERSION, type LineSequence, type LineTable } from '../../debug/info/format.ts';
import { splitRecord } from '../../debug/info/write.ts';
import type { SourceLocation } from '../diagnostics.ts';
import type { Assembly } from './assembly.ts';
import { offsetOf, type Position, type Section } from './section.ts';
import type { Statement } from './statements.ts';
import { anonymousLabel } from './symbols.ts';

interface Row {
  position: Position;
  file: string;
  line: number;
}

/** Notes which source line each instruction comes from. */
export class LineRecorder {
  /** The files that `.file` has numbered. */
  readonly files = new Map<number, string>();
  /** The last `.loc`. Once there is one, it counts in place of the assembly's own lines. */
  stated?: SourceLocation;
  private readonly rows = new Map<Section, Row[]>();

  mark(section: Section, origin: Statement): void {
    const { file, line } = this.stated ?? origin.usedAt ?? origin;
    const rows = this.rows.get(section) ?? [];
    const last = rows.at(-1);
    if (!last) this.rows.set(section, rows);
    if (last?.line !== line || last.file !== file) rows.push({ position: section.here(), file, line });
  }

  /** Call it once the sections are laid out. */
  table(): LineTable<Position> {
    const files = new Map<string, number>();
    const sequences: LineSequence<Position>[] = [];
    for (const [section, rows] of this.rows) {
      for (const [i, { position, file, line }] of rows.entries()) {
        if (!files.has(file)) files.set(file, files.size);
        const continues = rows[i - 1]?.file === file;
        if (!continues) sequences.push({ file: files.get(file) as number, start: position, rows: [] });
        const size = offsetOf(rows[i + 1]?.position ?? section.here()) - offsetOf(position);
        sequences[sequences.length - 1].rows.push(line - (continues ? rows[i - 1].line : 0), size);
      }
    }
    return { files: [...files.keys()], sequences };
  }
}

export function appendLineTable(assembly: Assembly): void {
  const lines = assembly.lines.table();
  if (lines.sequences.length === 0) return;
  const { addresses, json } = splitRecord({ lines });
  const section = assembly.sectionNamed(DEBUG_SECTION);
  for (const field of [DEBUG_VERSION, addresses.length, json.length]) section.appendWord(field, 4);
  for (const address of addresses) {
    section.fixups.push({
      position: section.here(),
      origin: assembly.origin,
      expression: anonymousLabel(address),
      size: 8,
    });
    section.appendZeros(8);
  }
  section.append(new TextEncoder().encode(json));
}
