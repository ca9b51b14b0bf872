/** How an immediate is scattered over an instruction word. */
export interface ImmediateLayout {
  pieces: { wordBit: number; valueBit: number; mask: number }[];
  width: number;
  signed: boolean;
}

/**
 * Reads the specification's notation: `{ 31: '12|10:5', 11: '4:1|11' }` says that value bits 12 and 10 to 5 lie
 * from word bit 31 downwards, and value bits 4 to 1 and 11 from word bit 11 downwards.
 */
function layout(signed: boolean, fields: Record<number, string>): ImmediateLayout {
  const pieces: ImmediateLayout['pieces'] = [];
  let width = 0;
  for (const [topBit, ranges] of Object.entries(fields)) {
    let wordBit = Number(topBit) + 1;
    for (const range of ranges.split('|')) {
      const [high, low = high] = range.split(':').map(Number);
      wordBit -= high - low + 1;
      pieces.push({ wordBit, valueBit: low, mask: 2 ** (high - low + 1) - 1 });
      width = Math.max(width, high + 1);
    }
  }
  return { pieces, width, signed };
}

export const signed = (fields: Record<number, string>): ImmediateLayout => layout(true, fields);
export const unsigned = (fields: Record<number, string>): ImmediateLayout => layout(false, fields);

export function extractImmediate({ pieces, width, signed }: ImmediateLayout, word: number): number {
  let value = 0;
  for (const { wordBit, valueBit, mask } of pieces) value |= ((word >>> wordBit) & mask) << valueBit;
  return signed ? (value << (32 - width)) >> (32 - width) : value;
}

export function placeImmediate({ pieces }: ImmediateLayout, value: number): number {
  let word = 0;
  for (const { wordBit, valueBit, mask } of pieces) word |= ((value >> valueBit) & mask) << wordBit;
  return word;
}

export function immediateFits(layout: ImmediateLayout, value: number): boolean {
  return extractImmediate(layout, placeImmediate(layout, value)) === value;
}
