/** The typing rules of the operators that take two or three operands. */

import { foldBinary } from '../../operators.ts';
import type { Token } from '../../preprocessor/token.ts';
import type { ArithmeticOperator, ComparisonOperator, Expression, Position } from '../ast.ts';
import type { Context } from '../context.ts';
import {
  BOOL,
  INT,
  type IntegerType,
  isInt128,
  isScalar,
  LONG,
  type PointerType,
  pointerTo,
  type Type,
  VOID,
} from '../types.ts';
import {
  asScalar,
  asValue,
  compatibleTargets,
  decayed,
  type Integer,
  isInteger,
  isOneLetterString,
  isPointer,
  promoted,
  requireComplete,
} from './conversions.ts';
import { binary, cast, constant, converted, isNullPointerConstant, sizeExpression, stringBytes } from './nodes.ts';
import { typeName } from './type-names.ts';
import {
  commonType,
  compatibleUnqualified,
  composite,
  fits,
  innermostElement,
  qualified,
  unqualified,
  wrap,
} from './type-rules.ts';

export const COMPARISONS: ReadonlySet<string> = new Set(['==', '!=', '<', '<=', '>', '>=']);

function describe(operator: string, left: Expression, right: Expression): Record<string, string> {
  return { operator, left: typeName(unqualified(left.type)), right: typeName(unqualified(right.type)) };
}

function elementSize(cx: Context, { target }: PointerType, at: Position): Expression {
  if (target.kind !== 'void') requireComplete(cx, target, at);
  return converted(sizeExpression(target, at), LONG);
}

function inBytes(cx: Context, count: Integer, pointer: PointerType, at: Position): Expression {
  const size = elementSize(cx, pointer, at);
  const wide = converted(count, LONG);
  return size.kind === 'constant' && size.value === 1n ? wide : binary('*', wide, size, LONG, at);
}

function checkOperands(
  cx: Context,
  operator: string,
  left: Expression,
  right: Expression,
  type: IntegerType,
  at: Position,
): void {
  if (right.kind !== 'constant' || cx.isUnevaluated) return;
  const width = type.size * 8;
  if (operator === '<<' || operator === '>>') {
    if (right.value >= 0n && right.value < width) return;
    cx.warning('c.shift-count', at, { type: typeName(type), width, count: `${right.value}` });
  } else if (right.value === 0n && (operator === '/' || operator === '%')) {
    cx.warning('c.division-by-zero', at);
  } else if (left.kind === 'constant' && type.signed) {
    const exact = foldBinary(operator, left.value, right.value) ?? 0n;
    if (fits(exact, type)) return;
    cx.warning('c.value-changed', at, { value: `${exact}`, type: typeName(type), result: `${wrap(exact, type)}` });
  }
}

/** The type in which `left operator right` is worked out, and `right` made ready for it. `+=` and its like use this too. */
export function arithmeticOperands(
  cx: Context,
  operator: ArithmeticOperator,
  left: Expression,
  right: Expression,
  at: Position,
): { type: Type; right: Expression } {
  if (isPointer(left) && isInteger(right) && (operator === '+' || operator === '-')) {
    return { type: unqualified(left.type), right: inBytes(cx, right, left.type, at) };
  }
  if (!isInteger(left) || !isInteger(right)) cx.fail('c.bad-operands', at, describe(operator, left, right));
  const [a, b] = [promoted(left), promoted(right)];
  const isShift = operator === '<<' || operator === '>>';
  const type = unqualified(isShift ? a.type : commonType(a.type, b.type));
  checkOperands(cx, operator, a, b, type, at);
  if (!isShift) return { type, right: converted(b, type) };
  return { type, right: isInt128(b.type) ? converted(b, LONG) : b };
}

export function arithmetic(
  cx: Context,
  operator: ArithmeticOperator,
  left: Expression,
  right: Expression,
  at: Position,
): Expression {
  if (operator === '+' && isInteger(left) && isPointer(right)) {
    // Swapping moves the chain so far to the right, where later stages recurse.
    cx.deepen();
    return arithmetic(cx, operator, right, left, at);
  }
  if (operator === '-' && isPointer(left) && isPointer(right)) {
    if (!compatibleUnqualified(left.type.target, right.type.target)) {
      cx.fail('c.bad-operands', at, describe(operator, left, right));
    }
    const bytes = binary('-', converted(left, LONG), converted(right, LONG), LONG, at);
    const size = elementSize(cx, left.type, at);
    return size.kind === 'constant' && size.value <= 1n ? bytes : binary('/', bytes, size, LONG, at);
  }
  const { type, right: prepared } = arithmeticOperands(cx, operator, left, right, at);
  return binary(operator, converted(left, type), prepared, type, at);
}

/** The type at which two operands meet when at least one is a pointer. */
function commonPointer(cx: Context, operator: string, left: Expression, right: Expression, at: Position): Type {
  if (!isScalar(left.type) || !isScalar(right.type)) cx.fail('c.bad-operands', at, describe(operator, left, right));
  if (isPointer(left) && isNullPointerConstant(right)) return unqualified(left.type);
  if (isPointer(right) && isNullPointerConstant(left)) return unqualified(right.type);
  if (!isPointer(left) || !isPointer(right)) {
    const isCharacter = isOneLetterString(left) || isOneLetterString(right);
    cx.warning(isCharacter ? 'c.string-as-character' : 'c.pointer-and-integer', at, describe(operator, left, right));
    return unqualified(isPointer(left) ? left.type : right.type);
  }
  const [a, b] = [left.type.target, right.type.target];
  if (!compatibleTargets(a, b)) cx.warning('c.distinct-pointers', at, describe(operator, left, right));
  const target = compatibleUnqualified(a, b) ? composite(a, b) : VOID;
  return pointerTo(qualified(qualified(target, innermostElement(a)), innermostElement(b)));
}

function commonScalar(cx: Context, operator: string, left: Expression, right: Expression, at: Position): Type {
  if (isInteger(left) && isInteger(right)) return unqualified(commonType(promoted(left).type, promoted(right).type));
  return commonPointer(cx, operator, left, right, at);
}

function comparison(cx: Context, operator: Token, left: Expression, right: Expression): Expression {
  const type = commonScalar(cx, operator.text, left, right, operator);
  const isString = (a: Expression, b: Expression): boolean => isPointer(b) && b.kind !== 'constant' && !!stringBytes(a);
  if (!operator.macro && (isString(left, right) || isString(right, left))) cx.warning('c.string-comparison', operator);
  return binary(operator.text as ComparisonOperator, converted(left, type), converted(right, type), INT, operator);
}

function logical(operator: '&&' | '||', left: Expression, right: Expression, at: Position): Expression {
  if (left.kind !== 'constant') return { kind: 'logical', type: INT, at, operator, left, right };
  const decided = (left.value !== 0n) === (operator === '||');
  return decided ? constant(operator === '||', INT, at) : cast(converted(right, BOOL), INT, at);
}

export function binaryOperation(cx: Context, operator: Token, left: Expression, right: Expression): Expression {
  const { text } = operator;
  if (text === '&&' || text === '||') return logical(text, asScalar(cx, left), asScalar(cx, right), operator);
  const [a, b] = [asValue(cx, left), asValue(cx, right)];
  return COMPARISONS.has(text)
    ? comparison(cx, operator, a, b)
    : arithmetic(cx, text as ArithmeticOperator, a, b, operator);
}

export function conditional(
  cx: Context,
  condition: Expression,
  yes: Expression,
  no: Expression,
  at: Position,
): Expression {
  const [a, b] = [decayed(cx, yes), decayed(cx, no)];
  let type: Type;
  if (a.type.kind === 'void' || b.type.kind === 'void') type = VOID;
  else if (a.type.kind === 'record' && compatibleUnqualified(a.type, b.type)) type = unqualified(a.type);
  else type = commonScalar(cx, '?:', a, b, at);
  if (condition.kind === 'constant' && type.kind !== 'record') return cast(condition.value === 0n ? b : a, type, at);
  return { kind: 'conditional', type, at, condition, whenTrue: converted(a, type), whenFalse: converted(b, type) };
}
