/** Seeded random numbers: a counter, scrambled by multiplying and folding. */

export const RANDOM_RANGE = 2 ** 30;

export function nextState(state: number): number {
  return (state + 0x9e3779b9) | 0;
}

/** Below `RANDOM_RANGE`. */
export function randomBits(state: number): number {
  const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  const remixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (remixed ^ (remixed >>> 16)) >>> 2;
}
