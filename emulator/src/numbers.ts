/** `0x1c`, with zeros in front to make up `digits`. */
export function hex(value: number | bigint, digits = 1): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}

/** A value as a 64-bit register holds it, so that −1 is `0xffffffffffffffff`. */
export function hex64(value: number | bigint): string {
  return hex(BigInt.asUintN(64, BigInt(value)));
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}
