import { instructionLength } from '../isa/codec.ts';
import { WORD } from '../memory/layout.ts';
import type { Hart } from './hart.ts';
import { highOfSum } from './int64.ts';
import { arenaAddress, TRAPPED } from './mmu.ts';
import { PMP_RIGHT } from './pmp.ts';
import { refuse } from './slow-access.ts';

/** The instruction at the pc, fetched the slow way, a halfword at a time. Undefined means that the fetch trapped. */
export function fetchWord(hart: Hart): number | undefined {
  const first = fetchHalf(hart, 0);
  if (first === undefined || instructionLength(first) === 2) return first;
  const second = fetchHalf(hart, 2);
  return second === undefined ? undefined : first | (second << 16);
}

function fetchHalf(hart: Hart, offset: number): number | undefined {
  const low = (hart.words[WORD.pc] + offset) | 0;
  const high = highOfSum(hart.words[WORD.pc], hart.words[WORD.pc + 1], offset);
  const address = hart.mmu.translate(low, high, 2, PMP_RIGHT.X);
  if (address === TRAPPED) return undefined;
  const { ram } = hart.platform;
  if (ram.contains(address, 2)) return ram.arena.halves[arenaAddress(address) >> 1];
  refuse(hart, low, high, PMP_RIGHT.X);
  return undefined;
}
