import { expand } from './compressed.ts';
import { extractImmediate, type ImmediateLayout, placeImmediate, signed, unsigned } from './immediates.ts';
import { type Format, type Instruction, instructions, type Mnemonic, mnemonics } from './instructions.ts';

const NO_IMMEDIATE = unsigned({});

export const immediateLayouts: Record<Format, ImmediateLayout> = {
  'rd,rs1,rs2': NO_IMMEDIATE,
  'rd,rs1,imm': signed({ 31: '11:0' }),
  'rd,rs1,shamt6': unsigned({ 25: '5:0' }),
  'rd,rs1,shamt5': unsigned({ 24: '4:0' }),
  'rd,imm(rs1)': signed({ 31: '11:0' }),
  'rs2,imm(rs1)': signed({ 31: '11:5', 11: '4:0' }),
  'rs1,rs2,target': signed({ 31: '12|10:5', 11: '4:1|11' }),
  'rd,target': signed({ 31: '20|10:1|11|19:12' }),
  'rd,upper': signed({ 31: '31:12' }),
  'rd,csr,rs1': unsigned({ 31: '11:0' }),
  'rd,csr,uimm': unsigned({ 31: '11:0' }),
  'rd,(rs1)': unsigned({ 26: '1:0' }),
  'rd,rs2,(rs1)': unsigned({ 26: '1:0' }),
  'pred,succ': unsigned({ 31: '11:0' }),
  'rs1,rs2': NO_IMMEDIATE,
  none: NO_IMMEDIATE,
};

const byOpcode: Mnemonic[][] = Array.from({ length: 128 }, () => []);
for (const name of mnemonics) byOpcode[instructions[name].match & 0x7f].push(name);

const hasRd = (format: Format): boolean => format.startsWith('rd');
const hasRs1 = (format: Format): boolean => format.includes('rs1') || format === 'rd,csr,uimm';
const hasRs2 = (format: Format): boolean => format.includes('rs2');

/** The length in bytes of the instruction whose first halfword is in the low bits of `word`. */
export function instructionLength(word: number): 2 | 4 {
  return (word & 3) === 3 ? 4 : 2;
}

/** A compressed instruction decodes to the one it stands for. Operands that a format lacks are 0. */
export function decode(word: number): Instruction | undefined {
  if (instructionLength(word) === 2) return expand(word & 0xffff);
  for (const name of byOpcode[word & 0x7f]) {
    const { format, mask, match } = instructions[name];
    if ((word & mask) !== match) continue;
    return {
      name,
      rd: hasRd(format) ? (word >>> 7) & 31 : 0,
      rs1: hasRs1(format) ? (word >>> 15) & 31 : 0,
      rs2: hasRs2(format) ? (word >>> 20) & 31 : 0,
      imm: extractImmediate(immediateLayouts[format], word),
    };
  }
  return undefined;
}

/** The unsigned 32-bit word. The caller checks the immediate against `immediateLayouts` first. */
export function encode({ name, rd, rs1, rs2, imm }: Instruction): number {
  const { format, match } = instructions[name];
  const registers = (hasRd(format) ? rd << 7 : 0) | (hasRs1(format) ? rs1 << 15 : 0) | (hasRs2(format) ? rs2 << 20 : 0);
  return (match | registers | placeImmediate(immediateLayouts[format], imm)) >>> 0;
}
