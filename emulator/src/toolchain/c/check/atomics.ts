/** `__sync_*` and `__atomic_*`. The names are listed in ../features.ts. */
import type { Token } from '../../preprocessor/token.ts';
import type { AtomicOperator, Expression, MemoryOrder, Statement } from '../ast.ts';
import type { Context } from '../context.ts';
import { BOOL, fitsRegister, pointerTo, type Type, UNSIGNED_CHAR, VOID } from '../types.ts';
import { requireArguments } from './calls.ts';
import { asAssigned, asInteger, asPointer, asScalar, type Pointer } from './conversions.ts';
import { assign, cast, constant, converted, deref } from './nodes.ts';
import { typeName } from './type-names.ts';
import { unqualified } from './type-rules.ts';

/** In the order of `__ATOMIC_RELAXED` to `__ATOMIC_SEQ_CST`. */
const ORDERS: MemoryOrder[] = ['relaxed', 'consume', 'acquire', 'release', 'acq_rel', 'seq_cst'];

/** An order that is known only at run time is given the strongest. */
function memoryOrder(cx: Context, argument: Expression): MemoryOrder {
  const order = asInteger(cx, argument);
  return (order.kind === 'constant' ? ORDERS[Number(order.value)] : undefined) ?? 'seq_cst';
}

/** Builds the operations on the object that one pointer points to. */
class AtomicObject {
  readonly type: Type;
  private readonly cx: Context;
  private readonly pointer: Pointer;
  private readonly at: Token;

  constructor(cx: Context, pointer: Expression, at: Token) {
    this.cx = cx;
    this.at = at;
    this.pointer = asPointer(cx, pointer);
    this.type = unqualified(this.pointer.type.target);
    if (!fitsRegister(this.type)) cx.fail('c.atomic-pointer', pointer.at, { type: typeName(this.pointer.type) });
  }

  /** What an argument of the generic forms, which pass values by pointer, points to. */
  behind(pointer: Expression): Expression {
    return deref(converted(asPointer(this.cx, pointer), pointerTo(this.type)), this.type, this.at);
  }

  load(order: MemoryOrder): Expression {
    return { kind: 'atomicLoad', type: this.type, at: this.at, pointer: this.pointer, order };
  }

  store(value: Expression, order: MemoryOrder): Expression {
    return { kind: 'atomicStore', type: VOID, at: this.at, pointer: this.pointer, value: this.operand(value), order };
  }

  modify(operator: AtomicOperator, given: Expression, yieldsOld: boolean, order: MemoryOrder): Expression {
    const { type, at, pointer } = this;
    return { kind: 'atomicModify', type, at, operator, pointer, value: this.operand(given), yieldsOld, order };
  }

  compareExchange(
    form: 'old' | 'success' | 'update',
    old: Expression,
    desired: Expression,
    order: MemoryOrder,
  ): Expression {
    const { cx, at, pointer } = this;
    const expected = form === 'update' ? asAssigned(cx, old, pointerTo(this.type)) : this.operand(old);
    const type = form === 'old' ? this.type : BOOL;
    return { kind: 'atomicCompareExchange', type, at, form, pointer, expected, desired: this.operand(desired), order };
  }

  private operand(value: Expression): Expression {
    return converted(asScalar(this.cx, value), this.type);
  }
}

function syncBuiltin(cx: Context, name: string, args: Expression[], at: Token): Expression {
  if (name === 'synchronize') {
    requireArguments(cx, at, args, 0);
    return { kind: 'fence', type: VOID, at, order: 'seq_cst' };
  }
  const isSwap = name.endsWith('compare_and_swap');
  const [pointer, value, desired] = requireArguments(cx, at, args, name === 'lock_release' ? 1 : isSwap ? 3 : 2);
  const object = new AtomicObject(cx, pointer, at);
  if (name === 'lock_release') return object.store(constant(0, object.type, at), 'release');
  if (name === 'lock_test_and_set') return object.modify('exchange', value, true, 'acquire');
  if (isSwap) return object.compareExchange(name.startsWith('val') ? 'old' : 'success', value, desired, 'seq_cst');
  const operator = name.replace(/^fetch_and_|_and_fetch$/, '') as AtomicOperator;
  return object.modify(operator, value, name.startsWith('fetch'), 'seq_cst');
}

/** The `__atomic_*` built-ins that take no typed object. */
function untypedBuiltin(cx: Context, name: string, args: Expression[], at: Token): Expression {
  requireArguments(cx, at, args, name.endsWith('fence') ? 1 : 2);
  if (name.endsWith('lock_free')) {
    const size = asInteger(cx, args[0]);
    return constant(size.kind === 'constant' && [1n, 2n, 4n, 8n].includes(size.value), BOOL, at);
  }
  const order = memoryOrder(cx, args[args.length - 1]);
  if (name === 'thread_fence') return { kind: 'fence', type: VOID, at, order };
  if (name === 'signal_fence') {
    const barrier: Statement = {
      kind: 'asm',
      at,
      template: '',
      isExtended: true,
      outputs: [],
      inputs: [],
      clobbers: ['memory'],
    };
    return { kind: 'statements', type: VOID, at, body: [barrier] };
  }
  const flag = new AtomicObject(cx, converted(asPointer(cx, args[0]), pointerTo(UNSIGNED_CHAR)), at);
  if (name === 'clear') return flag.store(constant(0, UNSIGNED_CHAR, at), order);
  return cast(flag.modify('exchange', constant(1, UNSIGNED_CHAR, at), true, order), BOOL, at);
}

const ARGUMENT_COUNTS: Partial<Record<string, number>> = {
  load_n: 2,
  exchange: 4,
  compare_exchange: 6,
  compare_exchange_n: 6,
};

export function atomicBuiltin(cx: Context, at: Token, args: Expression[]): Expression {
  const name = at.text.replace(/^__(sync|atomic)_/, '');
  if (at.text.startsWith('__sync_')) return syncBuiltin(cx, name, args, at);
  if (/fence|lock_free|test_and_set|clear/.test(name)) return untypedBuiltin(cx, name, args, at);
  const [pointer, second, third] = requireArguments(cx, at, args, ARGUMENT_COUNTS[name] ?? 3);
  const object = new AtomicObject(cx, pointer, at);
  // A compare-and-exchange ends with its order on failure, which is never the stronger one.
  const order = memoryOrder(cx, args[Math.min(args.length - 1, 4)]);
  const storeIn = (result: Expression, value: Expression): Expression =>
    cast(assign(object.behind(result), value, at), VOID, at);
  switch (name) {
    case 'load_n':
      return object.load(order);
    case 'load':
      return storeIn(second, object.load(order));
    case 'store_n':
      return object.store(second, order);
    case 'store':
      return object.store(object.behind(second), order);
    case 'exchange_n':
      return object.modify('exchange', second, true, order);
    case 'exchange':
      return storeIn(third, object.modify('exchange', object.behind(second), true, order));
    case 'compare_exchange_n':
      return object.compareExchange('update', second, third, order);
    case 'compare_exchange':
      return object.compareExchange('update', second, object.behind(third), order);
    default:
      return object.modify(
        name.replace(/^fetch_|_fetch$/, '') as AtomicOperator,
        second,
        name.startsWith('fetch'),
        order,
      );
  }
}
