import {
  extractImmediate,
  type ImmediateLayout,
  immediateFits,
  placeImmediate,
  signed,
  unsigned,
} from './immediates.ts';
import type { Instruction, Mnemonic } from './instructions.ts';

/** A register is implied (a number) or lies in a field; a three-bit field reaches x8 to x15. */
type RegisterField = number | { shift: number; mask: number; first: number };

/** An RV64C instruction, as a shorter spelling of a row of the instruction table. */
interface CompressedEncoding {
  base: Mnemonic;
  match: number;
  mask: number;
  rd?: RegisterField;
  rs1?: RegisterField;
  rs2?: RegisterField;
  imm?: ImmediateLayout;
  /** The encoding is reserved, or is another instruction, when this operand is 0. */
  nonzero?: 'rd' | 'rs1' | 'rs2' | 'imm';
}

const RA = 1;
const SP = 2;
const high5 = { shift: 7, mask: 31, first: 0 };
const low5 = { shift: 2, mask: 31, first: 0 };
const high3 = { shift: 7, mask: 7, first: 8 };
const low3 = { shift: 2, mask: 7, first: 8 };

const small = signed({ 12: '5', 6: '4:0' });
const shamt = unsigned({ 12: '5', 6: '4:0' });
const wordOffset = unsigned({ 12: '5:3', 6: '2|6' });
const doubleOffset = unsigned({ 12: '5:3', 6: '7:6' });
const branchOffset = signed({ 12: '8|4:3', 6: '7:6|2:1|5' });

function row(
  base: Mnemonic,
  match: number,
  operands: Omit<CompressedEncoding, 'base' | 'match' | 'mask'>,
  mask = 0xe003,
): CompressedEncoding {
  return { base, match, mask, ...operands };
}

const arithmetic = (base: Mnemonic, match: number): CompressedEncoding =>
  row(base, match, { rd: high3, rs1: high3, rs2: low3 }, 0xfc63);

/** Where two rows match a halfword, the earlier one holds. */
export const compressedInstructions = {
  'c.addi4spn': row('addi', 0x0000, { rd: low3, rs1: SP, imm: unsigned({ 12: '5:4|9:6|2|3' }), nonzero: 'imm' }),
  'c.lw': row('lw', 0x4000, { rd: low3, rs1: high3, imm: wordOffset }),
  'c.ld': row('ld', 0x6000, { rd: low3, rs1: high3, imm: doubleOffset }),
  'c.sw': row('sw', 0xc000, { rs2: low3, rs1: high3, imm: wordOffset }),
  'c.sd': row('sd', 0xe000, { rs2: low3, rs1: high3, imm: doubleOffset }),

  'c.addi': row('addi', 0x0001, { rd: high5, rs1: high5, imm: small }),
  'c.addiw': row('addiw', 0x2001, { rd: high5, rs1: high5, imm: small, nonzero: 'rd' }),
  'c.li': row('addi', 0x4001, { rd: high5, imm: small }),
  'c.addi16sp': row(
    'addi',
    0x6101,
    { rd: SP, rs1: SP, imm: signed({ 12: '9', 6: '4|6|8:7|5' }), nonzero: 'imm' },
    0xef83,
  ),
  'c.lui': row('lui', 0x6001, { rd: high5, imm: signed({ 12: '17', 6: '16:12' }), nonzero: 'imm' }),
  'c.srli': row('srli', 0x8001, { rd: high3, rs1: high3, imm: shamt }, 0xec03),
  'c.srai': row('srai', 0x8401, { rd: high3, rs1: high3, imm: shamt }, 0xec03),
  'c.andi': row('andi', 0x8801, { rd: high3, rs1: high3, imm: small }, 0xec03),
  'c.sub': arithmetic('sub', 0x8c01),
  'c.xor': arithmetic('xor', 0x8c21),
  'c.or': arithmetic('or', 0x8c41),
  'c.and': arithmetic('and', 0x8c61),
  'c.subw': arithmetic('subw', 0x9c01),
  'c.addw': arithmetic('addw', 0x9c21),
  'c.j': row('jal', 0xa001, { imm: signed({ 12: '11|4|9:8|10|6|7|3:1|5' }) }),
  'c.beqz': row('beq', 0xc001, { rs1: high3, imm: branchOffset }),
  'c.bnez': row('bne', 0xe001, { rs1: high3, imm: branchOffset }),

  'c.slli': row('slli', 0x0002, { rd: high5, rs1: high5, imm: shamt }),
  'c.lwsp': row('lw', 0x4002, { rd: high5, rs1: SP, imm: unsigned({ 12: '5', 6: '4:2|7:6' }), nonzero: 'rd' }),
  'c.ldsp': row('ld', 0x6002, { rd: high5, rs1: SP, imm: unsigned({ 12: '5', 6: '4:3|8:6' }), nonzero: 'rd' }),
  'c.jr': row('jalr', 0x8002, { rs1: high5, nonzero: 'rs1' }, 0xf07f),
  'c.mv': row('add', 0x8002, { rd: high5, rs2: low5, nonzero: 'rs2' }, 0xf003),
  'c.ebreak': row('ebreak', 0x9002, {}, 0xffff),
  'c.jalr': row('jalr', 0x9002, { rd: RA, rs1: high5, nonzero: 'rs1' }, 0xf07f),
  'c.add': row('add', 0x9002, { rd: high5, rs1: high5, rs2: low5, nonzero: 'rs2' }, 0xf003),
  'c.swsp': row('sw', 0xc002, { rs1: SP, rs2: low5, imm: unsigned({ 12: '5:2|7:6' }) }),
  'c.sdsp': row('sd', 0xe002, { rs1: SP, rs2: low5, imm: unsigned({ 12: '5:3|8:6' }) }),
} satisfies Record<string, CompressedEncoding>;

export type CompressedMnemonic = keyof typeof compressedInstructions;

const rows: CompressedEncoding[] = Object.values(compressedInstructions);

function readRegister(field: RegisterField | undefined, halfword: number): number {
  return typeof field === 'object' ? ((halfword >> field.shift) & field.mask) + field.first : (field ?? 0);
}

function placeRegister(field: RegisterField | undefined, register: number): number {
  return typeof field === 'object' ? ((register - field.first) & field.mask) << field.shift : 0;
}

/** The full instruction that a halfword stands for, or undefined if it is illegal. */
export function expand(halfword: number): Instruction | undefined {
  const found = rows.find(({ mask, match }) => (halfword & mask) === match);
  if (!found) return undefined;
  const instruction: Instruction = {
    name: found.base,
    rd: readRegister(found.rd, halfword),
    rs1: readRegister(found.rs1, halfword),
    rs2: readRegister(found.rs2, halfword),
    imm: found.imm ? extractImmediate(found.imm, halfword) : 0,
  };
  return found.nonzero && instruction[found.nonzero] === 0 ? undefined : instruction;
}

/** The halfword that spells `instruction` in the given form, or undefined if that form cannot hold it. */
export function compressAs(form: CompressedMnemonic, instruction: Instruction): number | undefined {
  const { match, rd, rs1, rs2, imm }: CompressedEncoding = compressedInstructions[form];
  if (imm && !immediateFits(imm, instruction.imm)) return undefined;
  const halfword =
    match |
    placeRegister(rd, instruction.rd) |
    placeRegister(rs1, instruction.rs1) |
    placeRegister(rs2, instruction.rs2) |
    (imm ? placeImmediate(imm, instruction.imm) : 0);
  const back = expand(halfword);
  const same = back && (['name', 'rd', 'rs1', 'rs2', 'imm'] as const).every((key) => back[key] === instruction[key]);
  return same ? halfword : undefined;
}
