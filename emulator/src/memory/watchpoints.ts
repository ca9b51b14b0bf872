import { PAGE_SIZE } from './layout.ts';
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

/** Watched pages stay out of the TLBs, so only accesses to those pages pay for being watched. */
export class Watchpoints {
  private readonly tlbs: TlbSet;
  private all: readonly Watchpoint[] = [];

  constructor(tlbs: TlbSet) {
    this.tlbs = tlbs;
  }

  /** Returns the function that removes it. */
  add(watchpoint: Watchpoint): () => void {
    this.all = [...this.all, watchpoint];
    this.tlbs.emptyAll();
    return () => {
      this.all = this.all.filter((other) => other !== watchpoint);
    };
  }

  get watchesReads(): boolean {
    return this.all.some(({ on }) => on !== 'write');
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

function overlaps(watchpoint: Watchpoint, address: number, length: number): boolean {
  return address < watchpoint.address + watchpoint.length && watchpoint.address < address + length;
}
