import type { Arena } from './arena.ts';
import {
  CODE_GRANULE_SHIFT,
  CODE_SLOT_OF_PAGE,
  CODE_SLOTS,
  PAGE_MASK,
  PAGE_SHIFT,
  PAGE_SIZE,
  REGION_ENTRIES,
} from './layout.ts';
import type { TlbSet } from './tlb.ts';

/** This many stores in a row from a page's start mean that it is being wiped for another use. */
const WIPE_STORES = 8;
/** After this many stores beside its code, a page is known to hold variables too. */
const MIXED_PAGE_STORES = 200;

/** What a page's code has been seen to do, so that its translations may not take the usual short cut. */
export const CARE = {
  /** It stores to pages that hold code, so each store is checked against the code map. */
  storesBesideCode: 1,
  /** Its neighbouring accesses lie across the end of a page, so they share no check. */
  spansPages: 2,
  /** It runs under paging, PMP or a watchpoint, so its accesses go through the TLB. */
  needsTlb: 4,
} as const;

/** What is known about a RAM page from which instructions have run. */
export class CodePage {
  readonly slot: number;
  page = -1;
  /** Two words for each halfword of the page, indexed by byte offset. The interpreter fills them. */
  readonly decoded = new Int32Array(PAGE_SIZE);
  /** For each halfword: the translated region that starts there, and how often the interpreter started there. */
  readonly regions: Uint16Array;
  readonly heat = new Uint16Array(PAGE_SIZE / 2);
  /** Bits of `CARE`. */
  care = 0;
  /** The steps in all of its regions, which may overlap. */
  translatedSteps = 0;
  /** The second half of an instruction that runs over into the next page, as last seen. */
  overhang: number | undefined;
  /** By offset: the avoidable side exits that were sampled, and the loads and stores found to go to devices. */
  readonly exits = new Map<number, number>();
  readonly deviceAccesses = new Set<number>();
  dataStores = 0;
  wipeEnd = 0;
  wipeStores = 0;

  constructor(arena: Arena, slot: number) {
    this.slot = slot;
    const start = (REGION_ENTRIES + slot * PAGE_SIZE) >> 1;
    this.regions = arena.halves.subarray(start, start + PAGE_SIZE / 2);
  }

  forgetRegions(): void {
    this.regions.fill(0);
    this.heat.fill(0);
    this.translatedSteps = 0;
  }

  takeCare(bit: number): void {
    if (this.care & bit) return;
    this.care |= bit;
    this.forgetRegions();
  }

  forgetInstruction(offset: number): void {
    this.decoded[offset & ~1] = 0;
    this.forgetRegions();
  }
}

/** Decoded and translated code, by physical page, so that remapping costs nothing. Rewriting a page drops it. */
export class CodeCache {
  /** Offsets in RAM of the instructions that have taps. */
  readonly taps = new Set<number>();
  /** Offsets in RAM, and offsets in every page. */
  private readonly breakpoints = new Set<number>();
  private readonly breakpointsInEveryPage = new Set<number>();
  private readonly pagesNeedingTlb = new Set<number>();
  private readonly arena: Arena;
  private readonly codeMap: Uint8Array;
  private readonly tlbs: TlbSet;
  /** By slot. Slot 0 stands for "no code here" and stays empty. */
  private readonly slots: CodePage[];
  private readonly free: CodePage[] = [];
  private nextVictim = 0;

  constructor(arena: Arena, tlbs: TlbSet) {
    this.arena = arena;
    this.codeMap = arena.bytes.subarray(arena.codeMap);
    this.tlbs = tlbs;
    this.slots = [new CodePage(arena, 0)];
  }

  holds(page: number): boolean {
    return this.slotOf(page) !== 0;
  }

  open(page: number): CodePage {
    const slot = this.slotOf(page);
    return slot === 0 ? this.allocate(page) : this.slots[slot];
  }

  /** Notes that something was derived from the instruction at `offset`, whose page is open. */
  markCode(offset: number, length: number): void {
    this.codeMap[offset >> CODE_GRANULE_SHIFT] = 1;
    this.codeMap[(offset + length - 1) >> CODE_GRANULE_SHIFT] = 1;
  }

  isCode(offset: number): boolean {
    return this.codeMap[offset >> CODE_GRANULE_SHIFT] !== 0;
  }

  beforeWrite(offset: number, length: number): void {
    if (!this.holds(offset >> PAGE_SHIFT)) return;
    const last = (offset + length - 1) >> CODE_GRANULE_SHIFT;
    for (let granule = offset >> CODE_GRANULE_SHIFT; granule <= last; granule++) {
      if (this.codeMap[granule] === 0) continue;
      this.drop(offset >> PAGE_SHIFT);
      return;
    }
  }

  /** Such stores are slow, so this works out whether the page is done with as code or holds both code and data. */
  noteStoreBesideCode(offset: number, length: number, writer: CodePage): void {
    const target = this.open(offset >> PAGE_SHIFT);
    const goesOn = target.wipeStores > 0 && target.wipeEnd === offset;
    target.wipeStores = goesOn ? target.wipeStores + 1 : Number((offset & PAGE_MASK) === 0 && writer !== target);
    target.wipeEnd = offset + length;
    if (target.wipeStores > WIPE_STORES) {
      this.drop(target.page);
    } else if (++target.dataStores >= MIXED_PAGE_STORES) {
      writer.takeCare(CARE.storesBesideCode);
    }
  }

  /** It holds for good, since a TLB can still fetch from a page whose code has been dropped. */
  requireTlb(page: number): void {
    this.pagesNeedingTlb.add(page);
    if (this.holds(page)) this.open(page).takeCare(CARE.needsTlb);
  }

  /** Whether the instruction there must not be decoded or translated in the usual way. */
  hasBreakpoint(offset: number): boolean {
    const { breakpoints, breakpointsInEveryPage: everywhere } = this;
    return breakpoints.size + everywhere.size > 0 && (breakpoints.has(offset) || everywhere.has(offset & PAGE_MASK));
  }

  mark(kind: 'breakpoints' | 'taps', offset: number, enabled: boolean): void {
    if (enabled === this[kind].has(offset)) return;
    if (enabled) this[kind].add(offset);
    else this[kind].delete(offset);
    if (this.holds(offset >> PAGE_SHIFT)) this.open(offset >> PAGE_SHIFT).forgetInstruction(offset & PAGE_MASK);
  }

  setBreakpointInEveryPage(offset: number, enabled: boolean): void {
    if (enabled === this.breakpointsInEveryPage.has(offset)) return;
    if (enabled) this.breakpointsInEveryPage.add(offset);
    else this.breakpointsInEveryPage.delete(offset);
    for (const code of this.slots) code.forgetInstruction(offset);
  }

  forgetPage(page: number): void {
    if (this.holds(page)) this.drop(page);
  }

  forgetRegions(): void {
    for (const code of this.slots) code.forgetRegions();
  }

  private slotOf(page: number): number {
    return this.arena.words[(CODE_SLOT_OF_PAGE >> 2) + page];
  }

  private allocate(page: number): CodePage {
    if (this.free.length === 0 && this.slots.length === CODE_SLOTS) {
      this.nextVictim = (this.nextVictim % (CODE_SLOTS - 1)) + 1;
      this.drop(this.slots[this.nextVictim].page);
    }
    const code = this.free.pop() ?? new CodePage(this.arena, this.slots.length);
    this.slots[code.slot] = code;
    code.page = page;
    code.care = this.pagesNeedingTlb.has(page) ? CARE.needsTlb : 0;
    this.arena.words[(CODE_SLOT_OF_PAGE >> 2) + page] = code.slot;
    this.tlbs.revokeWrites(page);
    return code;
  }

  private drop(page: number): void {
    const code = this.open(page);
    code.decoded.fill(0);
    code.forgetRegions();
    code.page = -1;
    code.overhang = undefined;
    code.exits.clear();
    code.deviceAccesses.clear();
    code.dataStores = 0;
    code.wipeStores = 0;
    const granules = PAGE_SIZE >> CODE_GRANULE_SHIFT;
    this.codeMap.fill(0, page * granules, (page + 1) * granules);
    this.arena.words[(CODE_SLOT_OF_PAGE >> 2) + page] = 0;
    this.free.push(code);
  }
}
