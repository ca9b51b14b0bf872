/** Atomic operations, mapped to fences, AMOs and LR/SC as the memory-model chapter of the ISA manual advises. */
import type { ArithmeticOperator, AtomicOperator, ExpressionOf, MemoryOrder } from '../../c/ast.ts';
import { sizeOf, type Type } from '../../c/types.ts';
import { binary, compare, extend } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import type { Value } from '../ir.ts';
import { emitTemplate } from './assembly.ts';
import type { Address } from './bytes.ts';
import type { Context } from './context.ts';
import { evaluate } from './expressions.ts';
import { extendsSign, normalize } from './operators.ts';

type AtomicExpression = ExpressionOf<'atomicLoad' | 'atomicStore' | 'atomicModify' | 'atomicCompareExchange' | 'fence'>;

const ORDERS: Record<MemoryOrder, { amo: string; lr: string; sc: string; fence?: string }> = {
  relaxed: { amo: '', lr: '', sc: '' },
  consume: { amo: '.aq', lr: '.aq', sc: '', fence: 'fence r, rw' },
  acquire: { amo: '.aq', lr: '.aq', sc: '', fence: 'fence r, rw' },
  release: { amo: '.rl', lr: '', sc: '.rl', fence: 'fence rw, w' },
  acq_rel: { amo: '.aqrl', lr: '.aq', sc: '.rl', fence: 'fence rw, rw' },
  // Drivers use the full barrier to order device registers as well as memory.
  seq_cst: { amo: '.aqrl', lr: '.aqrl', sc: '.rl', fence: 'fence iorw, iorw' },
};

const AS_ATOMIC: Partial<Record<ArithmeticOperator, AtomicOperator>> = {
  '+': 'add',
  '-': 'sub',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
};

function fence(code: Builder, order: MemoryOrder): void {
  const text = ORDERS[order].fence;
  if (text) emitTemplate(code, [text], [], []);
}

export function atomicLoad(code: Builder, { base, offset }: Address, type: Type, order: MemoryOrder): Value {
  if (order === 'seq_cst') fence(code, 'acq_rel');
  const value = code.load(base, offset, sizeOf(type), extendsSign(type));
  if (order !== 'relaxed') fence(code, 'acquire');
  return value;
}

export function atomicStore(code: Builder, address: Address, type: Type, value: Value, order: MemoryOrder): void {
  if (order !== 'relaxed') fence(code, 'release');
  code.store(address.base, address.offset, sizeOf(type), value);
  if (order === 'seq_cst') fence(code, 'acq_rel');
}

interface Target {
  readonly pointer: Value;
  readonly type: Type;
  readonly order: MemoryOrder;
}

/** Stores `desired` if the target holds `expected`. Gives what it held. */
function compareAndSwap(code: Builder, target: Target, expected: Value, desired: Value): Value {
  const { pointer, type, order } = target;
  const size = sizeOf(type);
  const width = size === 8 ? 'd' : 'w';
  const [retry, done] = [`.Lretry${code.nextNumber()}`, `.Ldone${code.nextNumber()}`];
  const loop = (middle: string[], stored: string): string[] => [
    `${retry}: lr.${width}${ORDERS[order].lr} %0, (%2)`,
    ...middle,
    `sc.${width}${ORDERS[order].sc} %1, ${stored}, (%2)`,
    `bnez %1, ${retry}`,
    `${done}:`,
  ];
  const outputs = [{ isEarly: true }, { isEarly: true }];
  if (size >= 4)
    return emitTemplate(code, loop([`bne %0, %3, ${done}`], '%4'), outputs, [pointer, expected, desired])[0];

  // There is no LR for bytes or halves, so this works on the word around them.
  const shift = binary(code, 'sll', binary(code, 'and', pointer, 3n), 3n);
  const inPlace = (value: Value): Value => binary(code, 'sll', extend(code, value, size, false), shift, true);
  const inputs = [binary(code, 'and', pointer, -4n), inPlace(expected), inPlace(desired), inPlace(-1n)];
  const merge = ['and %1, %0, %5', `bne %1, %3, ${done}`, 'xor %1, %1, %0', 'or %1, %1, %4'];
  const [word] = emitTemplate(code, loop(merge, '%1'), outputs, inputs);
  return normalize(code, binary(code, 'srl', word, shift), type);
}

/** Replaces the target with `update` of it, by one instruction if there is one for `operator`. Gives the old value. */
function readModifyWrite(
  code: Builder,
  target: Target,
  operator: AtomicOperator | undefined,
  operand: Value,
  update: (old: Value) => Value,
): Value {
  const { pointer, type, order } = target;
  const size = sizeOf(type);
  if (size >= 4 && operator && operator !== 'nand') {
    const name = operator === 'exchange' ? 'swap' : operator === 'sub' ? 'add' : operator;
    const source = operator === 'sub' ? binary(code, 'sub', 0n, operand) : operand;
    const text = `amo${name}.${size === 8 ? 'd' : 'w'}${ORDERS[order].amo} %0, %2, (%1)`;
    return emitTemplate(code, [text], [{}], [pointer, source])[0];
  }
  const retry = code.newBlock();
  code.start(retry);
  const old = code.load(pointer, 0, size, extendsSign(type));
  code.branchAway('ne', compareAndSwap(code, target, old, update(old)), old, retry);
  return old;
}

/** `x op= operand` on an `_Atomic` object. Gives the old value. */
export function modifyAtomically(
  code: Builder,
  pointer: Value,
  type: Type,
  operator: ArithmeticOperator,
  operand: Value,
  update: (old: Value) => Value,
): Value {
  return readModifyWrite(code, { pointer, type, order: 'seq_cst' }, AS_ATOMIC[operator], operand, update);
}

function lowerModify(context: Context, expression: ExpressionOf<'atomicModify'>, target: Target): Value {
  const { code } = context;
  const { operator } = expression;
  const operand = evaluate(context, expression.value);
  const update = (old: Value): Value => {
    if (operator === 'exchange') return operand;
    const result = binary(code, operator === 'nand' ? 'and' : operator, old, operand);
    return normalize(code, operator === 'nand' ? binary(code, 'xor', result, -1n) : result, target.type);
  };
  const old = readModifyWrite(code, target, operator, operand, update);
  return expression.yieldsOld ? old : update(old);
}

function lowerCompareExchange(
  context: Context,
  exchange: ExpressionOf<'atomicCompareExchange'>,
  target: Target,
): Value {
  const { code } = context;
  const size = sizeOf(target.type);
  const given = evaluate(context, exchange.expected);
  const desired = evaluate(context, exchange.desired);
  const expected = exchange.form === 'update' ? code.load(given, 0, size, extendsSign(target.type)) : given;
  const found = compareAndSwap(code, target, expected, desired);
  if (exchange.form === 'old') return found;
  if (exchange.form === 'update') {
    const done = code.newBlock();
    code.branchAway('eq', found, expected, done);
    code.store(given, 0, size, found);
    code.start(done);
  }
  return compare(code, 'eq', found, expected);
}

export function lowerAtomic(context: Context, expression: AtomicExpression): Value {
  const { code } = context;
  const { order } = expression;
  if (expression.kind === 'fence') {
    fence(code, order);
    return 0n;
  }
  const pointerType = expression.pointer.type;
  const type = pointerType.kind === 'pointer' ? pointerType.target : pointerType;
  const pointer = evaluate(context, expression.pointer);
  switch (expression.kind) {
    case 'atomicLoad':
      return atomicLoad(code, { base: pointer, offset: 0 }, type, order);
    case 'atomicStore':
      atomicStore(code, { base: pointer, offset: 0 }, type, evaluate(context, expression.value), order);
      return 0n;
    case 'atomicModify':
      return lowerModify(context, expression, { pointer, type, order });
    case 'atomicCompareExchange':
      return lowerCompareExchange(context, expression, { pointer, type, order });
  }
}
