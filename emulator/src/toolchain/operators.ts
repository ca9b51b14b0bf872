/** C's binary operators, as both `#if` and the compiler need them. */

const LOOSEST_FIRST = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];

/** From 1 for `||` to 10 for `*`. */
export const BINARY_PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LOOSEST_FIRST.flatMap((level, i) => level.split(' ').map((operator) => [operator, i + 1] as const)),
);

/** A shift by more than any width gives the same bits as a shift by 128, without building a huge number. */
const shiftCount = (count: bigint): bigint => (count < 0n || count > 128n ? 128n : count);

const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? undefined : a / b),
  '%': (a, b) => (b === 0n ? undefined : a % b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << shiftCount(b),
  '>>': (a, b) => a >> shiftCount(b),
  '==': (a, b) => BigInt(a === b),
  '!=': (a, b) => BigInt(a !== b),
  '<': (a, b) => BigInt(a < b),
  '>': (a, b) => BigInt(a > b),
  '<=': (a, b) => BigInt(a <= b),
  '>=': (a, b) => BigInt(a >= b),
  '&&': (a, b) => BigInt(a !== 0n && b !== 0n),
  '||': (a, b) => BigInt(a !== 0n || b !== 0n),
};

/** The exact result, for the caller to wrap to its type. Undefined for a division by zero. */
export function foldBinary(operator: string, left: bigint, right: bigint): bigint | undefined {
  return OPERATIONS[operator](left, right);
}
