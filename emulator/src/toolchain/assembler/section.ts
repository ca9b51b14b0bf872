import { SHF, SHT } from '../../elf/read.ts';
import { BACKEND_LIMITS } from '../backend-limits.ts';
import { writeWord } from '../object/relocations.ts';
import type { Expression } from './expression.ts';
import { Mistake } from './messages.ts';
import type { Statement } from './statements.ts';

/** A place in a section whose stretches have no sizes yet: so many fixed bytes and so many stretches lie before it. */
export interface Position {
  section: Section;
  fixed: number;
  stretches: number;
}

/** Bytes whose number is known only once all the labels are: a branch that may be short, or padding. */
export interface Stretch {
  position: Position;
  origin: Statement;
  size: number;
  /** Its size follows from its own offset, and not from labels further on. */
  padding?: boolean;
  /** `impatient` asks for a size that is sure to be enough. */
  measure(offset: number, impatient: boolean): number;
  write(bytes: Uint8Array): void;
}

/** A value to be filled in later, here or by the linker: a relocation type, or the size of a plain number. */
export type Fixup = { position: Position; origin: Statement; expression: Expression } & (
  | { type: number }
  | { size: number }
);

export function offsetOf({ section, fixed, stretches }: Position): number {
  return fixed + section.shifts[stretches];
}

/** Counts the bytes of all a file's sections against the limit. */
export class ByteBudget {
  private used = 0;

  spend(bytes: number): void {
    if (this.used + bytes > BACKEND_LIMITS.dataBytes) {
      throw new Mistake('asm-too-much-data', { limit: BACKEND_LIMITS.dataBytes >> 20 });
    }
    this.used += bytes;
  }
}

export interface SectionKind {
  type: number;
  flags: number;
  entrySize?: number;
}

export class Section {
  readonly name: string;
  readonly kind: SectionKind;
  alignment = 1;
  readonly stretches: Stretch[] = [];
  readonly fixups: Fixup[] = [];
  /** `shifts[n]` is the size of the first n stretches. */
  readonly shifts = [0];
  /** The bytes outside the stretches. A section of zeros only counts them. */
  private bytes = new Uint8Array(0);
  private length = 0;
  private readonly budget: ByteBudget;

  constructor(name: string, kind: SectionKind, budget: ByteBudget) {
    this.name = name;
    this.kind = kind;
    this.budget = budget;
  }

  get isCode(): boolean {
    return (this.kind.flags & SHF.EXECINSTR) !== 0;
  }

  get onlyZeros(): boolean {
    return this.kind.type === SHT.NOBITS;
  }

  here(): Position {
    return { section: this, fixed: this.length, stretches: this.stretches.length };
  }

  appendZeros(count: number): void {
    if (!this.onlyZeros) this.grow(count);
    else if (this.length + count <= BACKEND_LIMITS.zeroBytes) this.length += count;
    else throw new Mistake('asm-too-much-data', { limit: BACKEND_LIMITS.zeroBytes / 2 ** 20 });
  }

  append(bytes: Uint8Array): void {
    if (this.onlyZeros && bytes.every((byte) => byte === 0)) this.length += bytes.length;
    else this.reserve(bytes.length).set(bytes);
  }

  appendWord(word: number, size: number): void {
    const start = this.grow(size);
    writeWord(this.bytes, start, size, word);
  }

  /** Appends zeros, and returns them to be written over. */
  reserve(count: number): Uint8Array {
    const start = this.grow(count);
    return this.bytes.subarray(start, this.length);
  }

  appendStretch(stretch: Stretch): void {
    this.stretches.push(stretch);
    this.shifts.push(0);
  }

  /** The finished bytes, with room left for the stretches. */
  spread(): Uint8Array {
    if (this.onlyZeros) return new Uint8Array(0);
    const size = offsetOf(this.here());
    this.budget.spend(size - this.length);
    const data = new Uint8Array(size);
    let start = 0;
    for (const [i, shift] of this.shifts.entries()) {
      const end = this.stretches[i]?.position.fixed ?? this.length;
      data.set(this.bytes.subarray(start, end), start + shift);
      start = end;
    }
    return data;
  }

  private grow(count: number): number {
    if (this.onlyZeros) throw new Mistake('asm-data-in-bss', { name: this.name });
    this.budget.spend(count);
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(Math.max(this.length, 2 * this.bytes.length, 256));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return this.length - count;
  }
}
