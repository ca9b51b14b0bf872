import { headerDefining } from '../../preprocessor/headers.ts';
import type { Token } from '../../preprocessor/token.ts';
import { decayed, requireComplete } from '../check/conversions.ts';
import { typeName as describe } from '../check/type-names.ts';
import { BROKEN, innermostElement, isVariablyModified, qualified } from '../check/type-rules.ts';
import type { Context } from '../context.ts';
import * as keywords from '../keywords.ts';
import * as types from '../types.ts';
import { alignOf, fitsRegister, type Qualifiers, type Type } from '../types.ts';
import { attributes, type ParsedAttributes, requestAlignment } from './attributes.ts';
import { typeName } from './declarators.ts';
import { enumSpecifier } from './enums.ts';
import { constantExpression, expression } from './expressions.ts';
import { recordSpecifier } from './records.ts';

export interface Specifiers {
  type: Type;
  storage?: Token;
  isInline: boolean;
  /** `__auto_type`: the type comes from the initialiser, and `type` holds only qualifiers. */
  isInferred: boolean;
  /** Whether it declares something even without a declarator: a struct, union or enum. */
  hasTag: boolean;
  attributes: ParsedAttributes;
}

const sortedWords = (words: string[]): string => words.toSorted().join(' ');

/** Every way to write a basic type, with its words in alphabetical order. */
const BASIC_TYPES = new Map<string, Type>(
  (
    [
      [types.VOID, 'void'],
      [types.BOOL, '_Bool'],
      [types.CHAR, 'char'],
      [types.SIGNED_CHAR, 'signed char'],
      [types.UNSIGNED_CHAR, 'unsigned char'],
      [types.SHORT, 'short, short int, signed short, signed short int'],
      [types.UNSIGNED_SHORT, 'unsigned short, unsigned short int'],
      [types.INT, 'int, signed, signed int'],
      [types.UNSIGNED_INT, 'unsigned, unsigned int'],
      [types.LONG, 'long, long int, signed long, signed long int'],
      [types.UNSIGNED_LONG, 'unsigned long, unsigned long int'],
      [types.LONG_LONG, 'long long, long long int, signed long long, signed long long int'],
      [types.UNSIGNED_LONG_LONG, 'unsigned long long, unsigned long long int'],
      [types.INT128, '__int128, signed __int128, __int128_t'],
      [types.UNSIGNED_INT128, 'unsigned __int128, __uint128_t'],
    ] as const
  ).flatMap(([type, spellings]) => spellings.split(', ').map((text) => [sortedWords(text.split(' ')), type] as const)),
);

export function startsType(cx: Context, token: Token = cx.token): boolean {
  if (token.kind === 'keyword') return keywords.SPECIFIER_KEYWORDS.has(token.text);
  return token.kind === 'identifier' && cx.names.get(token.text)?.kind === 'typedef';
}

/** Whether the token `distance` ahead is an undeclared name that is used as a type would be: `uint8 c`, `uint8 *p;`. */
export function seesUnknownType(cx: Context, distance = 0): boolean {
  const name = cx.peek(distance);
  if (name.kind !== 'identifier' || (cx.names.get(name.text)?.kind ?? 'broken') !== 'broken') return false;
  let ahead = distance + 1;
  while (cx.peek(ahead).text === '*') ahead++;
  const next = cx.peek(ahead);
  if (ahead > distance + 1)
    return next.text === ')' || next.text === ',' || (next.kind === 'identifier' && distance === 0);
  const continues = next.kind === 'identifier' || keywords.SPECIFIER_KEYWORDS.has(next.text);
  return continues && (!next.startsLine || !cx.function);
}

function unknownType(cx: Context): Type {
  const at = cx.advance();
  const name = at.text;
  if (cx.names.get(name)?.kind === 'broken') return BROKEN;
  const tag = cx.tags.get(name);
  const header = headerDefining(name);
  const typedefs = cx.names.names(({ kind }) => kind === 'typedef');
  const suggestion = tag
    ? `${tag.keyword} ${name}`
    : cx.suggest(name, typedefs, keywords.SPECIFIER_KEYWORDS, keywords.STATEMENT_KEYWORDS);
  if (header) cx.error('c.undeclared-header', at, { name, header });
  else if (suggestion) cx.error('c.unknown-type-suggest', at, { name, suggestion });
  else cx.error('c.unknown-type', at, { name });
  cx.names.set(name, { kind: 'broken', at });
  // `retrun x;` is no declaration, and `unsinged int x;` has the rest of its type to come.
  if (suggestion && keywords.STATEMENT_KEYWORDS.has(suggestion)) cx.abandon();
  return BROKEN;
}

// typeof-specifier: 'typeof' '(' (type-name | expression) ')'
function typeofSpecifier(cx: Context): Type {
  cx.expect('(');
  const operand = startsType(cx) ? undefined : cx.unevaluated(expression);
  const type = operand?.type ?? typeName(cx);
  // It is evaluated after all if an array's size may depend on that.
  if (operand && isVariablyModified(type)) cx.pendingSizes.push(decayed(cx, operand));
  cx.expect(')');
  return type;
}

// alignment-specifier: '_Alignas' '(' (type-name | constant-expression) ')'
function alignmentSpecifier(cx: Context, into: ParsedAttributes): void {
  const at = cx.expect('(');
  const type = startsType(cx) ? typeName(cx) : undefined;
  if (type) requireComplete(cx, type, at);
  const value = type ? BigInt(alignOf(type)) : constantExpression(cx);
  if (value !== 0n) requestAlignment(cx, into, value, at);
  cx.expect(')');
}

/** A type specifier other than the words of a basic type. */
function namedType(cx: Context, into: Specifiers): Type {
  const token = cx.advance();
  const { text } = token;
  into.hasTag = text === 'struct' || text === 'union' || text === 'enum';
  into.isInferred = text === '__auto_type';
  if (text === 'struct' || text === 'union') return recordSpecifier(cx, text);
  if (text === 'enum') return enumSpecifier(cx);
  if (text === 'typeof') return typeofSpecifier(cx);
  if (text === '__auto_type') return types.INT;
  if (text === '__builtin_va_list') return types.VA_LIST;
  if (text === '_Atomic') {
    cx.expect('(');
    const type = typeName(cx);
    return applyQualifiers(cx, type, { isAtomic: true }, cx.expect(')'));
  }
  cx.error('c.floating-point', token, { name: text });
  return BROKEN;
}

function applyQualifiers(cx: Context, type: Type, qualifiers: Qualifiers, at: Token): Type {
  if (qualifiers.isAtomic && !fitsRegister(innermostElement(type)))
    cx.error('c.atomic-type', at, { type: describe(type) });
  return qualified(type, qualifiers);
}

// type-qualifier: 'const' | 'volatile' | 'restrict' | '_Atomic'
export function acceptQualifier(cx: Context, into: { -readonly [Key in keyof Qualifiers]: boolean }): boolean {
  const { text } = cx.token;
  if (!keywords.QUALIFIERS.has(text) || (text === '_Atomic' && cx.peek().text === '(')) return false;
  if (text === 'const') into.isConst = true;
  if (text === 'volatile') into.isVolatile = true;
  if (text === '_Atomic') into.isAtomic = true;
  cx.advance();
  return true;
}

/** Any specifier that is not about the type. */
function acceptModifier(cx: Context, into: Specifiers): boolean {
  const { token } = cx;
  if (cx.sees('__attribute__')) attributes(cx, into.attributes);
  else if (cx.accept('_Alignas')) alignmentSpecifier(cx, into.attributes);
  else if (cx.accept('inline')) into.isInline = true;
  else if (cx.accept('_Noreturn')) into.attributes.noreturn = true;
  else if (cx.accept('_Thread_local')) cx.error('c.unsupported', token, { name: token.text });
  else if (!keywords.STORAGE_CLASSES.has(token.text)) return false;
  else if (into.storage) cx.error('c.bad-storage', cx.advance(), { name: token.text });
  else into.storage = cx.advance();
  return true;
}

function basicType(cx: Context, words: string[], at: Token): Type {
  const type = BASIC_TYPES.get(words.length === 1 ? words[0] : sortedWords(words));
  if (!type) cx.error('c.bad-specifiers', at, { text: words.join(' ') });
  return type ?? BROKEN;
}

/** `struct s { ... }` at the end of a line, with a new declaration on the next. */
export function lacksSemicolon(cx: Context): boolean {
  if (cx.previous.text !== '}' || !cx.token.startsLine) return false;
  const { kind, text } = cx.token;
  if (kind === 'identifier') return startsType(cx) && cx.peek().text !== ';';
  return cx.atEnd || keywords.TYPE_KEYWORDS.has(text) || keywords.STORAGE_CLASSES.has(text);
}

// declaration-specifiers: (storage-class | type-specifier | type-qualifier | function-specifier | alignment-specifier | attributes)+
export function declarationSpecifiers(cx: Context): Specifiers {
  const first = cx.token;
  const result: Specifiers = { type: types.INT, isInline: false, isInferred: false, hasTag: false, attributes: {} };
  const qualifiers: Qualifiers = {};
  const words: string[] = [];
  let named: Type | undefined;
  cx.deepen();
  while (!lacksSemicolon(cx) || !result.hasTag) {
    const { token } = cx;
    if (token.kind === 'identifier' && !named && words.length === 0) {
      const binding = cx.names.get(token.text);
      if (binding?.kind === 'typedef') named = cx.advance() && binding.type;
      else if (seesUnknownType(cx) || (cx.inParameters && binding?.kind !== 'object')) named = unknownType(cx);
      else break;
    } else if (token.kind !== 'keyword' || !keywords.SPECIFIER_KEYWORDS.has(token.text)) {
      break;
    } else if (!acceptQualifier(cx, qualifiers) && !acceptModifier(cx, result)) {
      const isBasic = keywords.BASIC_TYPES.has(token.text);
      const isRefused = keywords.FLOATING_TYPES.has(token.text);
      const hasType = named ? !named.isBroken : !isBasic && !isRefused && words.length > 0;
      if (hasType) cx.unexpected('c.two-types');
      if (isBasic) words.push(cx.advance().text);
      else named = namedType(cx, result);
    }
  }
  cx.nesting--;
  if (!named && words.length === 0) cx.warning('c.implicit-int', cx.token);
  const type = named ?? (words.length > 0 ? basicType(cx, words, first) : types.INT);
  result.type = applyQualifiers(cx, type, qualifiers, first);
  return result;
}

/** The specifiers of a member, a parameter or a type name, where the only storage class allowed is `allowed`. */
export function plainSpecifiers(cx: Context, allowed?: string): Specifiers {
  const mayBeUnknown = cx.token.kind === 'identifier' && (cx.inParameters || seesUnknownType(cx));
  if (!startsType(cx) && !mayBeUnknown) cx.unexpected('c.expected-type');
  const first = cx.token;
  const specifiers = declarationSpecifiers(cx);
  const { storage, isInferred } = specifiers;
  if (storage && storage.text !== allowed) cx.error('c.bad-storage', storage, { name: storage.text });
  if (isInferred) cx.error('c.auto-type', first);
  return specifiers;
}
