import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { hex } from '../../numbers.ts';

export const milliseconds = (cycles: number): string => `${(cycles / CYCLES_PER_MILLISECOND).toFixed(3)} ms`;

/** `'a'`, or `0x0d` for a byte that does not print. A backtick would end the code that it stands in. */
export function character(byte: number): string {
  return byte >= 0x20 && byte < 0x7f && byte !== 0x60 ? `'${String.fromCharCode(byte)}'` : hex(byte, 2);
}
