/** After an error, these find the place to go on parsing from. Each is given where the failed construct began. */
import type { Context } from '../context.ts';
import { SPECIFIER_KEYWORDS } from '../keywords.ts';
import { startsFalseComment } from '../typos.ts';

const BEGIN_STATEMENTS = new Set(['if', 'while', 'for', 'do', 'switch', 'return', 'static', 'typedef']);

/** Past the ';' or the block that ends a statement or declaration, but not past the '}' of the block around it. */
export function skipStatement(cx: Context, start: number): void {
  const failedAt = cx.position;
  if (failedAt === start && startsFalseComment(cx.token)) {
    do cx.advance();
    while (!cx.atEnd && !cx.token.startsLine);
    return;
  }
  let braces = 0;
  for (cx.position = start; !cx.atEnd; ) {
    const isPastFault = cx.position >= failedAt;
    const beginsNext = isPastFault && cx.token.startsLine && BEGIN_STATEMENTS.has(cx.token.text);
    if (braces === 0 && (cx.sees('}') || (beginsNext && cx.position > start))) return;
    const { text } = cx.advance();
    if (text === '{') braces++;
    if (text === '}') braces--;
    if (braces > 0 || !isPastFault) continue;
    if (text === ';' || (text === '}' && cx.token.startsLine && !cx.sees('else'))) return;
  }
}

/** Past the ')' that matches the '(' at `start`, or as far as the body if there is none. */
export function skipParentheses(cx: Context, start: number): void {
  const failedAt = cx.position;
  const isFor = cx.tokens[start - 1].text === 'for';
  let depth = 0;
  for (cx.position = start; !cx.atEnd; ) {
    const startsBody = cx.sees('{') && cx.previous.text !== '(';
    if (cx.position >= failedAt && (startsBody || cx.sees('}') || (cx.sees(';') && !isFor))) return;
    const { text } = cx.advance();
    if (text === '(') depth++;
    if (text === ')' && --depth <= 0) return;
  }
}

/** To the next line that starts a declaration at the left margin. What lies between is the rest of a function. */
export function skipToMargin(cx: Context): void {
  const startsDeclaration = (): boolean =>
    cx.token.column === 1 && (SPECIFIER_KEYWORDS.has(cx.token.text) || cx.names.get(cx.token.text)?.kind === 'typedef');
  do cx.advance();
  while (!cx.atEnd && !startsDeclaration());
}
