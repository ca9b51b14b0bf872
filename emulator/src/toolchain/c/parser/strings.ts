import { prefixOf, readUnits, unitSize } from '../../preprocessor/literals.ts';
import type { Expression, GlobalVariable, Position } from '../ast.ts';
import { variable } from '../check/nodes.ts';
import { privateVariable } from '../check/symbols.ts';
import { typeName } from '../check/type-names.ts';
import type { Context } from '../context.ts';
import { CHAR, INT, type IntegerType, UNSIGNED_INT, UNSIGNED_SHORT } from '../types.ts';

/** The element type of a literal with a wide prefix. */
export const WIDE_TYPES: Partial<Record<string, IntegerType>> = { L: INT, u: UNSIGNED_SHORT, U: UNSIGNED_INT };

// string-literal+
function adjacentStrings(cx: Context): { units: number[]; element: IntegerType } {
  if (cx.token.kind !== 'string') cx.unexpected('c.expected-string');
  const start = cx.position;
  let prefix = '';
  for (; cx.token.kind === 'string'; cx.advance()) {
    const own = prefixOf(cx.token);
    if (own && prefix && own !== prefix) cx.fail('c.mixed-strings', cx.token);
    prefix ||= own;
  }
  const units: number[] = [];
  for (let i = start; i < cx.position; i++) readUnits(cx.tokens[i], unitSize(prefix), cx, units);
  return { units, element: WIDE_TYPES[prefix] ?? CHAR };
}

/** A string that is for the compiler itself, as in `asm` or an attribute. */
export function stringText(cx: Context): string {
  return new TextDecoder().decode(Uint8Array.from(adjacentStrings(cx).units));
}

/** Equal strings share one array. */
export function stringObject(cx: Context, units: number[], element: IntegerType, at: Position): GlobalVariable {
  const { size } = element;
  const key = `${typeName(element)}:${units}`;
  let symbol = cx.strings.get(key);
  if (!symbol) {
    const length = units.length + 1;
    const bytes = new Uint8Array(length * size);
    for (let i = 0; i < units.length * size; i++) bytes[i] = units[Math.floor(i / size)] >>> (8 * (i % size));
    symbol = privateVariable(cx, '', { kind: 'array', element, length }, at);
    symbol.data = [{ kind: 'bytes', offset: 0, bytes }];
    symbol.isLiteral = true;
    cx.strings.set(key, symbol);
  }
  return symbol;
}

export function stringLiteral(cx: Context): Expression {
  const at = cx.token;
  const { units, element } = adjacentStrings(cx);
  return variable(stringObject(cx, units, element, at), at);
}
