/** C's conversions and operators, on values that have already been computed. */
import type { ArithmeticOperator, ComparisonOperator } from '../../c/ast.ts';
import { isBool, isScalar, isSigned, oddWidth, sizeOf, type Type } from '../../c/types.ts';
import { binary, compare, extend } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import type { Condition, Operator, Value } from '../ir.ts';

/** For signed and for unsigned operands. */
const OPERATORS: Record<ArithmeticOperator, [Operator, Operator]> = {
  '+': ['add', 'add'],
  '-': ['sub', 'sub'],
  '*': ['mul', 'mul'],
  '/': ['div', 'divu'],
  '%': ['rem', 'remu'],
  '&': ['and', 'and'],
  '|': ['or', 'or'],
  '^': ['xor', 'xor'],
  '<<': ['sll', 'sll'],
  '>>': ['sra', 'srl'],
};

const CONDITIONS: Record<ComparisonOperator, [Condition, Condition]> = {
  '==': ['eq', 'eq'],
  '!=': ['ne', 'ne'],
  '<': ['lt', 'ltu'],
  '>': ['lt', 'ltu'],
  '>=': ['ge', 'geu'],
  '<=': ['ge', 'geu'],
};

export function isComparison(operator: string): operator is ComparisonOperator {
  return operator in CONDITIONS;
}

/** Whether a register holds a value of this type sign-extended. */
export function extendsSign(type: Type): boolean {
  return isSigned(type) || sizeOf(type) >= 4;
}

/** Makes a proper value of the type out of a register's low bytes. */
export function normalize(code: Builder, value: Value, type: Type): Value {
  return extend(code, value, sizeOf(type), extendsSign(type));
}

/** Drops the bits that the type of a wide bit-field lacks. */
export function toWidth(code: Builder, value: Value, type: Type): Value {
  const width = oddWidth(type);
  if (!width) return value;
  const spare = BigInt(64 - width);
  return binary(code, isSigned(type) ? 'sra' : 'srl', binary(code, 'sll', value, spare), spare);
}

export function convert(code: Builder, value: Value, from: Type, to: Type): Value {
  if (!isScalar(to) || !isScalar(from)) return value;
  if (isBool(to)) return compare(code, 'ne', value, 0n);
  const [fromSize, toSize] = [sizeOf(from), sizeOf(to)];
  if (toSize === 8) return toWidth(code, fromSize === 4 && !isSigned(from) ? extend(code, value, 4, false) : value, to);
  if (toSize === 4) return fromSize === 8 ? normalize(code, value, to) : value;
  const fits = isSigned(from) === isSigned(to) ? fromSize <= toSize : fromSize < toSize && isSigned(to);
  return fits ? value : normalize(code, value, to);
}

export function arithmetic(code: Builder, operator: ArithmeticOperator, left: Value, right: Value, type: Type): Value {
  const result = binary(code, OPERATORS[operator][isSigned(type) ? 0 : 1], left, right, sizeOf(type) === 4);
  return toWidth(code, result, type);
}

/** The machine has no `>` or `<=`, so these swap their operands. */
export function comparison(
  operator: ComparisonOperator,
  left: Value,
  right: Value,
  type: Type,
): [Condition, Value, Value] {
  const condition = CONDITIONS[operator][isSigned(type) ? 0 : 1];
  return operator === '>' || operator === '<=' ? [condition, right, left] : [condition, left, right];
}
