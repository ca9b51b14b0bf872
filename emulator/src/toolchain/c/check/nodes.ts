/** Builds nodes from operands that have been checked, folding constants on the way. */
import { foldBinary } from '../../operators.ts';
import type { ArithmeticOperator, ComparisonOperator, Expression, Global, Local, Position } from '../ast.ts';
import { type BitField, INT, oddWidth, pointerTo, sizeOf, type Type, UNSIGNED_LONG, VOID } from '../types.ts';
import { compatibleUnqualified, unqualified, wrap } from './type-rules.ts';

export function constant(value: bigint | number | boolean, type: Type, at: Position): Expression {
  return { kind: 'constant', type, at, value: wrap(BigInt(value), type) };
}

export function variable(symbol: Local | Global, at: Position): Expression {
  return { kind: 'variable', type: symbol.type, at, symbol };
}

export function temporary(type: Type, at: Position): Local {
  return { kind: 'local', name: '', type: unqualified(type), at };
}

/** An expression that does nothing and has no value. */
export function nothing(at: Position): Expression {
  return cast(constant(0, INT, at), VOID, at);
}

/** The result has exactly this type, and is not an lvalue. */
export function cast(operand: Expression, type: Type, at: Position): Expression {
  if (operand.kind === 'constant' && type.kind !== 'void') return constant(operand.value, type, at);
  return { kind: 'convert', type, at, operand };
}

/** Like `cast`, but adds no node where the operand has the type already. */
export function converted(operand: Expression, type: Type): Expression {
  const hasType = compatibleUnqualified(operand.type, type) && oddWidth(operand.type) === oddWidth(type);
  return hasType ? operand : cast(operand, unqualified(type), operand.at);
}

export function binary(
  operator: ArithmeticOperator | ComparisonOperator,
  left: Expression,
  right: Expression,
  type: Type,
  at: Position,
): Expression {
  const folded =
    left.kind === 'constant' && right.kind === 'constant' ? foldBinary(operator, left.value, right.value) : undefined;
  return folded === undefined ? { kind: 'binary', type, at, operator, left, right } : constant(folded, type, at);
}

export function assign(target: Expression, value: Expression, at: Position): Expression {
  return { kind: 'assign', type: unqualified(target.type), at, target, value };
}

export function comma(left: Expression, right: Expression, at: Position): Expression {
  return { kind: 'comma', type: unqualified(right.type), at, left, right };
}

/** Evaluates `effects` in order, then `result`. */
export function after(effects: readonly Expression[], result: Expression): Expression {
  if (effects.length === 0) return result;
  const first = effects.reduce((left, right) => comma(left, right, result.at));
  return comma(first, result, result.at);
}

export function deref(pointer: Expression, type: Type, at: Position): Expression {
  return { kind: 'deref', type, at, pointer };
}

/** The struct or union that an expression is a member of, at any depth; otherwise the expression itself. */
export function wholeObject(expression: Expression): Expression {
  return expression.kind === 'member' ? wholeObject(expression.record) : expression;
}

export function addressOf(operand: Expression, at: Position, type: Type = pointerTo(operand.type)): Expression {
  if (operand.kind === 'deref') return cast(operand.pointer, type, at);
  // `&((struct s *)0)->member`, the traditional offsetof, is a constant.
  let offset = 0;
  let whole: Expression = operand;
  for (; whole.kind === 'member'; whole = whole.record) offset += whole.offset;
  if (whole.kind === 'deref' && whole.pointer.kind === 'constant') {
    return constant(whole.pointer.value + BigInt(offset), type, at);
  }
  return { kind: 'address', type, at, operand };
}

export function sizeExpression(type: Type, at: Position): Expression {
  if (type.kind !== 'array' || !type.sizeInBytes) return constant(sizeOf(type), UNSIGNED_LONG, at);
  return cast(variable(type.sizeInBytes, at), UNSIGNED_LONG, at);
}

export function isLvalue(expression: Expression): boolean {
  const { kind } = wholeObject(expression);
  return kind === 'variable' || kind === 'deref' || kind === 'compoundLiteral';
}

export function isNullPointerConstant(expression: Expression): boolean {
  const { type } = expression;
  if (expression.kind !== 'constant' || expression.value !== 0n) return false;
  return type.kind !== 'pointer' || (type.target.kind === 'void' && !type.target.isConst && !type.target.isVolatile);
}

/** The bit-field whose value this is. GCC promotes by the field's width, even after an assignment or a comma. */
export function bitFieldOf(expression: Expression): BitField | undefined {
  if (expression.kind === 'assign' || expression.kind === 'modify') return bitFieldOf(expression.target);
  if (expression.kind === 'comma') return bitFieldOf(expression.right);
  return expression.kind === 'member' ? expression.bitField : undefined;
}

/** The variable or function whose address this is, perhaps converted. */
export function addressedSymbol(expression: Expression): Local | Global | undefined {
  if (expression.kind === 'convert') return addressedSymbol(expression.operand);
  const whole = expression.kind === 'address' ? wholeObject(expression.operand) : undefined;
  return whole?.kind === 'variable' ? whole.symbol : undefined;
}

/** The bytes of a string literal, with its terminator, before or after it decays. */
export function stringBytes(expression: Expression): Uint8Array | undefined {
  const symbol = expression.kind === 'variable' ? expression.symbol : addressedSymbol(expression);
  const datum = symbol?.kind === 'variable' && symbol.isLiteral ? symbol.data?.[0] : undefined;
  return datum?.kind === 'bytes' ? datum.bytes : undefined;
}
