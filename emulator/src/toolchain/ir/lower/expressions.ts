import type { Expression, ExpressionOf } from '../../c/ast.ts';
import { BOOL, isInt128, isScalar, isSigned, sizeOf, type Type } from '../../c/types.ts';
import { binary, compare } from '../arithmetic.ts';
import type { Block, Value } from '../ir.ts';
import { lowerAtomic, modifyAtomically } from './atomics.ts';
import { lowerBuiltin } from './builtins.ts';
import { addressValue } from './bytes.ts';
import { lowerCall, lowerVaArg } from './calls.ts';
import type { Context } from './context.ts';
import { narrow, type Wide, wideArithmetic, wideComparison, wideConstant, widen } from './int128.ts';
import { cleanUp, evaluateAndCleanUp } from './jumps.ts';
import { arithmetic, comparison, convert, isComparison, normalize, toWidth } from './operators.ts';
import { addressOf, placeOf, read, write } from './places.ts';
import { lowerStatement } from './statements.ts';

/** The value of a scalar, or the address of a struct or a 128-bit integer. The value of a `void` expression means nothing. */
export function evaluate(context: Context, expression: Expression): Value {
  const { code } = context;
  switch (expression.kind) {
    case 'constant':
      if (isInt128(expression.type)) return narrow(context, wideConstant(expression.value), expression.type);
      return normalize(code, BigInt.asIntN(64, expression.value), expression.type);
    case 'variable':
    case 'deref':
    case 'member':
    case 'compoundLiteral':
      return read(context, placeOf(context, expression));
    case 'address':
      return addressValue(code, addressOf(context, expression.operand));
    case 'convert':
    case 'binary':
    case 'comma':
      return evaluateChain(context, expression);
    case 'unary':
      return evaluateUnary(context, expression);
    case 'logical':
      return choose(context, expression, 1n, 0n);
    case 'conditional':
      return choose(context, expression.condition, expression.whenTrue, expression.whenFalse);
    case 'assign': {
      const value = evaluate(context, expression.value);
      return write(context, placeOf(context, expression.target), value);
    }
    case 'modify':
      return (isInt128(expression.operationType) ? modifyWide : evaluateModify)(context, expression);
    case 'call':
      return lowerCall(context, expression);
    case 'statements':
      return evaluateStatements(context, expression);
    case 'vaArg':
      return lowerVaArg(context, expression);
    case 'builtin':
      return lowerBuiltin(context, expression);
    default:
      return lowerAtomic(context, expression);
  }
}

type Link = ExpressionOf<'convert' | 'binary' | 'comma'>;

/** `a + b + c + …` leans to the left and may be any length, so it is walked with a loop. */
function evaluateChain(context: Context, expression: Link): Value {
  const links: Link[] = [];
  let first: Expression = expression;
  while (first.kind === 'convert' || first.kind === 'binary' || first.kind === 'comma') {
    links.push(first);
    first = first.kind === 'convert' ? first.operand : first.left;
  }
  let value = evaluate(context, first);
  for (const link of links.reverse()) value = applyLink(context, link, value);
  return value;
}

/** Takes apart the byte offset of `a[index + step]`, so that the step can become the offset of a load or store. */
function splitIndex(bytes: Expression): { index: Expression; step: bigint; size: bigint } | undefined {
  const isScaled = bytes.kind === 'binary' && bytes.operator === '*';
  const size = isScaled ? (bytes.right.kind === 'constant' ? bytes.right.value : undefined) : 1n;
  const count = isScaled ? bytes.left : bytes;
  const sum = count.kind === 'convert' && sizeOf(count.type) === 8 ? count.operand : count;
  // An unsigned int may wrap round on purpose.
  if (size === undefined || sum.kind !== 'binary' || sum.right.kind !== 'constant' || !isSigned(sum.type))
    return undefined;
  if (isInt128(sum.type) || (sum.operator !== '+' && sum.operator !== '-')) return undefined;
  return { index: sum.left, step: sum.operator === '+' ? sum.right.value : -sum.right.value, size };
}

/** With no trip through memory for a constant. */
function evaluateWide(context: Context, expression: Expression): Wide {
  if (expression.kind === 'constant') return wideConstant(expression.value);
  return widen(context.code, evaluate(context, expression), expression.type);
}

function applyWide(context: Context, { operator, type, ...operands }: ExpressionOf<'binary'>, left: Value): Value {
  const { code } = context;
  const [a, b] = [widen(code, left, operands.left.type), evaluateWide(context, operands.right)];
  if (isComparison(operator)) return wideComparison(code, operator, a, b, operands.left.type);
  return narrow(context, wideArithmetic(code, operator, a, b, type), type);
}

function convertValue(context: Context, value: Value, from: Type, to: Type): Value {
  const changesForm = isInt128(from) !== isInt128(to) && isScalar(to);
  return changesForm ? narrow(context, widen(context.code, value, from), to) : convert(context.code, value, from, to);
}

/** A value that is zero just when the scalar is. */
function evaluateTruth(context: Context, expression: Expression): Value {
  const value = evaluate(context, expression);
  return isInt128(expression.type) ? convertValue(context, value, expression.type, BOOL) : value;
}

function applyLink(context: Context, link: Link, left: Value): Value {
  const { code } = context;
  if (link.kind === 'convert') return convertValue(context, left, link.operand.type, link.type);
  if (link.kind === 'comma') return evaluate(context, link.right);
  if (isInt128(link.left.type)) return applyWide(context, link, left);
  const near = link.operator === '+' && link.type.kind === 'pointer' ? splitIndex(link.right) : undefined;
  if (near) {
    const element = binary(code, 'add', left, binary(code, 'mul', evaluate(context, near.index), near.size));
    return binary(code, 'add', element, BigInt.asIntN(64, near.step * near.size));
  }
  const right = evaluate(context, link.right);
  if (isComparison(link.operator)) return compare(code, ...comparison(link.operator, left, right, link.left.type));
  return arithmetic(code, link.operator, left, right, link.type);
}

function evaluateUnary(context: Context, { operator, operand, type }: ExpressionOf<'unary'>): Value {
  if (operator === '!') return compare(context.code, 'eq', evaluateTruth(context, operand), 0n);
  if (isInt128(type)) {
    // ~x is -1 - x.
    const from = wideConstant(operator === '~' ? -1n : 0n);
    return narrow(context, wideArithmetic(context.code, '-', from, evaluateWide(context, operand), type), type);
  }
  const value = evaluate(context, operand);
  if (operator === '~') return toWidth(context.code, binary(context.code, 'xor', value, -1n), type);
  return arithmetic(context.code, '-', 0n, value, type);
}

function modifyWide(context: Context, expression: ExpressionOf<'modify'>): Value {
  const { code } = context;
  const { target, operator, operationType, yieldsOld } = expression;
  const operand = evaluateWide(context, expression.value);
  const place = placeOf(context, target);
  const old = widen(code, read(context, place), target.type);
  const result = narrow(context, wideArithmetic(code, operator, old, operand, operationType), target.type);
  const updated = write(context, place, result);
  return yieldsOld ? narrow(context, old, target.type) : updated;
}

function evaluateModify(context: Context, expression: ExpressionOf<'modify'>): Value {
  const { code } = context;
  const { target, operator, operationType, yieldsOld } = expression;
  const operand = evaluate(context, expression.value);
  const place = placeOf(context, target);
  const update = (old: Value): Value => {
    const result = arithmetic(code, operator, convert(code, old, target.type, operationType), operand, operationType);
    return convert(code, result, operationType, target.type);
  };
  if (place.kind === 'memory' && target.type.isAtomic && !place.bitField) {
    const old = modifyAtomically(code, addressValue(code, place), target.type, operator, operand, update);
    return yieldsOld ? old : update(old);
  }
  const current = read(context, place);
  const old = yieldsOld && place.kind === 'register' ? code.snapshot(current) : current;
  const updated = write(context, place, update(current));
  return yieldsOld ? old : updated;
}

function evaluateStatements(context: Context, { body, result }: ExpressionOf<'statements'>): Value {
  const { cleanup } = context;
  return context.at(context.code.origin.position, () =>
    context.scoped(() => {
      for (const statement of body) lowerStatement(context, statement);
      if (!result) {
        cleanUp(context, cleanup);
        return 0n;
      }
      context.moveTo(result.at);
      const value = evaluateAndCleanUp(context, result, cleanup);
      return typeof value === 'bigint' ? value : context.code.snapshot(value);
    }),
  );
}

function choose(
  context: Context,
  condition: Expression,
  ifTrue: Expression | bigint,
  ifFalse: Expression | bigint,
): Value {
  const { code } = context;
  const armValue = (arm: Expression | bigint): Value =>
    typeof arm === 'bigint' ? arm : context.at(arm.at, () => evaluate(context, arm));
  const result = code.newRegister(typeof ifTrue === 'bigint' ? 1 : 64);
  const [first, second, done] = [code.newBlock(), code.newBlock(), code.newBlock()];
  context.at(code.origin.position, () => branchOn(context, condition, first, second));
  code.weight /= 2;
  code.start(first);
  code.assign(result, armValue(ifTrue));
  code.jump(done);
  code.start(second);
  code.assign(result, armValue(ifFalse));
  code.weight *= 2;
  code.start(done);
  return result;
}

/** Goes to one of two blocks, without making the condition a 0 or a 1 first. */
export function branchOn(context: Context, condition: Expression, ifTrue: Block, ifFalse: Block): void {
  const pending: { start: Block; operand: Expression; whenTrue: Block; whenFalse: Block }[] = [];
  let [first, whenTrue, whenFalse] = [condition, ifTrue, ifFalse];
  while (first.kind === 'logical') {
    const start = context.code.newBlock();
    pending.push({ start, operand: first.right, whenTrue, whenFalse });
    if (first.operator === '&&') whenTrue = start;
    else whenFalse = start;
    first = first.left;
  }
  branchOnTest(context, first, whenTrue, whenFalse);
  for (const next of pending.reverse()) {
    context.code.start(next.start);
    if (next.operand.kind !== 'logical') context.moveTo(next.operand.at);
    branchOn(context, next.operand, next.whenTrue, next.whenFalse);
  }
}

function branchOnTest(context: Context, test: Expression, whenTrue: Block, whenFalse: Block): void {
  if (test.kind === 'unary' && test.operator === '!') {
    branchOn(context, test.operand, whenFalse, whenTrue);
  } else if (test.kind === 'convert' && test.operand.kind === 'logical') {
    branchOn(context, test.operand, whenTrue, whenFalse);
  } else if (test.kind === 'binary' && isComparison(test.operator) && !isInt128(test.left.type)) {
    const left = evaluate(context, test.left);
    const right = evaluate(context, test.right);
    context.code.branch(...comparison(test.operator, left, right, test.left.type), whenTrue, whenFalse);
  } else {
    context.code.branch('ne', evaluateTruth(context, test), 0n, whenTrue, whenFalse);
  }
}
