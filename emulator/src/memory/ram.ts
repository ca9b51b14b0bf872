import type { ByteStore } from '../devices/device.ts';
import { RAM_BASE } from '../machine/map.ts';
import { Arena } from './arena.ts';
import { CodeCache } from './code-cache.ts';
import { PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM } from './layout.ts';
import { type PageImage, PageMap } from './page-map.ts';
import { TlbSet } from './tlb.ts';

/**
 * Guest RAM, and the caches derived from it. Every write that a TLB entry does not allow comes through
 * `prepareWrite`, so no cache is ever stale and the guest cannot tell what is in them.
 * An `offset` counts bytes from the start of RAM; an `address` is physical.
 */
export class Ram implements ByteStore {
  readonly size: number;
  readonly arena: Arena;
  readonly tlbs: TlbSet;
  readonly code: CodeCache;
  /** RAM as of the last save or restore. A page that it lacks is all zeros. */
  private readonly saved = new PageMap();
  private readonly isDirty: Uint8Array;
  private dirtyPages: number[] = [];

  constructor(size: number) {
    const pages = size >> PAGE_SHIFT;
    this.size = size;
    this.arena = new Arena(size);
    this.tlbs = new TlbSet(this.arena, pages);
    this.code = new CodeCache(this.arena, this.tlbs);
    this.isDirty = new Uint8Array(pages);
  }

  contains(address: number, length: number): boolean {
    return address >= RAM_BASE && length >= 0 && address + length <= RAM_BASE + this.size;
  }

  readBytes(address: number, length: number): Uint8Array {
    const start = RAM + address - RAM_BASE;
    return this.arena.bytes.slice(start, start + length);
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    const start = address - RAM_BASE;
    const end = start + bytes.length;
    for (let offset = start; offset < end; offset = (offset | PAGE_MASK) + 1) {
      this.prepareWrite(offset, Math.min(end, (offset | PAGE_MASK) + 1) - offset);
    }
    this.arena.bytes.set(bytes, RAM + start);
  }

  /** Call before changing bytes that lie within one page. */
  prepareWrite(offset: number, length: number): void {
    this.markDirty(offset >> PAGE_SHIFT);
    this.forgetDerived(offset, length);
  }

  markDirty(page: number): void {
    if (this.isDirty[page]) return;
    this.isDirty[page] = 1;
    this.dirtyPages.push(page);
  }

  save(): PageImage {
    for (const page of this.takeDirtyPages()) this.saved.set(page, this.copyPage(page));
    return this.saved.freeze();
  }

  restore(image: PageImage): void {
    for (const page of new Set([...this.takeDirtyPages(), ...this.saved.load(image)])) {
      const offset = page << PAGE_SHIFT;
      this.forgetDerived(offset, PAGE_SIZE);
      this.arena.bytes.set(this.saved.get(page) ?? filledPage(0), RAM + offset);
    }
  }

  private forgetDerived(offset: number, length: number): void {
    this.tlbs.beforeWrite(offset, length);
    this.code.beforeWrite(offset, length);
  }

  private takeDirtyPages(): number[] {
    const pages = this.dirtyPages;
    this.dirtyPages = [];
    for (const page of pages) {
      this.isDirty[page] = 0;
      this.tlbs.revokeWrites(page);
    }
    return pages;
  }

  private copyPage(page: number): Uint8Array {
    const { bytes, words } = this.arena;
    const start = RAM + (page << PAGE_SHIFT);
    const pattern = Math.imul(bytes[start], 0x01010101);
    for (let word = start >> 2; word < (start + PAGE_SIZE) >> 2; word++) {
      if (words[word] !== pattern) return bytes.slice(start, start + PAGE_SIZE);
    }
    return filledPage(bytes[start]);
  }
}

/** Kernels fill free memory with one byte value, so most pages of most snapshots are one of these. */
const filledPages: Uint8Array[] = [];

function filledPage(byte: number): Uint8Array {
  filledPages[byte] ??= new Uint8Array(PAGE_SIZE).fill(byte);
  return filledPages[byte];
}
