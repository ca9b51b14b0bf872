import type { Hart } from '../cpu/hart.ts';
import { TWO_TO_32 } from '../cpu/int64.ts';
import { arenaAddress } from '../cpu/mmu.ts';
import { FUEL, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM_BASE, WORD } from '../memory/layout.ts';
import { lookUpData, READ_TAG, WRITE_TAG } from '../memory/tlb.ts';
import type { Style } from './emitter.ts';
import type { Sum, Sweep } from './sweep.ts';

/** Registers whose high halves are no larger than this add up exactly as doubles. */
const LARGEST_HIGH = 1 << 15;
/** A page's worth of passes cannot take a sum from below this to where 32 bits wrap. */
const LARGEST_NARROW = 1 << 30;

/**
 * Does to memory what the sweep's next passes would, and says how many those were. It stops one short of the loop's
 * end, the page's end and the fuel's, so that a whole real pass follows and sets the loop's other registers.
 */
export function runSweep(hart: Hart, sweep: Sweep, { physical, watched }: Style): number {
  const { bytes, words } = hart.platform.ram.arena;
  const { stride, from } = sweep;
  const size = Math.abs(stride);
  const to = locate(hart, sweep.to, WRITE_TAG, size, physical);
  const copies = typeof from !== 'number';
  const source = copies ? locate(hart, from, READ_TAG, size, physical) : hart.base + 8 * from;
  if (to === 0 || source === 0) return 0;
  for (const sum of sweep.narrow) if (!(Math.abs(evaluate(hart, sum)) < LARGEST_NARROW)) return 0;
  if (
    watched &&
    !(isQuiet(hart, WORD.quietStore, to, stride) && (!copies || isQuiet(hart, WORD.quietLoad, source, stride)))
  )
    return 0;

  let most = Math.min(passesLeft(hart, sweep), words[FUEL >> 2] / sweep.length, roomInPage(to, stride));
  if (copies) most = Math.min(most, roomInPage(source, stride), Math.abs(to - source) / size);
  const passes = Math.floor(most) - 1;
  if (!(passes > 0)) return 0;

  const length = passes * size;
  const back = stride < 0 ? length - size : 0;
  if (copies) bytes.copyWithin(to - back, source - back, source - back + length);
  else fill(bytes, to - back, length, source, size);
  if (watched) hart.words[WORD.quietStore] += passes * stride;
  if (watched && copies) hart.words[WORD.quietLoad] += passes * stride;
  return passes;
}

/** Not a number, if it is too large to be exact. */
function evaluate({ words }: Hart, { registers, constant }: Sum): number {
  let total = constant;
  for (const register of registers) {
    const high = words[2 * register + 1];
    total += Math.abs(high) > LARGEST_HIGH ? NaN : high * TWO_TO_32 + (words[2 * register] >>> 0);
  }
  return total;
}

/** Where an element lies in the arena, or 0 if an access to it needs the slow path. */
function locate(hart: Hart, sum: Sum, tag: number, size: number, physical: boolean): number {
  const { ram } = hart.platform;
  const address = evaluate(hart, sum);
  if (address % size !== 0) return 0;
  if (physical) {
    const isAllowed = tag === READ_TAG || ram.tlbs.writablePages[(address - RAM_BASE) >> PAGE_SHIFT] === 1;
    return ram.contains(address, size) && isAllowed ? arenaAddress(address) : 0;
  }
  return lookUpData(ram.arena.words, hart.words[WORD.dataTlb], tag, address | 0, Math.floor(address / TWO_TO_32), size);
}

const isQuiet = ({ words }: Hart, field: number, at: number, stride: number): boolean =>
  words[field] === at && words[field + 1] === stride;

/** The branch goes the same way until its operands meet, provided that they are on one side of zero. */
function passesLeft(hart: Hart, { test }: Sweep): number {
  const left = evaluate(hart, test.left);
  const right = evaluate(hart, test.right);
  const { name, taken, closing } = test;
  const holds = name === 'bne' || (name !== 'beq' && left < right === (name === 'blt' || name === 'bltu'));
  return holds === taken && left < 0 === right < 0 ? (right - left) / closing : 0;
}

const roomInPage = (at: number, stride: number): number =>
  stride > 0 ? (PAGE_SIZE - (at & PAGE_MASK)) / stride : (at & PAGE_MASK) / -stride + 1;

function fill(bytes: Uint8Array, start: number, length: number, element: number, size: number): void {
  if (size === 1) {
    bytes.fill(bytes[element], start, start + length);
    return;
  }
  bytes.copyWithin(start, element, element + size);
  for (let done = size; done < length; done *= 2)
    bytes.copyWithin(start + done, start, start + Math.min(done, length - done));
}
