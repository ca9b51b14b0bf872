/**
 * The one table of 32-bit instructions: RV64IMA, Zicsr, Zifencei and the privileged ones.
 * A format is named after its operands as assembly writes them.
 */
export type Format =
  | 'rd,rs1,rs2'
  | 'rd,rs1,imm'
  | 'rd,rs1,shamt6'
  | 'rd,rs1,shamt5'
  | 'rd,imm(rs1)'
  | 'rs2,imm(rs1)'
  | 'rs1,rs2,target'
  | 'rd,target'
  | 'rd,upper'
  | 'rd,csr,rs1'
  | 'rd,csr,uimm'
  | 'rd,(rs1)'
  | 'rd,rs2,(rs1)'
  | 'pred,succ'
  | 'rs1,rs2'
  | 'none';

/** Operand values. `imm` is also the CSR number, a fence's sets or an atomic's aq and rl bits; `rs1` is also `uimm`. */
interface Operands {
  rd: number;
  rs1: number;
  rs2: number;
  /** In bytes and sign-extended. For `rd,upper` it is already shifted left by 12. */
  imm: number;
}

interface Encoding {
  format: Format;
  /** A word is this instruction when `(word & mask) === match`. */
  match: number;
  mask: number;
}

const OPCODE = {
  LOAD: 0x03,
  MISC_MEM: 0x0f,
  OP_IMM: 0x13,
  AUIPC: 0x17,
  OP_IMM_32: 0x1b,
  STORE: 0x23,
  AMO: 0x2f,
  OP: 0x33,
  LUI: 0x37,
  OP_32: 0x3b,
  BRANCH: 0x63,
  JALR: 0x67,
  JAL: 0x6f,
  SYSTEM: 0x73,
} as const;

const FIXED_BITS: Record<Format, number> = {
  'rd,rs1,rs2': 0xfe00707f,
  'rd,rs1,imm': 0x0000707f,
  'rd,rs1,shamt6': 0xfc00707f,
  'rd,rs1,shamt5': 0xfe00707f,
  'rd,imm(rs1)': 0x0000707f,
  'rs2,imm(rs1)': 0x0000707f,
  'rs1,rs2,target': 0x0000707f,
  'rd,target': 0x0000007f,
  'rd,upper': 0x0000007f,
  'rd,csr,rs1': 0x0000707f,
  'rd,csr,uimm': 0x0000707f,
  'rd,(rs1)': 0xf9f0707f,
  'rd,rs2,(rs1)': 0xf800707f,
  'pred,succ': 0x0000707f,
  'rs1,rs2': 0xfe007fff,
  none: 0xffffffff,
};

function encoding(format: Format, opcode: number, funct3 = 0, funct7 = 0): Encoding {
  return { format, match: (funct7 << 25) | (funct3 << 12) | opcode, mask: FIXED_BITS[format] | 0 };
}

const load = (funct3: number): Encoding => encoding('rd,imm(rs1)', OPCODE.LOAD, funct3);
const store = (funct3: number): Encoding => encoding('rs2,imm(rs1)', OPCODE.STORE, funct3);
const branch = (funct3: number): Encoding => encoding('rs1,rs2,target', OPCODE.BRANCH, funct3);
const opImm = (funct3: number): Encoding => encoding('rd,rs1,imm', OPCODE.OP_IMM, funct3);
const op = (funct3: number, funct7 = 0): Encoding => encoding('rd,rs1,rs2', OPCODE.OP, funct3, funct7);
const op32 = (funct3: number, funct7 = 0): Encoding => encoding('rd,rs1,rs2', OPCODE.OP_32, funct3, funct7);
const amo = (funct3: number, funct5: number): Encoding => encoding('rd,rs2,(rs1)', OPCODE.AMO, funct3, funct5 << 2);
const system = (funct12: number): Encoding => ({ format: 'none', match: (funct12 << 20) | OPCODE.SYSTEM, mask: -1 });

export const instructions = {
  lui: encoding('rd,upper', OPCODE.LUI),
  auipc: encoding('rd,upper', OPCODE.AUIPC),
  jal: encoding('rd,target', OPCODE.JAL),
  jalr: encoding('rd,imm(rs1)', OPCODE.JALR),

  beq: branch(0),
  bne: branch(1),
  blt: branch(4),
  bge: branch(5),
  bltu: branch(6),
  bgeu: branch(7),

  lb: load(0),
  lh: load(1),
  lw: load(2),
  ld: load(3),
  lbu: load(4),
  lhu: load(5),
  lwu: load(6),
  sb: store(0),
  sh: store(1),
  sw: store(2),
  sd: store(3),

  addi: opImm(0),
  slti: opImm(2),
  sltiu: opImm(3),
  xori: opImm(4),
  ori: opImm(6),
  andi: opImm(7),
  slli: encoding('rd,rs1,shamt6', OPCODE.OP_IMM, 1),
  srli: encoding('rd,rs1,shamt6', OPCODE.OP_IMM, 5),
  srai: encoding('rd,rs1,shamt6', OPCODE.OP_IMM, 5, 0x20),
  addiw: encoding('rd,rs1,imm', OPCODE.OP_IMM_32, 0),
  slliw: encoding('rd,rs1,shamt5', OPCODE.OP_IMM_32, 1),
  srliw: encoding('rd,rs1,shamt5', OPCODE.OP_IMM_32, 5),
  sraiw: encoding('rd,rs1,shamt5', OPCODE.OP_IMM_32, 5, 0x20),

  add: op(0),
  sub: op(0, 0x20),
  sll: op(1),
  slt: op(2),
  sltu: op(3),
  xor: op(4),
  srl: op(5),
  sra: op(5, 0x20),
  or: op(6),
  and: op(7),
  addw: op32(0),
  subw: op32(0, 0x20),
  sllw: op32(1),
  srlw: op32(5),
  sraw: op32(5, 0x20),

  mul: op(0, 1),
  mulh: op(1, 1),
  mulhsu: op(2, 1),
  mulhu: op(3, 1),
  div: op(4, 1),
  divu: op(5, 1),
  rem: op(6, 1),
  remu: op(7, 1),
  mulw: op32(0, 1),
  divw: op32(4, 1),
  divuw: op32(5, 1),
  remw: op32(6, 1),
  remuw: op32(7, 1),

  'lr.w': encoding('rd,(rs1)', OPCODE.AMO, 2, 0x02 << 2),
  'sc.w': amo(2, 0x03),
  'amoswap.w': amo(2, 0x01),
  'amoadd.w': amo(2, 0x00),
  'amoxor.w': amo(2, 0x04),
  'amoand.w': amo(2, 0x0c),
  'amoor.w': amo(2, 0x08),
  'amomin.w': amo(2, 0x10),
  'amomax.w': amo(2, 0x14),
  'amominu.w': amo(2, 0x18),
  'amomaxu.w': amo(2, 0x1c),
  'lr.d': encoding('rd,(rs1)', OPCODE.AMO, 3, 0x02 << 2),
  'sc.d': amo(3, 0x03),
  'amoswap.d': amo(3, 0x01),
  'amoadd.d': amo(3, 0x00),
  'amoxor.d': amo(3, 0x04),
  'amoand.d': amo(3, 0x0c),
  'amoor.d': amo(3, 0x08),
  'amomin.d': amo(3, 0x10),
  'amomax.d': amo(3, 0x14),
  'amominu.d': amo(3, 0x18),
  'amomaxu.d': amo(3, 0x1c),

  fence: encoding('pred,succ', OPCODE.MISC_MEM, 0),
  // Its unused fields are reserved for later extensions and must be ignored.
  'fence.i': { ...encoding('pred,succ', OPCODE.MISC_MEM, 1), format: 'none' },

  csrrw: encoding('rd,csr,rs1', OPCODE.SYSTEM, 1),
  csrrs: encoding('rd,csr,rs1', OPCODE.SYSTEM, 2),
  csrrc: encoding('rd,csr,rs1', OPCODE.SYSTEM, 3),
  csrrwi: encoding('rd,csr,uimm', OPCODE.SYSTEM, 5),
  csrrsi: encoding('rd,csr,uimm', OPCODE.SYSTEM, 6),
  csrrci: encoding('rd,csr,uimm', OPCODE.SYSTEM, 7),

  ecall: system(0x000),
  ebreak: system(0x001),
  sret: system(0x102),
  mret: system(0x302),
  wfi: system(0x105),
  'sfence.vma': encoding('rs1,rs2', OPCODE.SYSTEM, 0, 0x09),
} satisfies Record<string, Encoding>;

export type Mnemonic = keyof typeof instructions;

export const mnemonics = Object.keys(instructions) as Mnemonic[];

export interface Instruction extends Operands {
  name: Mnemonic;
}

/** The bytes that a load, store or atomic instruction moves. */
export function accessSize(name: Mnemonic): number {
  return 1 << ((instructions[name].match >> 12) & 3);
}
