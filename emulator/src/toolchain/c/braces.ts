/**
 * One missing brace makes nonsense of all that follows it. When a file's braces do not pair up, its indentation mostly
 * shows where one belongs, so that is reported and the brace is put in before the parser starts.
 */
import type { Token } from '../preprocessor/token.ts';
import type { Cursor } from './cursor.ts';

const isLabel = (tokens: Token[], at: number): boolean => tokens[at].text === 'case' || tokens[at + 1]?.text === ':';

/** Where the '{' belongs for a '}' in `column`: after the last line that starts there, such as that of an `if`. */
function placeToOpen(tokens: Token[], column: number): number | undefined {
  const header = tokens.findLastIndex(
    (token, at) => token.startsLine && token.column <= column && !isLabel(tokens, at),
  );
  if (tokens[header]?.column !== column) return undefined;
  let end = header;
  let depth = 0;
  do {
    depth += Number(tokens[end].text === '(') - Number(tokens[end].text === ')');
    end++;
  } while (end < tokens.length && (depth > 0 || !tokens[end].startsLine));
  return [';', '{', '}'].includes(tokens[end - 1].text) ? undefined : end;
}

function addOpening(cx: Cursor, tokens: Token[], closing: Token): boolean {
  const at = placeToOpen(tokens, closing.column);
  if (at === undefined) return false;
  const previous = tokens[at - 1];
  cx.errorAfter('c.missing-brace', previous, { line: closing.line });
  tokens.splice(at, 0, previous.replacedBy('punctuator', '{'));
  cx.extraBraces--;
  return true;
}

/** The tokens, with the braces that are plainly missing. */
export function withMissingBraces(cx: Cursor, given: readonly Token[]): Token[] {
  const tokens: Token[] = [];
  /** For each '{' that is open, the column at which its line starts. */
  const open: number[] = [];
  let indentation = 0;
  let isClear = true;
  for (const token of given) {
    const { text, column, startsLine } = token;
    const expected = open.at(-1) ?? 0;
    if (startsLine) indentation = column;
    if (text === '{') {
      open.push(indentation);
    } else if (text === '}') {
      const lacksPartner: boolean = isClear && cx.extraBraces > 0 && startsLine && !token.macro && column > expected;
      // After one that the indentation does not explain, the count no longer says that a '{' is missing.
      if (lacksPartner) isClear = addOpening(cx, tokens, token);
      else open.pop();
    } else if (text === 'else' && cx.extraBraces < 0 && startsLine && column === expected) {
      if (tokens.at(-1)?.text !== '}') {
        cx.error('c.expected-token', token, { expected: '}', found: text });
        tokens.push(token.replacedBy('punctuator', '}'));
        cx.extraBraces++;
        open.pop();
      }
    }
    tokens.push(token);
  }
  return tokens;
}
