export function hex(value: number, digits = 2): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}

const NAMED_BYTES: Record<number, string> = { 0: '\\0', 9: '\\t', 10: '\\n', 13: '\\r', 32: '␣', 127: '^?' };

/** A byte in at most two characters. */
export function glyph(byte: number): string {
  if (byte in NAMED_BYTES) return NAMED_BYTES[byte];
  if (byte < 32) return `^${String.fromCharCode(byte + 64)}`;
  return byte < 128 ? String.fromCharCode(byte) : byte.toString(16);
}
