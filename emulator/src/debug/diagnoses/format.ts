import { CYCLES_PER_SECOND } from '../../devices/device.ts';

export const CYCLES_PER_MS = CYCLES_PER_SECOND / 1000;

export const hexOf = (value: number | bigint, digits = 1): string => `0x${value.toString(16).padStart(digits, '0')}`;

export const milliseconds = (cycles: number): string => `${(cycles / CYCLES_PER_MS).toFixed(3)} ms`;

/** `'a'`, or `0x0d` for a byte that does not print. A backtick would end the code that it stands in. */
export function character(byte: number): string {
  return byte >= 0x20 && byte < 0x7f && byte !== 0x60 ? `'${String.fromCharCode(byte)}'` : hexOf(byte, 2);
}
