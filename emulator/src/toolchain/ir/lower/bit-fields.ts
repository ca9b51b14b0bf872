import { type BitField, isSigned, sizeOf, type Type } from '../../c/types.ts';
import { binary, extend } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import { fitsImmediate } from '../constants.ts';
import type { Value } from '../ir.ts';
import { type Address, type Piece, piecesOf } from './bytes.ts';

interface BitFieldPlace extends Address {
  readonly type: Type;
  readonly bitField: BitField;
  /** The address is that of a whole, aligned unit of the field's type. In a packed record it may not be. */
  readonly hasUnit: boolean;
}

function lowBits(count: number): bigint {
  return BigInt.asIntN(64, (1n << BigInt(count)) - 1n);
}

/** A write leaves the bytes of other members alone, as another hart may own them. A device's register is kept whole. */
function accesses({ type, bitField, hasUnit }: BitFieldPlace, isWrite: boolean): Piece[] {
  if (hasUnit && (!isWrite || type.isVolatile)) return [{ offset: 0, size: sizeOf(type) }];
  const { bitOffset, width } = bitField;
  return piecesOf(Math.floor(bitOffset / 8), Math.ceil((bitOffset + width) / 8), hasUnit ? sizeOf(type) : 1);
}

/** Moves bits left by `distance`, or right if it is negative. */
function slide(code: Builder, value: Value, distance: number): Value {
  return binary(code, distance < 0 ? 'srl' : 'sll', value, BigInt(Math.abs(distance)));
}

/** The value of the field whose bits lie in `bits`, starting at bit `from`. */
function extract(code: Builder, bits: Value, from: number, { type, bitField: { width } }: BitFieldPlace): Value {
  if (!isSigned(type) && fitsImmediate(lowBits(width))) {
    return binary(code, 'and', slide(code, bits, -from), lowBits(width));
  }
  const atTop = slide(code, bits, 64 - from - width);
  const isWholeWord = width === 32 && sizeOf(type) === 4;
  return binary(code, isSigned(type) || isWholeWord ? 'sra' : 'srl', atTop, BigInt(64 - width));
}

export function readBitField(code: Builder, place: BitFieldPlace): Value {
  const { bitOffset } = place.bitField;
  const pieces = accesses(place, false);
  const load = (piece: Piece): Value => code.load(place.base, place.offset + piece.offset, piece.size, false);
  if (pieces.length === 1) return extract(code, load(pieces[0]), bitOffset - pieces[0].offset * 8, place);
  let bits: Value = 0n;
  for (const piece of pieces) bits = binary(code, 'or', bits, slide(code, load(piece), piece.offset * 8 - bitOffset));
  return extract(code, bits, 0, place);
}

/** Gives the value that the field now has. */
export function writeBitField(code: Builder, place: BitFieldPlace, value: Value): Value {
  const { bitOffset, width } = place.bitField;
  const bits = binary(code, 'and', value, lowBits(width));
  for (const { offset, size } of accesses(place, true)) {
    const distance = bitOffset - offset * 8;
    const kept = extend(code, binary(code, 'xor', slide(code, lowBits(width), distance), -1n), size, true);
    const old = kept === 0n ? 0n : code.load(place.base, place.offset + offset, size, true);
    const merged = binary(code, 'or', binary(code, 'and', old, kept), slide(code, bits, distance));
    code.store(place.base, place.offset + offset, size, merged);
  }
  return extract(code, value, 0, place);
}
