import type { Arena } from './arena.ts';
import {
  DATA_ENTRIES,
  DATA_ENTRY,
  DATA_ENTRY_SHIFT,
  FETCH_ENTRIES,
  FETCH_ENTRY,
  FETCH_ENTRY_SHIFT,
  PAGE_MASK,
  PAGE_SHIFT,
  RAM,
  TLB_COUNT,
  TLB_DATA,
  TLB_SIZE,
  TLBS,
  WRITABLE_PAGES,
} from './layout.ts';

export const READ_TAG = DATA_ENTRY.readTag >> 2;
export const WRITE_TAG = DATA_ENTRY.writeTag >> 2;
const ADDEND = DATA_ENTRY.addend >> 2;
const BESIDE_CODE = DATA_ENTRY.writableBesideCode >> 2;
const WRITTEN_PAGE = DATA_ENTRY.writtenPage >> 2;
const NEXT_WRITER = DATA_ENTRY.nextWriter >> 2;

/** The tag of an entry that was dropped alone. It matches nothing, and says that its TLB still lists the entry. */
const DROPPED = 1;
/** So many page table writes with no fill between mean that an address space is being taken apart. */
const MOST_DROPS = 16;
/** In place of the first virtual page that a table maps: it holds superpages or other tables, or is used twice. */
export const MANY_PAGES = -1;

type Right = 'read' | 'write' | 'write-beside-code';

/** The word index of the entry for a virtual address, in the TLB at `base`. */
function dataEntry(base: number, low: number): number {
  return (base + TLB_DATA + (((low >>> PAGE_SHIFT) & (DATA_ENTRIES - 1)) << DATA_ENTRY_SHIFT)) >> 2;
}

/** Where the bytes lie in the arena, if the TLB at `base` has the tag for all of them; otherwise 0. */
export function lookUpData(
  arena: Int32Array,
  base: number,
  tag: number,
  low: number,
  high: number,
  size: number,
): number {
  const entry = dataEntry(base, low);
  if (arena[entry + tag] !== ((low + size - 1) | PAGE_MASK) || arena[entry + tag + 1] !== high) return 0;
  return (low + arena[entry + ADDEND]) | 0;
}

/** The physical address of bytes in a device's page, if the TLB at `base` has the tag for them; otherwise 0. */
export function lookUpDevice(
  arena: Int32Array,
  base: number,
  tag: number,
  low: number,
  high: number,
  size: number,
): number {
  const entry = dataEntry(base, low);
  if (arena[entry + tag] !== deviceTag(low + size - 1) || arena[entry + tag + 1] !== high) return 0;
  return (low + arena[entry + ADDEND]) | 0;
}

/** It differs from any tag for RAM, so only the slow path finds it. */
const deviceTag = (low: number): number => (low | PAGE_MASK) ^ 1;

export function fetchEntry(base: number, low: number): number {
  return (base + (((low >>> PAGE_SHIFT) & (FETCH_ENTRIES - 1)) << FETCH_ENTRY_SHIFT)) >> 2;
}

/** The translations of one address space, as seen with one set of rights. */
export class Tlb {
  readonly base: number;
  readonly bit: number;
  space = -1;
  pmp = -1;
  users = 0;
  lastUse = 0;
  dropsSinceFill = 0;
  readonly dataEntries: number[] = [];
  readonly fetchEntries: number[] = [];
  /** The pages of the page tables that its entries came from. */
  readonly tablePages: number[] = [];

  constructor(index: number) {
    this.base = TLBS + index * TLB_SIZE;
    this.bit = 1 << index;
  }
}

/**
 * A TLB for each recently used address space, shared by all harts. Writing a page table drops what was filled from
 * that entry. So `sfence.vma` has nothing to do, and a `satp` write or a trap only picks another TLB.
 */
export class TlbSet {
  readonly writablePages: Uint8Array;
  private readonly words: Int32Array;
  private readonly tlbs = Array.from({ length: TLB_COUNT }, (_, index) => new Tlb(index));
  private readonly bySpaceHash: Tlb[] = new Array(256).fill(this.tlbs[0]);
  /** For each RAM page, the bits of the TLBs that read it as a page table. */
  private readonly tableReaders: Int32Array;
  /** For each of those pages, the first virtual page that it maps. */
  private readonly firstMapped: Int32Array;
  private readonly firstWriter: Int32Array;
  private uses = 0;

  constructor(arena: Arena, pages: number) {
    this.words = arena.words;
    this.writablePages = arena.bytes.subarray(WRITABLE_PAGES, WRITABLE_PAGES + pages);
    this.tableReaders = new Int32Array(pages);
    this.firstMapped = new Int32Array(pages);
    this.firstWriter = new Int32Array(pages);
  }

  /** Gives up `held` for the TLB of `space` (a page table root with the rights on it) under the PMP rules `pmp`. */
  exchange(held: Tlb | undefined, space: number, pmp: number): Tlb {
    if (held) held.users--;
    const hash = (space ^ (space >> 8) ^ (space >> 16) ^ (pmp << 4)) & 255;
    let tlb = this.bySpaceHash[hash];
    if (tlb.space !== space || tlb.pmp !== pmp) {
      tlb = this.findOrReuse(space, pmp);
      this.bySpaceHash[hash] = tlb;
    }
    tlb.users++;
    tlb.lastUse = ++this.uses;
    return tlb;
  }

  private findOrReuse(space: number, pmp: number): Tlb {
    let oldest = this.tlbs[0];
    for (const tlb of this.tlbs) {
      if (tlb.space === space && tlb.pmp === pmp) return tlb;
      if (tlb.users === 0 && (oldest.users > 0 || tlb.lastUse < oldest.lastUse)) oldest = tlb;
    }
    this.empty(oldest);
    oldest.space = space;
    oldest.pmp = pmp;
    return oldest;
  }

  fillData(tlb: Tlb, low: number, high: number, page: number, right: Right): void {
    const { words } = this;
    const entry = this.takeEntry(tlb, low);
    words[entry + READ_TAG] = low | PAGE_MASK;
    words[entry + READ_TAG + 1] = high;
    words[entry + ADDEND] = RAM + (page << PAGE_SHIFT) - (low & ~PAGE_MASK);
    if (right === 'read') return;
    if (right === 'write') {
      this.writablePages[page] = 1;
      words[entry + WRITE_TAG] = low | PAGE_MASK;
      words[entry + WRITE_TAG + 1] = high;
    }
    words[entry + BESIDE_CODE] = 1;
    words[entry + WRITTEN_PAGE] = page;
    words[entry + NEXT_WRITER] = this.firstWriter[page];
    this.firstWriter[page] = entry;
  }

  fillDevice(tlb: Tlb, low: number, high: number, pageAddress: number, write: boolean): void {
    const { words } = this;
    const entry = this.takeEntry(tlb, low);
    words[entry + READ_TAG] = deviceTag(low);
    words[entry + READ_TAG + 1] = high;
    words[entry + WRITE_TAG] = write ? deviceTag(low) : 0;
    words[entry + WRITE_TAG + 1] = high;
    words[entry + ADDEND] = pageAddress - (low & ~PAGE_MASK);
  }

  private takeEntry(tlb: Tlb, low: number): number {
    const entry = dataEntry(tlb.base, low);
    if (this.words[entry + READ_TAG] === 0) tlb.dataEntries.push(entry);
    tlb.dropsSinceFill = 0;
    this.unchain(entry);
    return entry;
  }

  fillFetch(tlb: Tlb, low: number, high: number, page: number): void {
    const entry = fetchEntry(tlb.base, low);
    if (this.words[entry] === 0) tlb.fetchEntries.push(entry);
    tlb.dropsSinceFill = 0;
    this.words[entry] = low | PAGE_MASK;
    this.words[entry + 1] = high;
    this.words[entry + (FETCH_ENTRY.page >> 2)] = page;
  }

  /** Notes that `tlb` is about to be filled from a page table in `page`. */
  dependOn(tlb: Tlb, page: number, firstMapped: number): void {
    if (this.tableReaders[page] === 0) this.firstMapped[page] = firstMapped;
    else if (this.firstMapped[page] !== firstMapped) this.firstMapped[page] = MANY_PAGES;
    if (this.tableReaders[page] & tlb.bit) return;
    this.tableReaders[page] |= tlb.bit;
    tlb.tablePages.push(page);
    this.revokeWrites(page);
  }

  isPageTable(page: number): boolean {
    return this.tableReaders[page] !== 0;
  }

  beforeWrite(offset: number, length: number): void {
    const readers = this.tableReaders[offset >> PAGE_SHIFT];
    if (readers === 0) return;
    // Nothing is ever cached from an invalid entry, so mapping a new page keeps the old translations.
    const withinOneEntry = (offset & 7) + length <= 8;
    if (withinOneEntry && (this.words[(RAM + (offset & ~7)) >> 2] & 1) === 0) return;
    const first = withinOneEntry ? this.firstMapped[offset >> PAGE_SHIFT] : MANY_PAGES;
    for (let rest = readers; rest !== 0; rest &= rest - 1) {
      const tlb = this.tlbs[31 - Math.clz32(rest & -rest)];
      if (first === MANY_PAGES || ++tlb.dropsSinceFill > MOST_DROPS) this.empty(tlb);
      else this.drop(tlb, (first + ((offset & PAGE_MASK) >> 3)) << PAGE_SHIFT);
    }
  }

  /** Sends the next store to `page` down the slow path. */
  revokeWrites(page: number): void {
    for (let entry = this.firstWriter[page]; entry !== 0; entry = this.words[entry + NEXT_WRITER]) {
      this.words[entry + WRITE_TAG] = 0;
      this.words[entry + BESIDE_CODE] = 0;
    }
    this.firstWriter[page] = 0;
    this.writablePages[page] = 0;
  }

  emptyAll(isMeant: (space: number) => boolean = () => true): void {
    for (const tlb of this.tlbs)
      if (tlb.tablePages.length + tlb.fetchEntries.length + tlb.dataEntries.length > 0 && isMeant(tlb.space))
        this.empty(tlb);
  }

  private drop({ base }: Tlb, low: number): void {
    const { words } = this;
    const data = dataEntry(base, low);
    const fetch = fetchEntry(base, low);
    this.unchain(data);
    if (words[data + READ_TAG] !== 0) words[data + READ_TAG] = DROPPED;
    if (words[fetch] !== 0) words[fetch] = DROPPED;
  }

  private empty(tlb: Tlb): void {
    for (const entry of tlb.dataEntries) {
      this.unchain(entry);
      this.words[entry + READ_TAG] = 0;
    }
    for (const entry of tlb.fetchEntries) this.words[entry] = 0;
    for (const page of tlb.tablePages) this.tableReaders[page] &= ~tlb.bit;
    tlb.dataEntries.length = 0;
    tlb.fetchEntries.length = 0;
    tlb.tablePages.length = 0;
  }

  private unchain(entry: number): void {
    const { words, firstWriter } = this;
    words[entry + WRITE_TAG] = 0;
    if (words[entry + BESIDE_CODE] === 0) return;
    words[entry + BESIDE_CODE] = 0;
    const page = words[entry + WRITTEN_PAGE];
    let previous = firstWriter[page];
    if (previous === entry) {
      firstWriter[page] = words[entry + NEXT_WRITER];
      return;
    }
    while (words[previous + NEXT_WRITER] !== entry) previous = words[previous + NEXT_WRITER];
    words[previous + NEXT_WRITER] = words[entry + NEXT_WRITER];
  }
}
