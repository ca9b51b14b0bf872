const CHUNK_SHIFT = 7;
const CHUNK_PAGES = 1 << CHUNK_SHIFT;

type Chunk = (Uint8Array | undefined)[];

/** The pages of a `PageMap` at one moment. Images share all that they have in common, and never change. */
export type PageImage = readonly (Readonly<Chunk> | undefined)[];

/** A sparse array of pages that can be frozen into images cheaply. A page is never modified once it is in the map. */
export class PageMap {
  private chunks: (Readonly<Chunk> | undefined)[] = [];
  /** Chunks that no image refers to yet, by index. */
  private readonly unshared = new Map<number, Chunk>();

  get(page: number): Uint8Array | undefined {
    return this.chunks[page >> CHUNK_SHIFT]?.[page & (CHUNK_PAGES - 1)];
  }

  set(page: number, bytes: Uint8Array): void {
    const index = page >> CHUNK_SHIFT;
    let chunk = this.unshared.get(index);
    if (!chunk) {
      chunk = this.chunks[index]?.slice() ?? new Array(CHUNK_PAGES);
      this.unshared.set(index, chunk);
      this.chunks[index] = chunk;
    }
    chunk[page & (CHUNK_PAGES - 1)] = bytes;
  }

  freeze(): PageImage {
    this.unshared.clear();
    return this.chunks.slice();
  }

  /** Becomes `image`, and returns the pages that this changed. */
  load(image: PageImage): number[] {
    const changed: number[] = [];
    for (let index = 0; index < Math.max(image.length, this.chunks.length); index++) {
      const [before, after] = [this.chunks[index], image[index]];
      if (before === after) continue;
      for (let page = 0; page < CHUNK_PAGES; page++) {
        if (before?.[page] !== after?.[page]) changed.push((index << CHUNK_SHIFT) + page);
      }
    }
    this.unshared.clear();
    this.chunks = image.slice();
    return changed;
  }
}
