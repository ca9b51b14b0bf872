import { type ExceptionName, MPP_SHIFT, PRIVILEGE, STATUS } from '../isa/privileged.ts';
import { FETCH_ENTRY, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM, RAM_BASE, WORD } from '../memory/layout.ts';
import { fetchEntry, type Tlb } from '../memory/tlb.ts';
import type { Hart } from './hart.ts';
import { TWO_TO_32 } from './int64.ts';
import { isPaged, PAGE_FAULT, rootTable, type Walker, walk } from './page-walk.ts';
import { PMP_RIGHT } from './pmp.ts';
import { raiseException } from './traps.ts';

/** What `translate` returns once it has raised an exception. */
export const TRAPPED = -1;

/** Roots beyond this page lie outside RAM, where all behave alike. */
const LAST_ROOT_PAGE = (1 << 22) - 1;
/** Bits of the number of an address space. A watcher must see each hart's walks, so harts then share no TLB. */
const [PAGED, OWNER_SHIFT] = [4, 27];
/** M mode fetches through a TLB of its own under `MPRV`, so that `fill` hears of each page that runs so. */
const BORROWING = 8;

export function accessFault(right: number): ExceptionName {
  if (right === PMP_RIGHT.X) return 'instructionAccessFault';
  return right === PMP_RIGHT.W ? 'storeAccessFault' : 'loadAccessFault';
}

function pageFault(right: number): ExceptionName {
  if (right === PMP_RIGHT.X) return 'instructionPageFault';
  return right === PMP_RIGHT.W ? 'storePageFault' : 'loadPageFault';
}

/** Turns a hart's virtual addresses into physical ones, and fills its TLBs. Addresses come as low and high words. */
export class Mmu {
  private readonly hart: Hart;
  private readonly arena: Int32Array;
  private readonly data: Walker;
  private readonly fetch: Walker;

  constructor(hart: Hart) {
    const { tlbs, arena } = hart.platform.ram;
    const walker = (right: number) => ({
      right,
      privilege: PRIVILEGE.M,
      tlb: tlbs.exchange(undefined, 0, -1),
      entryOffset: 0,
      entry: 0,
      pages: 1,
    });
    this.hart = hart;
    this.arena = arena.words;
    this.data = walker(PMP_RIGHT.R);
    this.fetch = walker(PMP_RIGHT.X);
  }

  /** Call after any change to the mode, `mstatus`, `satp` or PMP. */
  selectTlbs(): void {
    const { words, privilege } = this.hart;
    const status = words[WORD.mstatus];
    const borrowed = privilege === PRIVILEGE.M && status & STATUS.MPRV && (status & STATUS.MPP) !== STATUS.MPP;
    words[WORD.dataTlb] = this.select(this.data, borrowed ? (status & STATUS.MPP) >> MPP_SHIFT : privilege);
    words[WORD.fetchTlb] = this.select(this.fetch, privilege, borrowed ? BORROWING : 0);
  }

  private select(walker: Walker, privilege: number, kind = 0): number {
    const { words, pmp, platform } = this.hart;
    let space = privilege | kind;
    if (isPaged(this.hart, privilege)) {
      const root = words[WORD.satp + 1] & 0xfff ? LAST_ROOT_PAGE : Math.min(words[WORD.satp] >>> 0, LAST_ROOT_PAGE);
      const status = words[WORD.mstatus];
      space |= PAGED | (status & STATUS.SUM ? 8 : 0) | (status & STATUS.MXR ? 16 : 0) | (root << 5);
      if (platform.watch.watcher) space |= this.hart.id << OWNER_SHIFT;
    }
    walker.privilege = privilege;
    if (walker.tlb.space !== space || walker.tlb.pmp !== pmp.id) {
      walker.tlb = platform.ram.tlbs.exchange(walker.tlb, space, pmp.id);
    }
    return walker.tlb.base;
  }

  /** Only while there is a watcher. */
  emptyOwnTlbs(): void {
    const { id, platform } = this.hart;
    platform.ram.tlbs.emptyAll((space) => (space & PAGED) !== 0 && space >> OWNER_SHIFT === id);
  }

  /** The RAM page that the pc is in, if the TLB knows it; otherwise -1. */
  lookUpPc(): number {
    const { arena } = this;
    const { words } = this.hart;
    const entry = fetchEntry(this.fetch.tlb.base, words[WORD.pc]);
    if (arena[entry] !== (words[WORD.pc] | PAGE_MASK) || arena[entry + 1] !== words[WORD.pc + 1]) return -1;
    return arena[entry + (FETCH_ENTRY.page >> 2)];
  }

  /** The physical address of bytes within one page, or `TRAPPED`. */
  translate(low: number, high: number, size: number, right: number): number {
    const { hart } = this;
    const walker = right === PMP_RIGHT.X ? this.fetch : this.data;
    walker.right = right;
    const { ram, watch, watchpoints } = hart.platform;
    const paged = isPaged(hart, walker.privilege);
    const address = paged ? walk(hart, rootTable(hart), low, high, walker) : (high >>> 0) * TWO_TO_32 + (low >>> 0);
    const mayCache = !paged || (watch.watcher?.translated(hart, low, high, address, walker) ?? true);
    if (address < 0 || !hart.pmp.allows(address, size, right, walker.privilege)) {
      raiseException(hart, address === PAGE_FAULT ? pageFault(right) : accessFault(right), low, high);
      return TRAPPED;
    }
    const inRam = ram.contains(address, 1);
    if (inRam && watch.watcher) watch.allowed(hart, address, right);
    if (right !== PMP_RIGHT.X && watchpoints.reportVirtual(hart.id, low, high, size, right === PMP_RIGHT.W)) {
      return address;
    }
    const pageAddress = address - (low & PAGE_MASK);
    if (!mayCache || !hart.pmp.allows(pageAddress, PAGE_SIZE, right, walker.privilege)) return address;
    if (inRam) this.fill(walker.tlb, low, high, pageAddress, right);
    else if (address < RAM_BASE && right !== PMP_RIGHT.X)
      ram.tlbs.fillDevice(walker.tlb, low, high, pageAddress, right === PMP_RIGHT.W);
    return address;
  }

  /** Whether a load or store anywhere in RAM simply goes to that address. */
  private get accessesArePhysical(): boolean {
    const { hart } = this;
    const { privilege } = this.data;
    const { ram, watchpoints } = hart.platform;
    if (privilege !== hart.privilege || isPaged(hart, privilege) || watchpoints.needTlbs) return false;
    return hart.pmp.allows(RAM_BASE, ram.size, PMP_RIGHT.W, privilege);
  }

  private fill(tlb: Tlb, low: number, high: number, pageAddress: number, right: number): void {
    const { ram, watchpoints } = this.hart.platform;
    const page = (pageAddress - RAM_BASE) >> PAGE_SHIFT;
    if (right === PMP_RIGHT.X) {
      if (!this.accessesArePhysical) ram.code.requireTlb(page);
      ram.tlbs.fillFetch(tlb, low, high, page);
    } else if (right === PMP_RIGHT.W && !ram.tlbs.isPageTable(page) && !watchpoints.blocksCaching(pageAddress, true)) {
      ram.markDirty(page);
      ram.tlbs.fillData(tlb, low, high, page, ram.code.holds(page) ? 'write-beside-code' : 'write');
    } else if (!watchpoints.blocksCaching(pageAddress, false)) {
      ram.tlbs.fillData(tlb, low, high, page, 'read');
    }
  }
}

export const arenaAddress = (physical: number): number => (physical - RAM_BASE + RAM) | 0;
