/** 64-bit arithmetic on pairs of 32-bit words, low word first. Nothing here allocates. */
export const TWO_TO_32 = 2 ** 32;

export function unsignedLess(aLow: number, aHigh: number, bLow: number, bHigh: number): boolean {
  return aHigh === bHigh ? aLow >>> 0 < bLow >>> 0 : aHigh >>> 0 < bHigh >>> 0;
}

export function signedLess(aLow: number, aHigh: number, bLow: number, bHigh: number): boolean {
  return aHigh === bHigh ? aLow >>> 0 < bLow >>> 0 : aHigh < bHigh;
}

/** The high word of the sum of a 64-bit value and a signed 32-bit one. */
export function highOfSum(low: number, high: number, addend: number): number {
  return (high + (addend >> 31) + ((low + addend) >>> 0 < low >>> 0 ? 1 : 0)) | 0;
}

/** The high word of the product of two unsigned words. */
export function highOfProduct(a: number, b: number): number {
  const middle = (Math.imul(a >>> 16, b & 0xffff) + (Math.imul(a & 0xffff, b & 0xffff) >>> 16)) | 0;
  const otherMiddle = (Math.imul(a & 0xffff, b >>> 16) + (middle & 0xffff)) | 0;
  return (Math.imul(a >>> 16, b >>> 16) + (middle >>> 16) + (otherMiddle >>> 16)) | 0;
}

/** Where the functions below leave their answers: one value at index 0, and a remainder at index 2. */
export const answer = new Int32Array(4);
export const QUOTIENT = 0;
export const REMAINDER = 2;

/** The high 64 bits of an unsigned 128-bit product. */
export function multiplyHigh(aLow: number, aHigh: number, bLow: number, bHigh: number): void {
  const second = (highOfProduct(aLow, bLow) >>> 0) + (Math.imul(aLow, bHigh) >>> 0) + (Math.imul(aHigh, bLow) >>> 0);
  const third =
    Math.floor(second / TWO_TO_32) +
    (highOfProduct(aLow, bHigh) >>> 0) +
    (highOfProduct(aHigh, bLow) >>> 0) +
    (Math.imul(aHigh, bHigh) >>> 0);
  answer[0] = third;
  answer[1] = highOfProduct(aHigh, bHigh) + Math.floor(third / TWO_TO_32);
}

export function subtractFromAnswer(at: number, low: number, high: number): void {
  answer[at + 1] -= high + (answer[at] >>> 0 < low >>> 0 ? 1 : 0);
  answer[at] -= low;
}

function negateAnswer(at: number): void {
  answer[at + 1] = answer[at] === 0 ? -answer[at + 1] : ~answer[at + 1];
  answer[at] = -answer[at];
}

/** As the M extension has it: dividing by zero gives all ones, and leaves the dividend as the remainder. */
export function divideUnsigned(aLow: number, aHigh: number, bLow: number, bHigh: number): void {
  answer[REMAINDER] = aLow;
  answer[REMAINDER + 1] = aHigh;
  const divisor = (bHigh >>> 0) * TWO_TO_32 + (bLow >>> 0);
  answer[QUOTIENT] = answer[QUOTIENT + 1] = divisor === 0 ? -1 : 0;
  // Each round takes off a floating-point estimate that is never too large, so three rounds are enough.
  while (divisor !== 0 && !unsignedLess(answer[REMAINDER], answer[REMAINDER + 1], bLow, bHigh)) {
    const left = (answer[REMAINDER + 1] >>> 0) * TWO_TO_32 + (answer[REMAINDER] >>> 0);
    const estimate = Math.max(1, Math.floor((left / divisor) * (1 - 2 ** -48)));
    const high = Math.floor(estimate / TWO_TO_32) | 0;
    const low = (estimate % TWO_TO_32) | 0;
    const productHigh = highOfProduct(low, bLow) + Math.imul(low, bHigh) + Math.imul(high, bLow);
    subtractFromAnswer(REMAINDER, Math.imul(low, bLow), productHigh);
    answer[QUOTIENT + 1] += high + ((answer[QUOTIENT] + low) >>> 0 < low >>> 0 ? 1 : 0);
    answer[QUOTIENT] += low;
  }
}

export function divideSigned(aLow: number, aHigh: number, bLow: number, bHigh: number): void {
  answer[0] = aLow;
  answer[1] = aHigh;
  answer[2] = bLow;
  answer[3] = bHigh;
  if (aHigh < 0) negateAnswer(0);
  if (bHigh < 0) negateAnswer(2);
  divideUnsigned(answer[0], answer[1], answer[2], answer[3]);
  if ((aHigh ^ bHigh) < 0 && (bLow | bHigh) !== 0) negateAnswer(QUOTIENT);
  if (aHigh < 0) negateAnswer(REMAINDER);
}

export function toBigInt(low: number, high: number): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}
