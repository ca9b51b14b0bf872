import type { ByteStore } from '../devices/device.ts';
import { Arena } from './arena.ts';
import { CodeCache } from './code-cache.ts';
import { PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM, RAM_BASE } from './layout.ts';
import { type PageImage, PageMap } from './page-map.ts';
import { TlbSet } from './tlb.ts';

const ZERO_PAGE = Uint8Array.of(0);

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

  /** Call before reading a page that is about to be written. The host faults twice for a new page that is read first. */
  commit(page: number): void {
    if (!this.isDirty[page] && !this.saved.get(page)) this.arena.bytes[RAM + (page << PAGE_SHIFT)] = 0;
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
      const copy = this.saved.get(page) ?? ZERO_PAGE;
      this.arena.bytes.set(copy, RAM + offset);
      this.arena.bytes.fill(copy[copy.length - 1], RAM + offset + copy.length, RAM + offset + PAGE_SIZE);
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

  /** Kernels fill free pages with one byte value. A copy ends with the first byte of such a tail, and stands for it. */
  private copyPage(page: number): Uint8Array {
    const { bytes, words } = this.arena;
    const start = RAM + (page << PAGE_SHIFT);
    const filler = Math.imul(bytes[start + PAGE_MASK], 0x01010101);
    let end = start + PAGE_SIZE;
    while (end > start && words[(end >> 2) - 1] === filler) end -= 4;
    return bytes.slice(start, Math.min(end + 1, start + PAGE_SIZE));
  }
}
