import { type Diagnostic, formatDiagnostic } from '../toolchain/diagnostics.ts';
import { decodeSource, type FileReader } from '../toolchain/source.ts';

const SHOWN_AROUND = 100;
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]|\p{Emoji_Presentation}/gu;

/** Source text must not drive the terminal. */
const plain = (text: string): string => text.replace(/[^\t\P{Cc}]/gu, '\ufffd');

/** `filler` for each cell that the text takes on a terminal. Tabs stay, so that they line up however wide they are. */
const cells = (text: string, filler: string): string => text.replace(WIDE, '  ').replace(/[^\t]/gu, filler);

function excerpt(source: string, { line, column, endColumn = column + 1 }: Diagnostic): string {
  const at = Math.max(column - 1, 0);
  const start = Math.max(0, at - SHOWN_AROUND);
  const shown = plain(source.slice(start, at + SHOWN_AROUND));
  const marks = cells(shown.slice(at - start, endColumn - 1 - start), '~');
  const number = String(line).padStart(5);
  return `${number} | ${shown}\n${cells(number, ' ')} | ${cells(shown.slice(0, at - start), ' ')}^${marks.slice(1)}\n`;
}

/** Prints as GCC does: the place and the message, then the source line with a caret under the fault. */
export function printDiagnostics(diagnostics: Diagnostic[], read: FileReader, pathOf = (file: string) => file): void {
  const sources = new Map<string, string[]>();
  for (const diagnostic of diagnostics) {
    const { file, line } = diagnostic;
    if (line > 0 && !sources.has(file)) sources.set(file, decodeSource(read(file) ?? '').split('\n'));
    const source = sources.get(file)?.[line - 1];
    const heading = plain(formatDiagnostic({ ...diagnostic, file: pathOf(file) }));
    process.stderr.write(`${heading}\n${source ? excerpt(source, diagnostic) : ''}`);
  }
}
