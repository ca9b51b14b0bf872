import { PAGE_MASK, PAGE_SIZE, RAM_BASE } from './layout.ts';
import type { TlbSet } from './tlb.ts';

interface WatchedAccess {
  hart: number;
  address: number;
  size: number;
  write: boolean;
}

/** A range of physical addresses, in RAM or in a device. `hit` is called just after a hart's access to it. */
export interface Watchpoint {
  address: number;
  length: number;
  on: 'read' | 'write' | 'access';
  hit(access: WatchedAccess): void;
}

/** A range of virtual addresses, under whichever page table. `hit` is called as an access to it is translated. */
export interface VirtualWatchpoint extends Pick<Watchpoint, 'length' | 'on'> {
  address: bigint;
  hit(hart: number): void;
}

/** Watched pages stay out of the TLBs, so only accesses to those pages pay for being watched. */
export class Watchpoints {
  private readonly tlbs: TlbSet;
  private all: readonly Watchpoint[] = [];
  private virtual: readonly (VirtualWatchpoint & { low: number; high: number })[] = [];

  constructor(tlbs: TlbSet) {
    this.tlbs = tlbs;
  }

  /** Returns the function that removes it. */
  add(watchpoint: Watchpoint): () => void {
    this.all = [...this.all, watchpoint];
    this.tlbs.writablePages.fill(0);
    this.tlbs.emptyAll();
    return () => {
      this.all = this.all.filter((other) => other !== watchpoint);
    };
  }

  addVirtual(watchpoint: VirtualWatchpoint): () => void {
    const { address } = watchpoint;
    const added = { ...watchpoint, low: Number(address & 0xffff_ffffn), high: Number(address >> 32n) };
    this.virtual = [...this.virtual, added];
    this.tlbs.emptyAll();
    return () => {
      this.virtual = this.virtual.filter((other) => other !== added);
    };
  }

  get sparesDevices(): boolean {
    for (const { address } of this.all) if (address < RAM_BASE) return false;
    return true;
  }

  /** Whether any goes unheard unless every access is checked against a TLB. */
  get needTlbs(): boolean {
    return this.virtual.length > 0 || this.watchesReads;
  }

  get watchesReads(): boolean {
    return this.all.some(({ on }) => on !== 'write') || this.virtual.some(({ on }) => on !== 'write');
  }

  /** Hears of a load or store that the MMU allows, by its virtual address. True if its page must stay out of the TLB. */
  reportVirtual(hart: number, low: number, high: number, size: number, write: boolean): boolean {
    let blocksCaching = false;
    for (const watchpoint of this.virtual) {
      if (!write && watchpoint.on === 'write') continue;
      const range = { address: 0, length: watchpoint.length };
      const offset = ((high >>> 0) - watchpoint.high) * 2 ** 32 + (low >>> 0) - watchpoint.low;
      blocksCaching ||= overlaps(range, offset - (low & PAGE_MASK), PAGE_SIZE);
      if (overlaps(range, offset, size) && !(write && watchpoint.on === 'read')) watchpoint.hit(hart);
    }
    return blocksCaching;
  }

  /** An entry that allows stores allows loads too, so any watchpoint keeps it out. */
  blocksCaching(pageAddress: number, write: boolean): boolean {
    for (const watchpoint of this.all) {
      if ((write || watchpoint.on !== 'write') && overlaps(watchpoint, pageAddress, PAGE_SIZE)) return true;
    }
    return false;
  }

  report(hart: number, address: number, size: number, write: boolean): void {
    for (const watchpoint of this.all) {
      if (watchpoint.on === (write ? 'read' : 'write') || !overlaps(watchpoint, address, size)) continue;
      watchpoint.hit({ hart, address, size, write });
    }
  }
}

function overlaps(watchpoint: Pick<Watchpoint, 'address' | 'length'>, address: number, length: number): boolean {
  return address < watchpoint.address + watchpoint.length && watchpoint.address < address + length;
}
