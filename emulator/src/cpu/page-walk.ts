import { PRIVILEGE, PTE, STATUS } from '../isa/privileged.ts';
import { PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM, RAM_BASE, WORD } from '../memory/layout.ts';
import { MANY_PAGES, type Tlb } from '../memory/tlb.ts';
import type { Hart } from './hart.ts';
import { TWO_TO_32 } from './int64.ts';
import { PMP_RIGHT } from './pmp.ts';

/** What a walk returns in place of a physical address. */
export const PAGE_FAULT = -1;
const WALK_ACCESS_FAULT = -2;

const LEVEL_BITS = 9;
const PPN_SHIFT = 10;
/** In the high half of an entry, bits 54 and up are reserved. In that of `satp`, 12 bits are part of the root. */
const RESERVED_HIGH_BITS = ~0x3f_ffff;
const SATP_ROOT_HIGH_BITS = 0xfff;

/** The physical address of the hart's root page table. */
export function rootTable({ words }: Hart): number {
  return ((words[WORD.satp + 1] & SATP_ROOT_HIGH_BITS) * TWO_TO_32 + (words[WORD.satp] >>> 0)) * PAGE_SIZE;
}

export function isPaged({ words }: Hart, privilege: number): boolean {
  return privilege !== PRIVILEGE.M && words[WORD.satp + 1] < 0;
}

/** Who is translating: a hart that wants `right` and fills `tlb`. A walk without one only looks. */
export interface Walker {
  right: number;
  privilege: number;
  tlb: Tlb;
  /** The last entry that the walk read: its offset in RAM, its low word, and how many pages it covers. */
  entryOffset: number;
  entry: number;
  pages: number;
}

/** Translates a virtual address under Sv39, setting the entry's A and D bits as needed. */
export function walk(hart: Hart, root: number, low: number, high: number, walker?: Walker): number {
  if (high >> 6 !== high >> 31) return PAGE_FAULT;
  const { ram } = hart.platform;
  const virtualPage = ((high & 0x7f) << 20) | (low >>> PAGE_SHIFT);
  let table = root;
  for (let shift = 2 * LEVEL_BITS; shift >= 0; shift -= LEVEL_BITS) {
    const address = table + ((virtualPage >> shift) & 511) * 8;
    if (!ram.contains(address, 8)) return WALK_ACCESS_FAULT;
    const offset = (address - RAM_BASE) | 0;
    if (walker) {
      if (!hart.pmp.allows(address, 8, PMP_RIGHT.R, PRIVILEGE.S)) return WALK_ACCESS_FAULT;
      ram.tlbs.dependOn(walker.tlb, offset >> PAGE_SHIFT, shift === 0 ? virtualPage & ~511 : MANY_PAGES);
    }
    const entry = ram.arena.words[(RAM + offset) >> 2];
    const entryHigh = ram.arena.words[((RAM + offset) >> 2) + 1];
    if (walker) {
      walker.entryOffset = offset;
      walker.entry = entry;
      walker.pages = 1 << shift;
    }
    if (!(entry & PTE.V) || (entry & (PTE.R | PTE.W)) === PTE.W || entryHigh & RESERVED_HIGH_BITS) return PAGE_FAULT;
    table = (entryHigh * (1 << (32 - PPN_SHIFT)) + (entry >>> PPN_SHIFT)) * PAGE_SIZE;
    if (!(entry & (PTE.R | PTE.X))) {
      if (entry & (PTE.A | PTE.D | PTE.U)) return PAGE_FAULT;
      continue;
    }
    const withinSuperpage = (1 << shift) - 1;
    if ((entry >>> PPN_SHIFT) & withinSuperpage) return PAGE_FAULT;
    if (walker) {
      if (!permits(entry, walker, hart.words[WORD.mstatus])) return PAGE_FAULT;
      if (!markUsed(hart, offset, walker.right === PMP_RIGHT.W ? PTE.A | PTE.D : PTE.A)) return WALK_ACCESS_FAULT;
    }
    return table + (virtualPage & withinSuperpage) * PAGE_SIZE + (low & PAGE_MASK);
  }
  return PAGE_FAULT;
}

export function permits(entry: number, { right, privilege }: Walker, status: number): boolean {
  if (privilege === PRIVILEGE.U) {
    if (!(entry & PTE.U)) return false;
  } else if (entry & PTE.U && (right === PMP_RIGHT.X || !(status & STATUS.SUM))) return false;
  if (right === PMP_RIGHT.R) return (entry & (status & STATUS.MXR ? PTE.R | PTE.X : PTE.R)) !== 0;
  return (entry & (right === PMP_RIGHT.W ? PTE.W : PTE.X)) !== 0;
}

/** Setting A or D makes no cached translation wrong, so the TLBs are left alone. */
function markUsed(hart: Hart, offset: number, bits: number): boolean {
  const { ram } = hart.platform;
  if ((ram.arena.bytes[RAM + offset] & bits) === bits) return true;
  if (!hart.pmp.allows(RAM_BASE + offset, 8, PMP_RIGHT.W, PRIVILEGE.S)) return false;
  ram.markDirty(offset >> PAGE_SHIFT);
  ram.code.beforeWrite(offset, 1);
  ram.arena.bytes[RAM + offset] |= bits;
  return true;
}
