/** Picks the cheapest instructions for an operation, or none at all when the answer is already known. */
import type { Builder } from './builder.ts';
import { exactLog2, fitsImmediate, fold } from './constants.ts';
import type { Condition, Operator, Reg, Value } from './ir.ts';

const COMMUTATIVE = new Set<Operator>(['add', 'mul', 'and', 'or', 'xor']);
const SHIFTS = new Set<Operator>(['sll', 'srl', 'sra']);
const WITH_IMMEDIATE = new Set<Operator>(['add', 'and', 'or', 'xor', 'slt', 'sltu', ...SHIFTS]);
const UNCHANGED_BY_ZERO = new Set<Operator>(['add', 'or', 'xor', ...SHIFTS]);
/** These give a properly extended 32-bit result from 32-bit operands, so they have no `w` form. */
const WITHOUT_WORD_FORM = new Set<Operator>(['and', 'or', 'xor', 'slt', 'sltu']);
/** An offset beyond this may take a symbol out of the reach of `auipc`. */
const LARGEST_SYMBOL_OFFSET = 2 ** 24;

export function binary(code: Builder, operator: Operator, left: Value, right: Value, word = false): Value {
  if (typeof left === 'bigint') {
    const folded = typeof right === 'bigint' ? fold(operator, left, right, word) : undefined;
    if (folded !== undefined) return folded;
    if (typeof right !== 'bigint' && COMMUTATIVE.has(operator)) return binary(code, operator, right, left, word);
  } else if (typeof right === 'bigint') {
    const simpler = simplify(code, operator, left, right, word);
    if (simpler !== undefined) return simpler;
  }
  const count = typeof right === 'bigint' && SHIFTS.has(operator) ? right & (word ? 31n : 63n) : right;
  const width = resultWidth(code, operator, left, count, word);
  const isWord = word && !WITHOUT_WORD_FORM.has(operator);
  if (typeof count === 'bigint' && WITH_IMMEDIATE.has(operator) && fitsImmediate(count)) {
    const immediate = Number(count);
    return code.compute({ op: 'binary', operator, word: isWord, immediate }, [code.inRegister(left)], width);
  }
  const uses = [code.inRegister(left), code.inRegister(count)];
  return code.compute({ op: 'binary', operator, word: isWord }, uses, width);
}

function simplify(code: Builder, operator: Operator, left: Reg, right: bigint, word: boolean): Value | undefined {
  if (right === 0n && UNCHANGED_BY_ZERO.has(operator)) return left;
  const exponent = exactLog2(right);
  const isNatural = code.widthOf(left) < 64;
  switch (operator) {
    case 'add':
      return word ? undefined : displace(code, left, Number(right));
    case 'sub':
      return binary(code, 'add', left, BigInt.asIntN(word ? 32 : 64, -right), word);
    case 'mul':
      if (right === 0n) return 0n;
      return exponent === undefined ? undefined : binary(code, 'sll', left, BigInt(exponent), word);
    case 'div':
    case 'divu':
      if (exponent === undefined || !(isNatural || operator === 'divu' || right === 1n)) return undefined;
      return binary(code, 'srl', left, BigInt(exponent), word);
    case 'rem':
    case 'remu':
      if (exponent === undefined || !(isNatural || operator === 'remu')) return undefined;
      return binary(code, 'and', left, right - 1n);
    case 'and':
      if (right === 0n) return 0n;
      if (right === -1n || (exactLog2(right + 1n) ?? -1) >= code.widthOf(left)) return left;
      if (right === 0xffffn) return extend(code, left, 2, false);
      return right === 0xffffffffn ? extend(code, left, 4, false) : undefined;
    default:
      return undefined;
  }
}

/** A known address plus a constant is another known address. */
function displace(code: Builder, base: Reg, distance: number): Reg | undefined {
  const address = code.addressIn(base);
  if (!address || Math.abs(address.offset + distance) > LARGEST_SYMBOL_OFFSET) return undefined;
  const offset = address.offset + distance;
  return address.op === 'symbol' ? code.symbol(address.symbol, offset) : code.frame(address.area, offset);
}

function resultWidth(code: Builder, operator: Operator, left: Value, right: Value, word: boolean): number {
  const bits = word ? 32 : 64;
  const [a, b] = [code.widthOf(left), code.widthOf(right)];
  const count = typeof right === 'bigint' ? Number(right) : undefined;
  const unlessNegative = (width: number): number => (width < bits ? Math.max(width, 0) : 64);
  switch (operator) {
    case 'slt':
    case 'sltu':
      return 1;
    case 'and':
      return Math.min(a, b);
    case 'or':
    case 'xor':
      return Math.max(a, b);
    case 'add':
      return unlessNegative(Math.max(a, b) + 1);
    case 'sll':
      return count === undefined ? 64 : unlessNegative(a + count);
    case 'srl':
      return unlessNegative(Math.min(a, bits) - (count ?? 0));
    case 'sra':
      return a < bits ? unlessNegative(a - (count ?? 0)) : 64;
    case 'remu':
      return count ? b : 64;
    default:
      return 64;
  }
}

/** Keeps the low `size` bytes, and fills the rest with their sign or with zeros. */
export function extend(code: Builder, value: Value, size: number, signed: boolean): Value {
  const bits = size * 8;
  if (bits === 64) return value;
  if (typeof value === 'bigint') return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  if (code.widthOf(value) <= (signed ? bits - 1 : bits)) return value;
  return code.compute({ op: 'extend', size, signed, shift: 0 }, [value], signed ? 64 : bits);
}

/** 1 if the condition holds, else 0. */
export function compare(code: Builder, condition: Condition, left: Value, right: Value): Value {
  if (condition === 'eq' || condition === 'ne') {
    const difference = binary(code, 'xor', left, right);
    if (condition === 'eq') return binary(code, 'sltu', difference, 1n);
    return code.widthOf(difference) <= 1 ? difference : binary(code, 'sltu', 0n, difference);
  }
  const operator = condition.endsWith('u') ? 'sltu' : 'slt';
  if (condition.startsWith('lt')) return binary(code, operator, left, right);
  if (typeof left === 'bigint' && left >= 0n && fitsImmediate(left + 1n))
    return binary(code, operator, right, left + 1n);
  return binary(code, 'xor', binary(code, operator, left, right), 1n);
}
