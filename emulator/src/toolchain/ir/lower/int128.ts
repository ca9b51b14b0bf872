/** 128-bit integers. Between operations they are in memory, like structs; within one they are a pair of words. */
import type { ArithmeticOperator, ComparisonOperator } from '../../c/ast.ts';
import { INT128, isBool, isInt128, isSigned, LONG, type Type } from '../../c/types.ts';
import { WORD } from '../abi.ts';
import { binary, compare } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import type { Operator, Value } from '../ir.ts';
import type { Context } from './context.ts';
import { convert } from './operators.ts';

export interface Wide {
  readonly low: Value;
  readonly high: Value;
}

const both = (word: Value): Wide => ({ low: word, high: word });

export function wideConstant(value: bigint): Wide {
  return { low: BigInt.asIntN(64, value), high: BigInt.asIntN(64, value >> 64n) };
}

/** The value of a scalar of any type. */
export function widen(code: Builder, value: Value, type: Type): Wide {
  if (isInt128(type)) return { low: code.load(value, 0, WORD, true), high: code.load(value, WORD, WORD, true) };
  const low = convert(code, value, type, LONG);
  return { low, high: isSigned(type) ? binary(code, 'sra', low, 63n) : 0n };
}

/** The reverse of `widen`. */
export function narrow(context: Context, { low, high }: Wide, type: Type): Value {
  const { code } = context;
  if (!isInt128(type)) return convert(code, isBool(type) ? binary(code, 'or', low, high) : low, LONG, type);
  const address = context.temporary(INT128);
  code.store(address, 0, WORD, low);
  code.store(address, WORD, WORD, high);
  return address;
}

export function wideResult(code: Builder, operator: 'add' | 'sub' | 'mul', a: Wide, b: Wide): Wide {
  const low = binary(code, operator, a.low, b.low);
  if (operator === 'mul') {
    const cross = binary(code, 'add', binary(code, 'mul', a.high, b.low), binary(code, 'mul', a.low, b.high));
    return { low, high: binary(code, 'add', binary(code, 'mulhu', a.low, b.low), cross) };
  }
  const carry = operator === 'add' ? compare(code, 'ltu', low, a.low) : compare(code, 'ltu', a.low, b.low);
  return { low, high: binary(code, operator, binary(code, operator, a.high, b.high), carry) };
}

function bitwise(code: Builder, operator: Operator, a: Wide, b: Wide): Wide {
  return { low: binary(code, operator, a.low, b.low), high: binary(code, operator, a.high, b.high) };
}

/** Shifts by less than a word, then moves on by a whole one if the count is 64 or more. */
function shift(code: Builder, operator: 'sll' | 'srl' | 'sra', { low, high }: Wide, count: Value): Wide {
  const isLeft = operator === 'sll';
  const [source, target] = isLeft ? [low, high] : [high, low];
  const [along, back] = isLeft ? (['sll', 'srl'] as const) : (['srl', 'sll'] as const);
  const bits = binary(code, 'and', count, 63n);
  // In two steps, as one cannot shift by 64.
  const crossing = binary(code, back, binary(code, back, source, 1n), binary(code, 'xor', bits, 63n));
  const emptied = binary(code, operator, source, bits);
  const filled = binary(code, 'or', binary(code, along, target, bits), crossing);

  const far = binary(code, 'sra', binary(code, 'sll', count, 57n), 63n);
  const pick = (ifFar: Value, ifNear: Value): Value =>
    binary(code, 'or', binary(code, 'and', ifFar, far), binary(code, 'and', ifNear, binary(code, 'xor', far, -1n)));
  const [from, to] = [pick(operator === 'sra' ? binary(code, 'sra', high, 63n) : 0n, emptied), pick(emptied, filled)];
  return isLeft ? { low: from, high: to } : { low: to, high: from };
}

function isLess(code: Builder, a: Wide, b: Wide, signed: boolean): Value {
  const byLow = binary(code, 'and', compare(code, 'eq', a.high, b.high), compare(code, 'ltu', a.low, b.low));
  return binary(code, 'or', compare(code, signed ? 'lt' : 'ltu', a.high, b.high), byLow);
}

/** Long division, a bit at a time. The dividend's bits leave `quotient` at the top as its own come in at the bottom. */
function divideUnsigned(code: Builder, dividend: Wide, divisor: Wide): { quotient: Wide; remainder: Wide } {
  const state = Array.from({ length: 5 }, () => code.newRegister());
  const setState = (quotient: Wide, remainder: Wide, rounds: Value): void => {
    const values = [quotient.low, quotient.high, remainder.low, remainder.high, rounds];
    for (const [index, register] of state.entries()) code.assign(register, values[index]);
  };
  const [quotient, remainder, rounds] = [
    { low: state[0], high: state[1] },
    { low: state[2], high: state[3] },
    state[4],
  ];
  const pushBit = (value: Wide, bit: Value): Wide =>
    bitwise(code, 'or', shift(code, 'sll', value, 1n), { low: bit, high: 0n });

  setState(dividend, both(0n), 128n);
  const round = code.newBlock();
  code.start(round);
  const part = pushBit(remainder, binary(code, 'srl', quotient.high, 63n));
  const goesIn = binary(code, 'xor', isLess(code, part, divisor, false), 1n);
  const taken = bitwise(code, 'and', divisor, both(binary(code, 'sub', 0n, goesIn)));
  setState(pushBit(quotient, goesIn), wideResult(code, 'sub', part, taken), binary(code, 'sub', rounds, 1n));
  code.branchAway('ne', rounds, 0n, round);
  return { quotient, remainder };
}

function divide(code: Builder, operator: '/' | '%', a: Wide, b: Wide, signed: boolean): Wide {
  const [signA, signB] = [a, b].map(({ high }) => (signed ? binary(code, 'sra', high, 63n) : 0n));
  const withSign = (value: Wide, sign: Value): Wide =>
    signed ? wideResult(code, 'sub', bitwise(code, 'xor', value, both(sign)), both(sign)) : value;
  const { quotient, remainder } = divideUnsigned(code, withSign(a, signA), withSign(b, signB));
  return operator === '/' ? withSign(quotient, binary(code, 'xor', signA, signB)) : withSign(remainder, signA);
}

export function wideArithmetic(code: Builder, operator: ArithmeticOperator, a: Wide, b: Wide, type: Type): Wide {
  switch (operator) {
    case '+':
      return wideResult(code, 'add', a, b);
    case '-':
      return wideResult(code, 'sub', a, b);
    case '*':
      return wideResult(code, 'mul', a, b);
    case '/':
    case '%':
      return divide(code, operator, a, b, isSigned(type));
    case '&':
      return bitwise(code, 'and', a, b);
    case '|':
      return bitwise(code, 'or', a, b);
    case '^':
      return bitwise(code, 'xor', a, b);
    case '<<':
      return shift(code, 'sll', a, b.low);
    case '>>':
      return shift(code, isSigned(type) ? 'sra' : 'srl', a, b.low);
  }
}

/** 1 if it holds, else 0. */
export function wideComparison(code: Builder, operator: ComparisonOperator, a: Wide, b: Wide, type: Type): Value {
  if (operator === '==' || operator === '!=') {
    const { low, high } = bitwise(code, 'xor', a, b);
    return compare(code, operator === '==' ? 'eq' : 'ne', binary(code, 'or', low, high), 0n);
  }
  const [first, second] = operator === '<' || operator === '>=' ? [a, b] : [b, a];
  return binary(code, 'xor', isLess(code, first, second, isSigned(type)), operator.endsWith('=') ? 1n : 0n);
}
