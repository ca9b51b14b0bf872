import { STB } from '../../elf/read.ts';
import { encode, immediateLayouts } from '../../isa/codec.ts';
import { immediateFits } from '../../isa/immediates.ts';
import type { Instruction, Mnemonic } from '../../isa/instructions.ts';
import { R, writeWord } from '../object/relocations.ts';
import type { Assembly } from './assembly.ts';
import { compress } from './compress.ts';
import type { Value } from './evaluate.ts';
import type { Expression } from './expression.ts';
import { Mistake } from './messages.ts';
import { offsetOf, type Section, type Stretch } from './section.ts';

/** An immediate that is left for a relocation to fill in. */
export interface Pending {
  type: number;
  expression: Expression;
}

export function instruction(name: Mnemonic, rd = 0, rs1 = 0, rs2 = 0, imm = 0): Instruction {
  return { name, rd, rs1, rs2, imm };
}

/** Appends an instruction in its shortest form. */
export function emit(assembly: Assembly, what: Instruction, shorten = compress): void {
  const halfword = assembly.mode.compress ? shorten(what) : undefined;
  if (halfword === undefined) assembly.section.appendWord(encode(what), 4);
  else assembly.section.appendWord(halfword, 2);
}

export function emitWord(assembly: Assembly, word: number, size: number, pending?: Pending): void {
  const { section, origin } = assembly;
  const position = section.here();
  section.appendWord(word, size);
  if (pending) section.fixups.push({ position, origin, type: pending.type, expression: pending.expression });
}

export function emitFull(assembly: Assembly, what: Instruction, pending?: Pending): void {
  emitWord(assembly, encode(what), 4, pending);
}

/** The offset of a value in `section`, if nothing that the linker does can change it. */
export function offsetWithin(section: Section, value: Value | undefined): number | undefined {
  const position = value?.symbol?.position;
  if (!value || value.minus || position?.section !== section || value.symbol?.binding === STB.WEAK) return undefined;
  return offsetOf(position) + Number(value.addend);
}

const OPPOSITES: Partial<Record<Mnemonic, Mnemonic>> = {
  beq: 'bne',
  bne: 'beq',
  blt: 'bge',
  bge: 'blt',
  bltu: 'bgeu',
  bgeu: 'bltu',
};

/**
 * Appends a branch or a `jal` that grows until it reaches its target: 2 bytes, then 4. Past that a branch becomes
 * its opposite, which skips a `jal`.
 */
export function emitBranch(assembly: Assembly, what: Instruction, expression: Expression): void {
  const { section, origin } = assembly;
  if (section.onlyZeros) throw new Mistake('asm-data-in-bss', { name: section.name });
  const opposite = OPPOSITES[what.name];
  const short = assembly.mode.compress && compress(what) !== undefined;
  const position = section.here();

  function sizeFor(distance: number | undefined): number {
    if (distance === undefined) return opposite ? 8 : 4;
    if (short && compress({ ...what, imm: distance }) !== undefined) return 2;
    if (!opposite || immediateFits(immediateLayouts['rs1,rs2,target'], distance)) return 4;
    return short ? 6 : 8;
  }

  const stretch: Stretch = {
    position,
    origin,
    size: short ? 2 : 4,
    measure(offset, impatient) {
      const target = impatient ? undefined : offsetWithin(section, assembly.evaluator.evaluate(expression));
      return Math.max(stretch.size, sizeFor(target === undefined ? undefined : target - offset));
    },
    write(bytes) {
      const put = (at: number, size: number, part: Instruction) =>
        writeWord(bytes, at, size, size === 2 ? (compress(part) as number) : encode(part));
      const skip = Math.max(0, bytes.length - 4);
      if (skip > 0) put(0, skip, { ...what, name: opposite as Mnemonic, imm: bytes.length });
      put(skip, bytes.length - skip, skip > 0 ? instruction('jal') : what);
      const jumps = skip > 0 || !opposite;
      const type = bytes.length === 2 ? (jumps ? R.RVC_JUMP : R.RVC_BRANCH) : jumps ? R.JAL : R.BRANCH;
      section.fixups.push({ position: { ...position, fixed: position.fixed + skip }, origin, type, expression });
    },
  };
  section.appendStretch(stretch);
}
