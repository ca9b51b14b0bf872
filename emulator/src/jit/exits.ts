import { operationNames, operationOf, rdOf, rs1Of, rs2Of, sizeOf } from '../cpu/decoded.ts';
import { loadFrom, storeTo } from '../cpu/execute/load-store.ts';
import type { Hart } from '../cpu/hart.ts';
import { highOfSum } from '../cpu/int64.ts';
import { transferDevice } from '../cpu/slow-access.ts';
import { CARE, type CodePage } from '../memory/code-cache.ts';
import { PAGE_MASK, SCRATCH, WORD } from '../memory/layout.ts';
import { lookUpData, lookUpDevice, READ_TAG, WRITE_TAG } from '../memory/tlb.ts';
import { WIDEST_SPAN } from './emit-memory.ts';

/** By operation number. */
const IS_LOAD = operationNames.map((name) => /^l[bhwd]u?$/.test(name));
const IS_SIGNED = operationNames.map((name) => /^l[bhw]$/.test(name));
const IS_STORE = operationNames.map((name) => /^s[bhwd]$/.test(name));

function lookUp({ words, platform }: Hart, packed: number, imm: number, inTlb: typeof lookUpData): number {
  const base = rs1Of(packed);
  const tag = IS_STORE[operationOf(packed)] ? WRITE_TAG : READ_TAG;
  const high = highOfSum(words[base], words[base + 1], imm);
  return inTlb(platform.ram.arena.words, words[WORD.dataTlb], tag, (words[base] + imm) | 0, high, sizeOf(packed));
}

/** Listeners may change what a running region was made from, so they hear only from the interpreter. */
const isUnheard = ({ platform }: Hart): boolean => !platform.events.emit && platform.watchpoints.sparesDevices;

/**
 * Finds out why a region left the load or store at the pc. Once `enough` exits have had one cause that can be avoided,
 * the page is translated again.
 */
export function studyExit(hart: Hart, code: CodePage, enough: number): void {
  const offset = hart.words[WORD.pc] & PAGE_MASK;
  const [packed, imm] = [code.decoded[offset], code.decoded[offset + 1]];
  if (!IS_LOAD[operationOf(packed)] && !IS_STORE[operationOf(packed)]) return;
  const inRam = lookUp(hart, packed, imm, lookUpData);
  if (inRam !== 0 && code.deviceAccesses.has(offset)) {
    code.deviceAccesses.delete(offset);
    code.exits.set(offset, Number.NEGATIVE_INFINITY);
    code.forgetRegions();
    return;
  }
  const spansPages = inRam !== 0 && ((inRam + WIDEST_SPAN) & PAGE_MASK) < 2 * WIDEST_SPAN;
  if (!spansPages && !(isUnheard(hart) && lookUp(hart, packed, imm, lookUpDevice) !== 0)) return;
  const exits = (code.exits.get(offset) ?? 0) + 1;
  code.exits.set(offset, exits);
  if (exits !== enough) return;
  if (spansPages) code.takeCare(CARE.spansPages);
  else {
    code.deviceAccesses.add(offset);
    code.forgetRegions();
  }
}

/** Does a load or store for translated code. False leaves it to the interpreter, with nothing done. */
export function accessDevice(hart: Hart, packed: number, imm: number): boolean {
  const address = lookUp(hart, packed, imm, lookUpDevice);
  if (address === 0 || hart.steadyReads >= hart.pollPatience || !isUnheard(hart)) return false;
  const { view } = hart.platform.ram.arena;
  const operation = operationOf(packed);
  const size = sizeOf(packed);
  const write = IS_STORE[operation];
  if (write) storeTo(view, SCRATCH, size, hart.words, rs2Of(packed));
  if (!transferDevice(hart, address, SCRATCH, size, write)) return false;
  if (!write) loadFrom(view, SCRATCH, size, IS_SIGNED[operation], hart.words, rdOf(packed));
  return true;
}
