/** Works out the initial contents of variables with static storage. Plain arithmetic has been folded already. */
import { LIMITS } from '../../limits.ts';
import { foldBinary } from '../../operators.ts';
import type { Expression, ExpressionOf, Initializer, StaticDatum } from '../ast.ts';
import type { Context, Known } from '../context.ts';
import { fitsRegister, isBool, isScalar, POINTER_SIZE, sizeOf } from '../types.ts';
import { stringBytes } from './nodes.ts';
import { wrap } from './type-rules.ts';

function truthOf(known: Known | undefined): boolean | undefined {
  if (!known?.base) return known && known.value !== 0n;
  return known.base.attributes.weak || known.from ? undefined : true;
}

const fromTruth = (truth: boolean | undefined): Known | undefined =>
  truth === undefined ? undefined : { value: BigInt(truth) };

const isLabel = ({ base }: Known): boolean => base?.name === '' && base.type.kind === 'void';

/** Two different objects, or an object and the null pointer. */
function areDistinct(left: Known, right: Known): boolean {
  const isPlain = ({ base, value }: Known): boolean =>
    value === 0n && !base?.attributes.weak && !base?.attributes.alias;
  return left.base !== right.base && isPlain(left) && isPlain(right);
}

function combine({ operator }: ExpressionOf<'binary'>, left: Known, right: Known): Known | undefined {
  const value = foldBinary(operator, left.value, right.value);
  if (value === undefined) return undefined;
  if (!left.base && !right.base) return { value };
  if (left.from || right.from) return !right.base && ['+', '-'].includes(operator) ? { ...left, value } : undefined;
  if (operator === '-' && isLabel(left) && isLabel(right)) return { base: left.base, from: right.base, value };
  if (['==', '!='].includes(operator) && areDistinct(left, right)) return fromTruth(operator === '!=');
  if (operator === '+' && !(left.base && right.base)) return { base: left.base ?? right.base, value };
  if (operator === '-' && !right.base) return { base: left.base, value };
  const cancels = left.base === right.base && ['-', '==', '!=', '<', '<=', '>', '>='].includes(operator);
  return cancels ? { value } : undefined;
}

class Evaluator {
  private readonly cx: Context;
  private depth = 0;

  constructor(cx: Context) {
    this.cx = cx;
  }

  value(expression: Expression): Known | undefined {
    const { type } = expression;
    if (this.depth > LIMITS.nesting || !isScalar(type)) return undefined;
    this.depth++;
    const known = this.unwrapped(expression);
    this.depth--;
    if (!known?.base) return known && { value: wrap(known.value, type) };
    if (isBool(type)) return fromTruth(truthOf(known));
    return sizeOf(type) === POINTER_SIZE || (known.from && fitsRegister(type)) ? known : undefined;
  }

  private unwrapped(node: Expression): Known | undefined {
    switch (node.kind) {
      case 'constant':
        return node;
      case 'convert':
        return this.value(node.operand);
      case 'address':
        return this.address(node.operand);
      case 'variable':
        return this.cx.facts(node.symbol).constant;
      case 'deref':
        return this.character(node);
      case 'unary': {
        const operand = this.value(node.operand);
        if (node.operator === '!') return truthOf(operand) === undefined ? undefined : fromTruth(!truthOf(operand));
        return operand && !operand.base
          ? { value: node.operator === '-' ? -operand.value : ~operand.value }
          : undefined;
      }
      case 'binary': {
        const left = this.value(node.left);
        const right = left && this.value(node.right);
        return right && combine(node, left, right);
      }
      case 'logical': {
        const left = truthOf(this.value(node.left));
        return fromTruth(left === (node.operator === '&&') ? truthOf(this.value(node.right)) : left);
      }
      case 'conditional': {
        const condition = truthOf(this.value(node.condition));
        return condition === undefined ? undefined : this.value(condition ? node.whenTrue : node.whenFalse);
      }
      default:
        return undefined;
    }
  }

  private address(node: Expression): Known | undefined {
    if (node.kind === 'deref') return this.value(node.pointer);
    if (node.kind === 'variable') return node.symbol.kind === 'local' ? undefined : { base: node.symbol, value: 0n };
    if (node.kind !== 'member') return undefined;
    const record = this.address(node.record);
    return record && { ...record, value: record.value + BigInt(node.offset) };
  }

  /** `"abc"[1]` */
  private character(node: ExpressionOf<'deref'>): Known | undefined {
    const { base, value } = this.value(node.pointer) ?? {};
    const bytes = base && sizeOf(node.type) === 1 && stringBytes({ ...node, kind: 'variable', symbol: base });
    const byte = bytes ? bytes[Number(value)] : undefined;
    return byte === undefined ? undefined : { value: BigInt(byte) };
  }
}

/** The value of a scalar, if it can be known by also reading `const` variables and taking addresses. */
export function knownValue(cx: Context, expression: Expression): Known | undefined {
  return new Evaluator(cx).value(expression);
}

/** A string, or a struct given as a compound literal or a constant. */
function aggregateData(cx: Context, { value, size }: Initializer): StaticDatum[] | undefined {
  const bytes = stringBytes(value);
  if (bytes) return [{ kind: 'bytes', offset: 0, bytes: bytes.subarray(0, size) }];
  if (value.kind === 'compoundLiteral') return staticData(cx, value.initializers);
  const symbol = value.kind === 'variable' ? value.symbol : undefined;
  const isFixed =
    symbol?.kind === 'variable' && (symbol.name === '' || (symbol.type.isConst && !symbol.type.isVolatile));
  return isFixed ? symbol.data : undefined;
}

export function spendInitializers(cx: Context, count: number): void {
  const limit = LIMITS.initializers;
  cx.initializerCount += count;
  if (cx.initializerCount > limit) cx.reporter.fatal('c.limit-initializers', cx.previous, { limit });
}

export function staticData(cx: Context, initializers: readonly Initializer[]): StaticDatum[] {
  const evaluator = new Evaluator(cx);
  const data: StaticDatum[] = [];
  for (const initializer of initializers) {
    const { offset, value, bitField } = initializer;
    const known = evaluator.value(value);
    if (known && !known.base) {
      data.push({ kind: 'integer', offset, size: sizeOf(value.type), value: known.value, bitField });
    } else if (known?.base && !bitField) {
      data.push({
        kind: 'address',
        offset,
        size: sizeOf(value.type),
        target: known.base,
        from: known.from,
        addend: BigInt.asIntN(64, known.value),
      });
    } else {
      const parts = isScalar(value.type) ? undefined : aggregateData(cx, initializer);
      if (!parts) cx.fail('c.initializer-not-constant', value.at);
      for (const part of parts) {
        spendInitializers(cx, part.kind === 'bytes' ? part.bytes.length >> 4 : 1);
        data.push({ ...part, offset: offset + part.offset });
      }
    }
  }
  return data;
}
