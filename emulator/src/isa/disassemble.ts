import { hex64 } from '../numbers.ts';
import { decode, instructionLength } from './codec.ts';
import { csrNames } from './csr-numbers.ts';
import { type Format, type Instruction, instructions, type Mnemonic } from './instructions.ts';
import { registerNames } from './registers.ts';

interface Disassembly {
  length: 2 | 4;
  mnemonic: string;
  /** Such as `a0, 8(sp)`. */
  operands: string;
  /** Where a branch or a `jal` goes. */
  target?: number;
}

const RA = 1;
const ORDERINGS = ['', '.rl', '.aq', '.aqrl'];
const accesses = (bits: number): string => [...'iorw'].filter((_, i) => bits & (8 >> i)).join('') || '0';

/** The spellings that people write: what must hold for each, its name, and its operands. The first that fits is used. */
const ALIASES: Partial<Record<Mnemonic, [Partial<Instruction>, string, string][]>> = {
  addi: [
    [{ rd: 0, rs1: 0, imm: 0 }, 'nop', ''],
    [{ rs1: 0 }, 'li', 'rd,imm'],
    [{ imm: 0 }, 'mv', 'rd,rs1'],
  ],
  add: [[{ rs1: 0 }, 'mv', 'rd,rs2']],
  addiw: [[{ imm: 0 }, 'sext.w', 'rd,rs1']],
  xori: [[{ imm: -1 }, 'not', 'rd,rs1']],
  sltiu: [[{ imm: 1 }, 'seqz', 'rd,rs1']],
  sltu: [[{ rs1: 0 }, 'snez', 'rd,rs2']],
  sub: [[{ rs1: 0 }, 'neg', 'rd,rs2']],
  subw: [[{ rs1: 0 }, 'negw', 'rd,rs2']],
  beq: [[{ rs2: 0 }, 'beqz', 'rs1,target']],
  bne: [[{ rs2: 0 }, 'bnez', 'rs1,target']],
  blt: [
    [{ rs2: 0 }, 'bltz', 'rs1,target'],
    [{ rs1: 0 }, 'bgtz', 'rs2,target'],
  ],
  bge: [
    [{ rs2: 0 }, 'bgez', 'rs1,target'],
    [{ rs1: 0 }, 'blez', 'rs2,target'],
  ],
  jal: [
    [{ rd: 0 }, 'j', 'target'],
    [{ rd: RA }, 'jal', 'target'],
  ],
  jalr: [
    [{ rd: 0, rs1: RA, imm: 0 }, 'ret', ''],
    [{ rd: 0, imm: 0 }, 'jr', 'rs1'],
    [{ rd: RA, imm: 0 }, 'jalr', 'rs1'],
  ],
  csrrs: [
    [{ rs1: 0 }, 'csrr', 'rd,csr'],
    [{ rd: 0 }, 'csrs', 'csr,rs1'],
  ],
  csrrw: [[{ rd: 0 }, 'csrw', 'csr,rs1']],
  csrrc: [[{ rd: 0 }, 'csrc', 'csr,rs1']],
  csrrwi: [[{ rd: 0 }, 'csrwi', 'csr,uimm']],
  csrrsi: [[{ rd: 0 }, 'csrsi', 'csr,uimm']],
  csrrci: [[{ rd: 0 }, 'csrci', 'csr,uimm']],
  fence: [
    [{ imm: 0xff }, 'fence', ''],
    [{ imm: 0x833 }, 'fence.tso', ''],
    [{ imm: 0x010 }, 'pause', ''],
  ],
  'sfence.vma': [[{ rs1: 0, rs2: 0 }, 'sfence.vma', '']],
};

function spelling(instruction: Instruction, format: Format): [mnemonic: string, operands: string] {
  const { name, imm } = instruction;
  const holds = (wanted: Partial<Instruction>) =>
    Object.entries(wanted).every(([key, value]) => instruction[key as keyof Instruction] === value);
  const alias = ALIASES[name]?.find(([wanted]) => holds(wanted));
  if (alias) return [alias[1], alias[2]];
  return [format.endsWith(',(rs1)') ? name + ORDERINGS[imm] : name, format === 'none' ? '' : format];
}

/**
 * The instruction in the low bits of `word`, which lies at `address`. A compressed one is shown as the instruction that
 * it stands for. `nameOf` may give a target a name in place of its address.
 */
export function disassemble(
  word: number,
  address: number,
  nameOf?: (target: number) => string | undefined,
): Disassembly {
  const length = instructionLength(word);
  const instruction = decode(word);
  if (!instruction) {
    const bits = length === 2 ? word & 0xffff : word >>> 0;
    return bits === 0
      ? { length, mnemonic: 'unimp', operands: '' }
      : { length, mnemonic: `.${length}byte`, operands: hex64(bits) };
  }
  const { name, rd, rs1, rs2, imm } = instruction;
  const { format } = instructions[name];
  const target = format.endsWith('target') ? address + imm : undefined;
  const parts: Record<string, string | number> = {
    rd: registerNames[rd],
    rs1: registerNames[rs1],
    rs2: registerNames[rs2],
    imm,
    shamt5: imm,
    shamt6: imm,
    uimm: rs1,
    upper: hex64(imm >>> 12),
    csr: csrNames.get(imm) ?? hex64(imm),
    pred: accesses(imm >> 4),
    succ: accesses(imm),
    target: target === undefined ? '' : (nameOf?.(target) ?? hex64(target)),
  };
  const [mnemonic, template] = spelling(instruction, format);
  const operands = template.replaceAll(',', ', ').replace(/\w+/g, (part) => String(parts[part]));
  return { length, mnemonic, operands, ...(target !== undefined && { target }) };
}
