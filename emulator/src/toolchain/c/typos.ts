/** Where the parser can only say what it expected, these recognise what a newcomer to C has most likely done. */
import type { Params } from '../diagnostics.ts';
import type { Token } from '../preprocessor/token.ts';
import type { Cursor } from './cursor.ts';
import { TYPE_KEYWORDS } from './keywords.ts';
import type { Code } from './messages.ts';

export interface Typo {
  code: Code;
  at: Token;
  params?: Params;
}

/** As other languages have them, or with a space in the middle. */
export const RESPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '=>': '>=',
    '=<': '<=',
    '<>': '!=',
    '!==': '!=',
    '===': '==',
    '> =': '>=',
    '< =': '<=',
    '= =': '==',
    '+ =': '+=',
    '- =': '-=',
    '| =': '|=',
    '& =': '&=',
    '- >': '->',
    '| |': '||',
    and: '&&',
    or: '||',
    elif: 'else if',
    elsif: 'else if',
    elseif: 'else if',
  }),
);

const TAKE_PARENTHESES = new Set(['if', 'while', 'for', 'switch']);
const COMPARISON = /^[<>]=?$|^[=!]=$/;

/** A slip in a `#define` shows only where the macro is used, but has to be mended in the definition. */
export function macroTypo({ token, previous }: Cursor, next: Token): Typo | undefined {
  const { macro, text } = token;
  if (!macro || macro.file.startsWith('<')) return undefined;
  const params = { name: macro.text };
  if (text === ';' && next.macro !== macro) return { code: 'c.macro-semicolon', at: macro, params };
  return text === '=' && previous.macro !== macro ? { code: 'c.macro-equals', at: macro, params } : undefined;
}

function respelling({ token, previous }: Cursor): Typo | undefined {
  const pair = `${previous.text}${token.spaceBefore ? ' ' : ''}${token.text}`;
  const [found, at] = previous.kind === 'punctuator' && RESPELLINGS.has(pair) ? [pair, previous] : [token.text, token];
  const suggestion = RESPELLINGS.get(found);
  return suggestion ? { code: 'c.respell', at, params: { found, suggestion } } : undefined;
}

/** The token before the '(' that matches the ')' just passed. */
function beforeParentheses({ tokens, position }: Cursor): Token | undefined {
  let depth = 0;
  for (let at = position - 1; at > 0 && tokens[at].text !== ';'; at--) {
    depth += Number(tokens[at].text === ')') - Number(tokens[at].text === '(');
    if (depth === 0) return tokens[at - 1];
  }
  return undefined;
}

export const startsFalseComment = ({ text }: Token): boolean => text === '/' || text === '#';

export const seesBracketAttribute = (cx: Cursor): boolean => cx.sees('[') && cx.peek().text === '[';

/** For the token that the parser has stopped at, about to report `code`. */
export function typoAt(cx: Cursor, code: Code): Typo | undefined {
  const { token: at, previous } = cx;
  const { text } = at;
  const wantsValue = code === 'c.expected-expression';
  if (seesBracketAttribute(cx)) return { code: 'c.bracket-attribute', at };
  if (startsFalseComment(at) && [';', '{', '}'].includes(previous.text)) return { code: 'c.false-comment', at };
  if (TAKE_PARENTHESES.has(previous.text)) return { code: 'c.bare-condition', at, params: { name: previous.text } };
  if (text === '[' && code === 'c.expected-name') return { code: 'c.brackets-after-name', at };
  if (wantsValue && TYPE_KEYWORDS.has(text) && ['(', ','].includes(previous.text)) {
    return { code: 'c.typed-argument', at, params: { name: text } };
  }
  if (wantsValue && COMPARISON.test(text) && ['&&', '||'].includes(previous.text)) {
    return { code: 'c.half-comparison', at, params: { operator: text } };
  }
  const opener = previous.text === ')' ? beforeParentheses(cx) : undefined;
  if (opener?.text === 'else' && text === '{') return { code: 'c.else-condition', at: opener };
  if (opener && TAKE_PARENTHESES.has(opener.text) && text === ')') return { code: 'c.extra-parenthesis', at };
  return respelling(cx);
}

/** Just inside the '(' of a `for`: the last comma there, if commas have been put for its semicolons. */
export function commaForSemicolon(cx: Cursor): Token | undefined {
  let comma: Token | undefined;
  for (let [ahead, depth, semicolons] = [0, 1, 0]; depth > 0; ahead++) {
    const token = cx.peek(ahead);
    if (token.kind === 'end' || token.text === '{' || (token.text === ';' && ++semicolons === 2)) return undefined;
    if (token.text === ',' && depth === 1) comma = token;
    depth += Number(token.text === '(') - Number(token.text === ')');
  }
  return comma;
}
