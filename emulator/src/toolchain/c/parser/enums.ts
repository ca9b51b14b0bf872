import { bind } from '../check/symbols.ts';
import { fits } from '../check/type-rules.ts';
import type { Binding, Context } from '../context.ts';
import {
  type Enumeration,
  INT,
  type IntegerType,
  LONG,
  SHORT,
  SIGNED_CHAR,
  type Type,
  UNSIGNED_CHAR,
  UNSIGNED_INT,
  UNSIGNED_LONG,
  UNSIGNED_SHORT,
} from '../types.ts';
import { attributes } from './attributes.ts';
import { constantExpression } from './expressions.ts';
import { tagDeclaration } from './tags.ts';

type Enumerator = Extract<Binding, { kind: 'enumerator' }>;

/** GCC takes the first of these that holds every value, starting from 32 bits unless the enum is packed. */
const UNDERLYING = [UNSIGNED_CHAR, SIGNED_CHAR, UNSIGNED_SHORT, SHORT, UNSIGNED_INT, INT, UNSIGNED_LONG, LONG];

// enumerator: name attributes ('=' constant-expression)?
function enumerator(cx: Context, enumeration: Enumeration): Enumerator {
  const name = cx.expectName();
  attributes(cx);
  const value = cx.accept('=') ? constantExpression(cx) : (enumeration.constants.at(-1)?.value ?? -1n) + 1n;
  const type = [INT, UNSIGNED_INT, LONG].find((candidate) => fits(value, candidate)) ?? UNSIGNED_LONG;
  const binding: Enumerator = { kind: 'enumerator', value, type, at: name };
  bind(cx, name, binding);
  enumeration.constants.push({ name: name.text, value });
  return binding;
}

// enum-specifier: 'enum' attributes name? ('{' enumerator (',' enumerator)* ','? '}' attributes)?
export function enumSpecifier(cx: Context): Type {
  const given = attributes(cx);
  const tag = tagDeclaration(cx, 'enum', (name) => ({ ...UNSIGNED_INT, enumeration: { tag: name, constants: [] } }));
  const { enumeration } = tag.type as IntegerType;
  if (!enumeration || !cx.accept('{')) return tag.type;
  const enumerators: Enumerator[] = [];
  do enumerators.push(enumerator(cx, enumeration));
  while (cx.accept(',') && !cx.sees('}'));
  if (cx.token.kind === 'identifier') cx.expect(',');
  cx.expect('}');
  const smallest = attributes(cx, given).packed ? 1 : INT.size;
  const underlying = UNDERLYING.find(
    (type) => type.size >= smallest && enumerators.every(({ value }) => fits(value, type)),
  );
  tag.type = { ...(underlying ?? cx.fail('c.enum-range', tag.at)), enumeration };
  for (const each of enumerators) if (each.type !== INT) each.type = tag.type;
  return tag.type;
}
