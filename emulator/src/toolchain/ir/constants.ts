/** Arithmetic on constants, exactly as the machine would do it. */
import type { Condition, Operator } from './ir.ts';

export function fitsImmediate(value: bigint | number): boolean {
  return value >= -2048 && value <= 2047;
}

export function bitLength(value: bigint): number {
  if (value < 0n) return 64;
  return value <= 0xffffffffn ? 32 - Math.clz32(Number(value)) : 64 - Math.clz32(Number(value >> 32n));
}

/** The exponent, if the value is a power of two. */
export function exactLog2(value: bigint): number | undefined {
  return value > 0n && (value & (value - 1n)) === 0n ? bitLength(value) - 1 : undefined;
}

/** About how many instructions `li` takes. */
export function constantCost(value: bigint): number {
  if (fitsImmediate(value)) return 1;
  if (BigInt.asIntN(32, value) !== value) return 4;
  return (value & 0xfffn) === 0n ? 1 : 2;
}

function compute(operator: Operator, a: bigint, b: bigint, bits: number): bigint | undefined {
  const unsigned = (value: bigint): bigint => BigInt.asUintN(bits, value);
  const count = b & BigInt(bits - 1);
  switch (operator) {
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'mulhu':
      return (unsigned(a) * unsigned(b)) >> 64n;
    case 'div':
      return b === 0n ? undefined : a / b;
    case 'divu':
      return b === 0n ? undefined : unsigned(a) / unsigned(b);
    case 'rem':
      return b === 0n ? undefined : a % b;
    case 'remu':
      return b === 0n ? undefined : unsigned(a) % unsigned(b);
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'sll':
      return a << count;
    case 'srl':
      return unsigned(a) >> count;
    case 'sra':
      return a >> count;
    case 'slt':
      return BigInt(a < b);
    case 'sltu':
      return BigInt(unsigned(a) < unsigned(b));
  }
}

/** Undefined for a division by zero, which is left for the machine. */
export function fold(operator: Operator, left: bigint, right: bigint, word: boolean): bigint | undefined {
  const bits = word ? 32 : 64;
  const result = compute(operator, left, right, bits);
  return result === undefined ? undefined : BigInt.asIntN(bits, result);
}

export function holds(condition: Condition, left: bigint, right: bigint): boolean {
  if (condition === 'eq' || condition === 'ne') return (left === right) === (condition === 'eq');
  const isLess = fold(condition.endsWith('u') ? 'sltu' : 'slt', left, right, false) === 1n;
  return isLess === condition.startsWith('lt');
}
