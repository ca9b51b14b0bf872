/** Copies and clears memory with plain loads and stores, since there is no C library to call. */
import { alignUp } from '../../../numbers.ts';
import { WORD } from '../abi.ts';
import { binary } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import type { Value } from '../ir.ts';

export interface Address {
  readonly base: Value;
  readonly offset: number;
}

export interface Piece {
  readonly offset: number;
  readonly size: number;
}

const MOST_UNROLLED = 16;
const PIECES_PER_ROUND = 4;

/** Covers bytes `start` to `end` exactly, with accesses that are aligned if byte 0 is aligned to `align`. */
export function piecesOf(start: number, end: number, align: number): Piece[] {
  const pieces: Piece[] = [];
  for (let offset = start; offset < end; ) {
    let size = Math.min(align, WORD);
    while (offset % size !== 0 || offset + size > end) size /= 2;
    pieces.push({ offset, size });
    offset += size;
  }
  return pieces;
}

export function addressValue(code: Builder, { base, offset }: Address): Value {
  return binary(code, 'add', base, BigInt(offset));
}

/** Calls `move` for each piece of `size` bytes at some addresses: in a loop, if there are many. */
function forEachPiece(
  code: Builder,
  addresses: Address[],
  size: number,
  align: number,
  move: (addresses: Address[], piece: Piece) => void,
): void {
  const unit = Math.min(align, WORD);
  if (size <= unit * MOST_UNROLLED) {
    for (const piece of piecesOf(0, size, unit)) move(addresses, piece);
    return;
  }
  const stride = unit * PIECES_PER_ROUND;
  const cursors = addresses.map((address) => {
    const base = code.newRegister();
    code.assign(base, addressValue(code, address));
    return { base, offset: 0 };
  });
  const end = binary(code, 'add', cursors[0].base, BigInt(size - (size % stride)));
  const round = code.newBlock();
  code.start(round);
  for (const piece of piecesOf(0, stride, unit)) move(cursors, piece);
  for (const { base } of cursors) code.assign(base, binary(code, 'add', base, BigInt(stride)));
  code.branchAway('ne', cursors[0].base, end, round);
  for (const piece of piecesOf(0, size % stride, unit)) move(cursors, piece);
}

export function copyBytes(code: Builder, target: Address, source: Address, size: number, align: number): void {
  forEachPiece(code, [target, source], size, align, ([to, from], piece) => {
    const value = code.load(from.base, from.offset + piece.offset, piece.size, true);
    code.store(to.base, to.offset + piece.offset, piece.size, value);
  });
}

/** Clears bytes `start` to `end` of an object that is aligned to a word. */
export function clearBytes(code: Builder, base: Value, start: number, end: number): void {
  const aligned = Math.min(alignUp(start, WORD), end);
  for (const piece of piecesOf(start, aligned, WORD)) code.store(base, piece.offset, piece.size, 0n);
  forEachPiece(code, [{ base, offset: aligned }], end - aligned, WORD, ([to], piece) => {
    code.store(to.base, to.offset + piece.offset, piece.size, 0n);
  });
}

/** Up to a word of a struct, as it is passed in a register. Bits above the last byte are unspecified. */
export function loadWord(code: Builder, { base, offset }: Address, size: number, align: number): Value {
  let word: Value = 0n;
  for (const piece of piecesOf(0, size, align)) {
    const part = code.load(base, offset + piece.offset, piece.size, piece.offset + piece.size === size);
    word = binary(code, 'or', word, binary(code, 'sll', part, BigInt(piece.offset * 8)));
  }
  return word;
}
