import { tokenize } from './lexer.ts';
import { quote, type Token } from './token.ts';

const LONGEST_GAP = 8;
const WIDEST_INDENT = 120;

/** Macros can leave two tokens side by side that would read as one, such as `-` and `-`. */
function wouldMerge(left: Token, right: Token): boolean {
  if (left.macro === undefined && right.macro === undefined && left.endColumn === right.column) return false;
  return tokenize(left.text + right.text, '')[0].text !== left.text;
}

/**
 * The tokens as text, on the lines they came from, with GCC's `# line "file"` markers.
 * Assembly also keeps its columns, so that the assembler's errors point at the right place.
 */
export function printTokens(tokens: readonly Token[], assembly: boolean): string {
  const lines: string[] = [];
  let text = '';
  let line = 0;
  let previous: Token | undefined;
  for (const token of tokens) {
    if (token.kind === 'end') break;
    const gap = token.line - line;
    const ownLine = token.file !== previous?.file || token.kind === 'pragma' || previous.kind === 'pragma';
    if (ownLine || token.startsLine) {
      if (previous) lines.push(text);
      if (token.file === previous?.file && gap > 0 && gap <= LONGEST_GAP) lines.push(...Array(gap - 1).fill(''));
      else lines.push(`# ${token.line} ${quote(token.file)}`);
      text = token.kind === 'pragma' ? '' : ' '.repeat(Math.min(token.column - 1, WIDEST_INDENT));
      line = token.line;
    } else if (token.spaceBefore || (previous && wouldMerge(previous, token))) {
      text = `${text} `.padEnd(assembly ? Math.min(token.column - 1, WIDEST_INDENT) : 0);
    }
    text += token.text;
    previous = token;
  }
  return previous ? `${lines.join('\n')}\n${text}\n` : '';
}
