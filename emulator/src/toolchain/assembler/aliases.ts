import { headOf, splitOperands } from './statements.ts';

/** Other ways to write one instruction: as the source has it, and what that stands for. */
const SPELLINGS: Record<string, string> = {
  nop: 'addi zero, zero, 0',
  'move rd, rs': 'mv rd, rs',
  'not rd, rs': 'xori rd, rs, -1',
  'neg rd, rs': 'sub rd, zero, rs',
  'negw rd, rs': 'subw rd, zero, rs',
  'sext.w rd, rs': 'addiw rd, rs, 0',
  'zext.b rd, rs': 'andi rd, rs, 255',
  'seqz rd, rs': 'sltiu rd, rs, 1',
  'snez rd, rs': 'sltu rd, zero, rs',
  'sltz rd, rs': 'slt rd, rs, zero',
  'sgtz rd, rs': 'slt rd, zero, rs',
  'sgt rd, rs1, rs2': 'slt rd, rs2, rs1',
  'sgtu rd, rs1, rs2': 'sltu rd, rs2, rs1',

  'beqz rs, target': 'beq rs, zero, target',
  'bnez rs, target': 'bne rs, zero, target',
  'blez rs, target': 'bge zero, rs, target',
  'bgez rs, target': 'bge rs, zero, target',
  'bltz rs, target': 'blt rs, zero, target',
  'bgtz rs, target': 'blt zero, rs, target',
  'bgt rs1, rs2, target': 'blt rs2, rs1, target',
  'ble rs1, rs2, target': 'bge rs2, rs1, target',
  'bgtu rs1, rs2, target': 'bltu rs2, rs1, target',
  'bleu rs1, rs2, target': 'bgeu rs2, rs1, target',
  'jal target': 'jal ra, target',
  ret: 'jr ra',

  'csrr rd, csr': 'csrrs rd, csr, zero',
  'csrw csr, rs': 'csrrw zero, csr, rs',
  'csrs csr, rs': 'csrrs zero, csr, rs',
  'csrc csr, rs': 'csrrc zero, csr, rs',
  'csrwi csr, uimm': 'csrrwi zero, csr, uimm',
  'csrsi csr, uimm': 'csrrsi zero, csr, uimm',
  'csrci csr, uimm': 'csrrci zero, csr, uimm',
  'rdcycle rd': 'csrrs rd, cycle, zero',
  'rdtime rd': 'csrrs rd, time, zero',
  'rdinstret rd': 'csrrs rd, instret, zero',

  fence: 'fence iorw, iorw',
  'sfence.vma': 'sfence.vma zero, zero',
  'sfence.vma rs1': 'sfence.vma rs1, zero',
  scall: 'ecall',
  sbreak: 'ebreak',
};

/** How each compressed instruction is written, and the full one whose operands it has. */
const COMPRESSED_SPELLINGS: Record<string, string> = {
  'c.addi4spn rd, sp, imm': 'addi rd, sp, imm',
  'c.addi16sp sp, imm': 'addi sp, sp, imm',
  'c.li rd, imm': 'addi rd, zero, imm',
  'c.lui rd, imm': 'lui rd, imm',
  'c.mv rd, rs': 'add rd, zero, rs',
  'c.j target': 'jal zero, target',
  'c.jr rs': 'jalr zero, rs',
  'c.jalr rs': 'jalr ra, rs',
  'c.beqz rs, target': 'beq rs, zero, target',
  'c.bnez rs, target': 'bne rs, zero, target',
  'c.ebreak': 'ebreak',
  'c.nop': 'addi zero, zero, 0',
};
for (const name of ['addi', 'addiw', 'andi', 'slli', 'srli', 'srai']) {
  COMPRESSED_SPELLINGS[`c.${name} rd, imm`] = `${name} rd, rd, imm`;
}
for (const name of ['add', 'addw', 'sub', 'subw', 'and', 'or', 'xor']) {
  COMPRESSED_SPELLINGS[`c.${name} rd, rs`] = `${name} rd, rd, rs`;
}
for (const name of ['lw', 'ld', 'sw', 'sd']) {
  COMPRESSED_SPELLINGS[`c.${name} reg, offset(rs)`] = `${name} reg, offset(rs)`;
  COMPRESSED_SPELLINGS[`c.${name}sp reg, offset(sp)`] = `${name} reg, offset(sp)`;
}

export interface Alias {
  usage: string;
  count: number;
  name: string;
  /** Each is the index of a written operand, or text of its own. */
  operands: (number | string)[];
}

function parse(text: string): { name: string; operands: string[] } {
  const { name, rest } = headOf({ text, file: '', line: 0, column: 0 });
  return { name, operands: splitOperands(rest).map((operand) => operand.text) };
}

function tableOf(spellings: Record<string, string>): Map<string, Alias[]> {
  const table = new Map<string, Alias[]>();
  for (const [usage, meaning] of Object.entries(spellings)) {
    const [written, meant] = [parse(usage), parse(meaning)];
    const operands = meant.operands.map((text) =>
      written.operands.includes(text) ? written.operands.indexOf(text) : text,
    );
    const alias = { usage, count: written.operands.length, name: meant.name, operands };
    table.set(written.name, [...(table.get(written.name) ?? []), alias]);
  }
  return table;
}

export const ALIASES: ReadonlyMap<string, Alias[]> = tableOf(SPELLINGS);
export const COMPRESSED_ALIASES: ReadonlyMap<string, Alias[]> = tableOf(COMPRESSED_SPELLINGS);

/** With a number as its last operand, each of these means its immediate twin. */
export const IMMEDIATE_TWINS: ReadonlyMap<string, string> = new Map([
  ...['add', 'and', 'or', 'xor', 'sll', 'srl', 'sra', 'slt', 'csrrw', 'csrrs', 'csrrc'].map(
    (name) => [name, `${name}i`] as const,
  ),
  ...['add', 'sll', 'srl', 'sra'].map((name) => [`${name}w`, `${name}iw`] as const),
  ['sltu', 'sltiu'],
]);
