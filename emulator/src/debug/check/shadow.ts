import { PAGE_SIZE } from '../../memory/layout.ts';
import { type Access, LOCK, OWNER, WRITE } from './access.ts';

const CELL_SHIFT = 3;
const LINE_SHIFT = 8;
const CELLS_PER_LINE = 1 << (LINE_SHIFT - CELL_SHIFT);
/** Lines are saved in groups of so many, and a snapshot shares with the last each group that has not changed. */
const GROUP_SHIFT = 10;
/** Allowances for an `Access`, and for a line without any. */
const [ACCESS_BYTES, LINE_BYTES] = [224, 400];
/** Beyond this all accesses are forgotten, which can hide a race but never make one up. */
export const MOST_SHADOW_BYTES = 16 << 20;

/** The accesses to 256 bytes of RAM: a list for each eight. Once it has been saved, only a copy is changed. */
export class Line {
  readonly index: number;
  readonly cells: (Access | undefined)[] = new Array(CELLS_PER_LINE).fill(undefined);
  /** A bit for each cell that holds a `LOCK` or an `OWNER`. */
  roles = 0;
  isSaved = false;
  byteLength = LINE_BYTES;

  constructor(index: number) {
    this.index = index;
  }
}

export type ShadowState = readonly (readonly Line[] | undefined)[];

export const cellOf = (offset: number): number => (offset >> CELL_SHIFT) & (CELLS_PER_LINE - 1);

/** What is remembered of the accesses to each part of RAM, in bounded memory. */
export class Shadow {
  private readonly lines: (Line | undefined)[];
  private readonly present = new Set<number>();
  private readonly changedGroups = new Set<number>();
  private saved: ShadowState = [];
  private bytes = 0;

  constructor(ramSize: number) {
    this.lines = new Array(ramSize >> LINE_SHIFT).fill(undefined);
  }

  /** The record that says what these bytes are, if they are a lock or name a lock's holder. */
  roleOf(offset: number, mask: number): Access | undefined {
    const line = this.lines[offset >> LINE_SHIFT];
    if (line === undefined || !((line.roles >> cellOf(offset)) & 1)) return undefined;
    let access = line.cells[cellOf(offset)];
    while (access && !(access.flags & (LOCK | OWNER) && access.mask & mask)) access = access.next;
    return access;
  }

  /** Unless the role is still in doubt, what those bytes had before is of no more use. */
  assign(offset: number, role: Access): void {
    const line = this.open(offset);
    const cell = cellOf(offset);
    let last = role;
    let change = 1;
    for (let access = line.cells[cell]; access; access = access.next) {
      if (access.mask & ~role.mask || role.lock?.kind === 'unproven') {
        last.next = access;
        last = access;
      } else change--;
    }
    last.next = undefined;
    line.cells[cell] = role;
    line.roles |= 1 << cell;
    this.count(line, change);
  }

  lastWrite(offset: number, mask: number): Access | undefined {
    let access = this.lines[offset >> LINE_SHIFT]?.cells[cellOf(offset)];
    while (access && !(access.flags & WRITE && access.mask & mask)) access = access.next;
    return access;
  }

  /** The line of an offset, to be changed. */
  open(offset: number): Line {
    const line = this.lines[offset >> LINE_SHIFT];
    return line !== undefined && !line.isSaved ? line : this.replace(offset >> LINE_SHIFT, ~0);
  }

  /** Notes that a line has so many more accesses. */
  count(line: Line, change: number): void {
    line.byteLength += change * ACCESS_BYTES;
    this.bytes += change * ACCESS_BYTES;
    if (this.bytes <= MOST_SHADOW_BYTES) return;
    this.forgetAccesses();
    if (this.bytes > MOST_SHADOW_BYTES / 2) this.restore([]);
  }

  /** It still knows which words are locks. */
  forgetAccesses(): void {
    for (const index of this.present) if (this.replace(index, LOCK | OWNER).byteLength === LINE_BYTES) this.drop(index);
  }

  forgetPage(start: number): void {
    for (let offset = start; offset < start + PAGE_SIZE; offset += 1 << LINE_SHIFT) this.drop(offset >> LINE_SHIFT);
  }

  save(): ShadowState {
    if (this.changedGroups.size === 0) return this.saved;
    const saved = this.saved.slice();
    for (const group of this.changedGroups) {
      const lines = this.lines
        .slice(group << GROUP_SHIFT, (group + 1) << GROUP_SHIFT)
        .filter((line) => line !== undefined);
      for (const line of lines) line.isSaved = true;
      saved[group] = lines;
    }
    this.changedGroups.clear();
    this.saved = saved;
    return saved;
  }

  restore(state: ShadowState): void {
    for (const index of this.present) this.drop(index);
    for (const line of state.flatMap((lines) => lines ?? [])) this.put(line);
    this.changedGroups.clear();
    this.saved = state;
  }

  /** Puts a copy in the place of a line. Unless `kept` has every bit, it holds only the accesses with one of those flags. */
  private replace(index: number, kept: number): Line {
    const copy = new Line(index);
    const cells = this.lines[index]?.cells ?? [];
    copy.roles = this.lines[index]?.roles ?? 0;
    for (let cell = 0; cell < cells.length; cell++) {
      let last: Access | undefined;
      for (let access = cells[cell]; access; access = access.next) {
        if (kept !== ~0 && !(access.flags & kept)) continue;
        const twin = access.copy();
        if (last) last.next = twin;
        else copy.cells[cell] = twin;
        last = twin;
        copy.byteLength += ACCESS_BYTES;
      }
    }
    this.put(copy);
    return copy;
  }

  private put(line: Line): void {
    this.bytes += line.byteLength - (this.lines[line.index]?.byteLength ?? 0);
    this.lines[line.index] = line;
    this.present.add(line.index);
    this.changedGroups.add(line.index >> GROUP_SHIFT);
  }

  private drop(index: number): void {
    const line = this.lines[index];
    if (!line) return;
    this.bytes -= line.byteLength;
    this.lines[index] = undefined;
    this.present.delete(index);
    this.changedGroups.add(index >> GROUP_SHIFT);
  }
}
