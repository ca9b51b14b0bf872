import type { Token } from '../../preprocessor/token.ts';
import type { Attributes, Position } from '../ast.ts';
import type { Context, SymbolFacts } from '../context.ts';
import { attributeName, KNOWN_ATTRIBUTES, REFUSED_ATTRIBUTES } from '../features.ts';
import { constantExpression } from './expressions.ts';
import { stringText } from './strings.ts';

/** Those that later stages act on, and those that the front end uses up. */
export interface ParsedAttributes extends Attributes {
  packed?: boolean;
  unused?: boolean;
  gnuInline?: boolean;
  /** The name of a function. */
  cleanup?: Token;
  format?: SymbolFacts['format'];
}

const FLAGS = new Map<string, ParsedAttributes>([
  ['packed', { packed: true }],
  ['unused', { unused: true }],
  ['used', { used: true, unused: true }],
  ['weak', { weak: true }],
  ['noreturn', { noreturn: true }],
  ['naked', { naked: true }],
  ['noinline', { noinline: true }],
  ['noipa', { noinline: true }],
  ['always_inline', { alwaysInline: true }],
  ['gnu_inline', { gnuInline: true }],
]);
const BIGGEST_ALIGNMENT = 16;
const MAX_ALIGNMENT = 2 ** 28;

export function requestAlignment(cx: Context, attributes: ParsedAttributes, value: bigint, at: Position): void {
  if (value < 1n || value > MAX_ALIGNMENT || value & (value - 1n))
    cx.error('c.bad-alignment', at, { max: MAX_ALIGNMENT });
  else attributes.aligned = Math.max(attributes.aligned ?? 1, Number(value));
}

function parenthesized<Result>(cx: Context, parse: (cx: Context) => Result): Result {
  cx.expect('(');
  const result = cx.nested(parse);
  cx.expect(')');
  return result;
}

// '(' archetype ',' constant-expression ',' constant-expression ')'
function formatArguments(cx: Context): SymbolFacts['format'] {
  const archetype = attributeName(cx.expectName().text);
  const [string, firstValue] = [0, 1].map(() => cx.expect(',') && Number(constantExpression(cx)));
  return archetype.endsWith('printf') ? { string, firstValue } : undefined;
}

function skipArguments(cx: Context): void {
  if (!cx.accept('(')) return;
  for (let depth = 1; depth > 0; cx.advance()) {
    if (cx.atEnd || cx.sees(';')) cx.expect(')');
    if (cx.sees('(')) depth++;
    if (cx.sees(')')) depth--;
  }
}

function reportUnknown(cx: Context, name: string, at: Token): void {
  const suggestion = cx.suggest(name, KNOWN_ATTRIBUTES);
  if (REFUSED_ATTRIBUTES.has(name)) cx.error('c.unsupported-attribute', at, { name });
  else if (suggestion) cx.warning('c.unknown-attribute-suggest', at, { name, suggestion });
  else cx.warning('c.unknown-attribute', at, { name });
}

// attribute: name ('(' arguments ')')?
function attribute(cx: Context, into: ParsedAttributes): void {
  const at = cx.token.kind === 'keyword' ? cx.advance() : cx.expectName();
  const name = attributeName(at.text);
  if (name === 'aligned') {
    requestAlignment(cx, into, cx.sees('(') ? parenthesized(cx, constantExpression) : BigInt(BIGGEST_ALIGNMENT), at);
  } else if (name === 'section' || name === 'alias') {
    into[name] = parenthesized(cx, stringText);
    if (!/^[^\s",;#]+$/.test(into[name])) cx.error('c.bad-attribute', at, { name });
  } else if (name === 'interrupt') {
    const mode = cx.sees('(') ? parenthesized(cx, stringText) : 'machine';
    if (mode === 'machine' || mode === 'supervisor') into.interrupt = mode;
    else cx.error('c.bad-attribute', at, { name });
  } else if (name === 'cleanup') {
    into.cleanup = parenthesized(cx, () => cx.expectName());
  } else if (name === 'format') {
    into.format = parenthesized(cx, formatArguments);
  } else {
    if (!KNOWN_ATTRIBUTES.has(name)) reportUnknown(cx, name, at);
    Object.assign(into, FLAGS.get(name));
    skipArguments(cx);
  }
}

// attributes: ('__attribute__' '(' '(' attribute? (',' attribute?)* ')' ')')*
export function attributes(cx: Context, into: ParsedAttributes = {}): ParsedAttributes {
  while (cx.accept('__attribute__')) {
    cx.expect('(');
    cx.expect('(');
    do if (!cx.sees(',') && !cx.sees(')')) attribute(cx, into);
    while (cx.accept(','));
    cx.expect(')');
    cx.expect(')');
  }
  return into;
}

/** The token after any attributes that start `distance` tokens ahead. */
export function peekPastAttributes(cx: Context, distance: number): Token {
  let ahead = distance;
  while (cx.peek(ahead).text === '__attribute__') {
    let depth = 0;
    do {
      const { text, kind } = cx.peek(++ahead);
      if (kind === 'end' || text === ';') return cx.peek(ahead);
      depth += Number(text === '(') - Number(text === ')');
    } while (depth > 0);
    ahead++;
  }
  return cx.peek(ahead);
}
