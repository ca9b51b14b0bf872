import { type CompressedMnemonic, compressAs } from '../../isa/compressed.ts';
import { type Format, type Instruction, instructions, type Mnemonic, mnemonics } from '../../isa/instructions.ts';
import { R } from '../object/relocations.ts';
import { ALIASES, type Alias, COMPRESSED_ALIASES, IMMEDIATE_TWINS } from './aliases.ts';
import type { Assembly } from './assembly.ts';
import { compress, compressAdd } from './compress.ts';
import { emit, emitBranch, emitFull, emitWord, instruction, type Pending } from './emit.ts';
import { Mistake } from './messages.ts';
import { accessSet, address, addressParts, csr, immediate, isRegister, register } from './operands.ts';
import { emitRelative, PSEUDO } from './pseudo.ts';
import type { Span } from './statements.ts';

/** An instruction with its operands read. Its immediate is 0 if `pending` is to fill that in. */
type Parsed = [instruction: Instruction, pending?: Pending];
type Reader = (assembly: Assembly, name: Mnemonic, operands: Span[]) => Parsed;

function parsed(name: Mnemonic, rd: number, rs1: number, rs2: number, imm: number | Pending): Parsed {
  return typeof imm === 'number' ? [instruction(name, rd, rs1, rs2, imm)] : [instruction(name, rd, rs1, rs2), imm];
}

/** The address of an atomic instruction, which has no room for an offset. */
function bareAddress(assembly: Assembly, span: Span): number {
  const { offset, base } = address(span);
  assembly.number(offset, 0, 0);
  return base;
}

const shift = (max: number): Reader => {
  return (assembly, name, [rd, rs1, amount]) =>
    parsed(name, register(rd), register(rs1), 0, assembly.number(amount, 0, max));
};

const READERS: Record<Format, Reader> = {
  'rd,rs1,rs2': (_, name, [rd, rs1, rs2]) => parsed(name, register(rd), register(rs1), register(rs2), 0),
  'rd,rs1,imm': (assembly, name, [rd, rs1, imm]) =>
    parsed(name, register(rd), register(rs1), 0, immediate(assembly, imm, 'load')),
  'rd,rs1,shamt6': shift(63),
  'rd,rs1,shamt5': shift(31),
  'rd,imm(rs1)': (assembly, name, [rd, place]) => {
    const { offset, base } = address(place);
    return parsed(name, register(rd), base, 0, immediate(assembly, offset, 'load'));
  },
  'rs2,imm(rs1)': (assembly, name, [rs2, place]) => {
    const { offset, base } = address(place);
    return parsed(name, 0, base, register(rs2), immediate(assembly, offset, 'store'));
  },
  'rs1,rs2,target': (assembly, name, [rs1, rs2, target]) =>
    parsed(name, 0, register(rs1), register(rs2), { type: R.BRANCH, expression: assembly.expression(target) }),
  'rd,target': (assembly, name, [rd, target]) =>
    parsed(name, register(rd), 0, 0, { type: R.JAL, expression: assembly.expression(target) }),
  'rd,upper': (assembly, name, [rd, imm]) => parsed(name, register(rd), 0, 0, immediate(assembly, imm, 'upper')),
  'rd,csr,rs1': (assembly, name, [rd, which, rs1]) =>
    parsed(name, register(rd), register(rs1), 0, csr(assembly, which)),
  'rd,csr,uimm': (assembly, name, [rd, which, uimm]) =>
    parsed(name, register(rd), assembly.number(uimm, 0, 31), 0, csr(assembly, which)),
  'rd,(rs1)': (assembly, name, [rd, place]) => parsed(name, register(rd), bareAddress(assembly, place), 0, 0),
  'rd,rs2,(rs1)': (assembly, name, [rd, rs2, place]) =>
    parsed(name, register(rd), bareAddress(assembly, place), register(rs2), 0),
  'pred,succ': (_, name, [before, after]) => parsed(name, 0, 0, 0, (accessSet(before) << 4) | accessSet(after)),
  'rs1,rs2': (_, name, [rs1, rs2]) => parsed(name, 0, register(rs1), register(rs2), 0),
  none: (_, name) => parsed(name, 0, 0, 0, 0),
};

/** Every spelling of a row of the instruction table. An atomic's suffix sets its aq and rl bits. */
const REAL = new Map<string, { name: Mnemonic; format: Format; count: number; ordering: number }>();
for (const name of mnemonics) {
  const { format } = instructions[name];
  const count = format === 'none' ? 0 : format.split(',').length;
  const suffixes = format.endsWith(',(rs1)') ? ['', '.rl', '.aq', '.aqrl'] : [''];
  for (const [ordering, suffix] of suffixes.entries()) REAL.set(name + suffix, { name, format, count, ordering });
}

export const INSTRUCTION_NAMES: ReadonlySet<string> = new Set(
  [REAL, ALIASES, COMPRESSED_ALIASES, PSEUDO].flatMap((table) => [...table.keys()]).concat('jr'),
);

/** `jalr` takes `rs`, `offset(rs)` or `rs, offset` after its link register. */
function readIndirectJump(assembly: Assembly, operands: Span[]): Parsed {
  const [link, target, offset] = operands;
  if (operands.length < 2 || operands.length > 3) throw new Mistake('asm-operands', { usage: 'jalr rd, offset(rs)' });
  if (!offset && !isRegister(target)) return READERS['rd,imm(rs1)'](assembly, 'jalr', operands);
  return parsed('jalr', register(link), register(target), 0, offset ? immediate(assembly, offset, 'load') : 0);
}

function read(assembly: Assembly, spelling: string, operands: Span[]): Parsed {
  if (spelling === 'jalr') return readIndirectJump(assembly, operands);
  const real = REAL.get(spelling);
  if (real?.count !== operands.length) throw new Mistake('asm-operands', { usage: usageOf(spelling) });
  const result = READERS[real.format](assembly, real.name, operands);
  result[0].imm |= real.ordering;
  return result;
}

function usageOf(name: string): string {
  const format = REAL.get(name)?.format;
  if (format) return format === 'none' ? name : `${name} ${format.replaceAll(',', ', ').replace(/shamt./, 'shift')}`;
  return (ALIASES.get(name) ?? COMPRESSED_ALIASES.get(name) ?? PSEUDO.get(name))?.[0].usage ?? name;
}

const literal = (text: string): Span => ({ text, file: '', line: 0, column: 0 });

function operandsOf(alias: Alias, written: Span[]): Span[] {
  return alias.operands.map((operand) => (typeof operand === 'number' ? written[operand] : literal(operand)));
}

function assembleCompressed(assembly: Assembly, name: string, alias: Alias, operands: Span[]): void {
  if (!assembly.mode.compress) throw new Mistake('asm-compression-off', { name });
  const [what, pending] = read(assembly, alias.name, operandsOf(alias, operands));
  const halfword = compressAs((name === 'c.nop' ? 'c.addi' : name) as CompressedMnemonic, what);
  const type = pending && { [R.JAL]: R.RVC_JUMP, [R.BRANCH]: R.RVC_BRANCH }[pending.type];
  if (halfword === undefined || (pending && !type)) throw new Mistake('asm-cannot-compress', { name });
  emitWord(assembly, halfword, 2, pending && { ...pending, type: type as number });
}

/** `jr` and `jalr` may leave out the link register, and only with nothing but a register are they compressed. */
function assembleIndirectJump(assembly: Assembly, name: string, operands: Span[]): void {
  const [, second] = operands;
  const linkGiven = name === 'jalr' && second && (isRegister(second) || addressParts(second));
  const all = linkGiven ? operands : [literal(name === 'jr' ? 'zero' : 'ra'), ...operands];
  const [what, pending] = readIndirectJump(assembly, all);
  if (operands.length === 1 && isRegister(operands[0])) emit(assembly, what);
  else emitFull(assembly, what, pending);
}

/** `lw rd, symbol` and `sw rs, symbol, scratch`. Returns false for any other statement. */
function assembleSymbolAccess(assembly: Assembly, name: string, operands: Span[]): boolean {
  const real = REAL.get(name);
  const loads = real?.format === 'rd,imm(rs1)' && operands.length === 2;
  const stores = real?.format === 'rs2,imm(rs1)' && operands.length === 3;
  if (!real || !(loads || stores) || /[\w)] *\(/.test(operands[1].text) || addressParts(operands[1])) return false;
  const value = register(operands[0]);
  const target = assembly.expression(operands[1]);
  if (typeof target === 'bigint') throw new Mistake('asm-expected-address', { text: operands[1].text }, operands[1]);
  const access = loads ? instruction(real.name, value, value) : instruction(real.name, 0, register(operands[2]), value);
  emitRelative(assembly, access, target);
  return true;
}

function assembleReal(assembly: Assembly, name: string, operands: Span[]): void {
  const twin = operands.length === 3 && !isRegister(operands[2]) && IMMEDIATE_TWINS.get(name);
  const [what, pending] = read(assembly, twin || name, operands);
  if (pending?.type === R.BRANCH) emitBranch(assembly, what, pending.expression);
  else if (pending) emitFull(assembly, what, pending);
  else emit(assembly, what, twin === 'addi' ? compressAdd : compress);
}

/** `name` is one of `INSTRUCTION_NAMES`. */
export function assembleInstruction(assembly: Assembly, name: string, operands: Span[]): void {
  const fits = ({ count }: { count: number }) => count === operands.length;
  const alias = ALIASES.get(name)?.find(fits);
  const pseudo = PSEUDO.get(name)?.find(fits);
  const compressed = COMPRESSED_ALIASES.get(name)?.find(fits);
  if (pseudo) pseudo.expand(assembly, operands);
  else if (compressed) assembleCompressed(assembly, name, compressed, operands);
  else if (alias) assembleInstruction(assembly, alias.name, operandsOf(alias, operands));
  else if (name === 'jr' || name === 'jalr') assembleIndirectJump(assembly, name, operands);
  else if (!assembleSymbolAccess(assembly, name, operands)) assembleReal(assembly, name, operands);
}
