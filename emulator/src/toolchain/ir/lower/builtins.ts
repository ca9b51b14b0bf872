/** The `__builtin_` functions that need code. It is all made in place, since there is no libgcc to call. */
import type { ExpressionOf } from '../../c/ast.ts';
import { isBool, LONG, sizeOf } from '../../c/types.ts';
import { FP, SP, STACK_ALIGNMENT, slotOffset } from '../abi.ts';
import { binary, compare, extend } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import type { Reg, Value } from '../ir.ts';
import { emitTemplate } from './assembly.ts';
import type { Context } from './context.ts';
import { evaluate } from './expressions.ts';
import { widen, wideResult } from './int128.ts';
import { normalize } from './operators.ts';
import { memoryAt, write } from './places.ts';

/** Moves `sp` to `bytes` below `top`, and gives the new value. */
export function growStack(code: Builder, top: Reg, bytes: Value, align: number): Reg {
  const mask = BigInt(-Math.max(align, STACK_ALIGNMENT));
  const address = code.snapshot(binary(code, 'and', binary(code, 'sub', top, bytes), mask));
  code.assign(SP, address);
  return address;
}

/** Adds the bits in pairs, then in fours, then in bytes; the multiplication sums the bytes in the top one. */
function countOnes(code: Builder, value: Value): Value {
  const addHalves = (sums: Value, shift: bigint, mask: bigint): Value =>
    binary(code, 'add', binary(code, 'and', sums, mask), binary(code, 'and', binary(code, 'srl', sums, shift), mask));
  const pairs = addHalves(value, 1n, 0x5555555555555555n);
  const bytes = addHalves(addHalves(pairs, 2n, 0x3333333333333333n), 4n, 0x0f0f0f0f0f0f0f0fn);
  return binary(code, 'srl', binary(code, 'mul', bytes, 0x0101010101010101n), 56n);
}

function countLeadingZeros(code: Builder, value: Value, bits: number): Value {
  let smeared = value;
  for (let shift = 1n; shift < bits; shift *= 2n)
    smeared = binary(code, 'or', smeared, binary(code, 'srl', smeared, shift));
  return binary(code, 'sub', BigInt(bits), countOnes(code, smeared));
}

function countTrailingZeros(code: Builder, value: Value): Value {
  return countOnes(code, binary(code, 'and', binary(code, 'sub', value, 1n), binary(code, 'xor', value, -1n)));
}

function swapBytes(code: Builder, value: Value, size: number): Value {
  let swapped: Value = 0n;
  for (let index = 0; index < size; index++) {
    const byte = binary(code, 'and', binary(code, 'srl', value, BigInt(index * 8)), 0xffn);
    swapped = binary(code, 'or', binary(code, 'sll', swapped, 8n), byte);
  }
  return swapped;
}

function lowerBitOperation(context: Context, { name, args: [argument], type }: ExpressionOf<'builtin'>): Value {
  const { code } = context;
  const size = sizeOf(argument.type);
  const value = extend(code, evaluate(context, argument), size, false);
  if (name === 'bswap') return normalize(code, swapBytes(code, value, size), type);
  if (name === 'clz') return countLeadingZeros(code, value, size * 8);
  if (name === 'ctz') return countTrailingZeros(code, value);
  if (name === 'ffs') {
    return binary(
      code,
      'mul',
      binary(code, 'add', countTrailingZeros(code, value), 1n),
      compare(code, 'ne', value, 0n),
    );
  }
  return binary(code, 'and', countOnes(code, value), name === 'parity' ? 1n : -1n);
}

function lowerOverflow(context: Context, operator: 'add' | 'sub' | 'mul', { args }: ExpressionOf<'builtin'>): Value {
  const { code } = context;
  const [a, b] = args.slice(0, 2).map((argument) => widen(code, evaluate(context, argument), argument.type));
  const type = args[2].type.kind === 'pointer' ? args[2].type.target : LONG;
  // 128 bits hold any sum, difference or product of two operands well enough to see an overflow.
  const exact = wideResult(code, operator, a, b);
  const result = isBool(type) ? binary(code, 'and', exact.low, 1n) : normalize(code, exact.low, type);
  const kept = widen(code, result, type);
  const lost = binary(code, 'or', binary(code, 'xor', kept.low, exact.low), binary(code, 'xor', kept.high, exact.high));
  write(context, memoryAt(evaluate(context, args[2]), type), result);
  return compare(code, 'ne', lost, 0n);
}

export function lowerBuiltin(context: Context, builtin: ExpressionOf<'builtin'>): Value {
  const { code } = context;
  const [first] = builtin.args;
  // Like GCC on RISC-V, these give 0 for any frame but the function's own.
  const isOwnFrame = first?.kind !== 'constant' || first.value === 0n;
  switch (builtin.name) {
    case 'va_start':
      return code.frame('arguments', slotOffset(context.firstVariadicSlot));
    case 'alloca':
      return growStack(code, SP, evaluate(context, first), STACK_ALIGNMENT);
    case 'trap':
    case 'unreachable':
      if (builtin.name === 'trap') emitTemplate(code, ['ebreak'], [], []);
      code.end({ op: 'unreachable' }, [], []);
      return 0n;
    case 'return_address':
      return isOwnFrame ? (context.returnAddress ?? 0n) : 0n;
    case 'frame_address':
      return isOwnFrame ? code.snapshot(FP) : 0n;
    case 'add_overflow':
      return lowerOverflow(context, 'add', builtin);
    case 'sub_overflow':
      return lowerOverflow(context, 'sub', builtin);
    case 'mul_overflow':
      return lowerOverflow(context, 'mul', builtin);
    default:
      return lowerBitOperation(context, builtin);
  }
}
