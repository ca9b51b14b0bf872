import { type Instruction, instructions, type Mnemonic } from '../../isa/instructions.ts';
import { R } from '../object/relocations.ts';
import type { Assembly } from './assembly.ts';
import { emit, emitBranch, emitFull, emitWord, instruction } from './emit.ts';
import type { Expression } from './expression.ts';
import { Mistake } from './messages.ts';
import { register } from './operands.ts';
import type { Span } from './statements.ts';
import { anonymousLabel } from './symbols.ts';

const [ZERO, RA, T1] = [0, 1, 6];

/** Builds a constant from the top down: 32 bits with `lui` and `addiw`, then a shift and 12 more bits at a time. */
function buildConstant(assembly: Assembly, rd: number, value: bigint): void {
  const low = Number(BigInt.asIntN(12, value));
  const high = BigInt.asIntN(64, value - BigInt(low));
  if (BigInt.asIntN(32, value) === value) {
    if (high !== 0n) emit(assembly, instruction('lui', rd, 0, 0, Number(high) | 0));
    const upper = high === 0n ? ZERO : rd;
    if (low !== 0 || upper === ZERO) emit(assembly, instruction('addiw', rd, upper, 0, low));
    return;
  }
  let shift = 12n;
  while (((high >> shift) & 1n) === 0n) shift++;
  buildConstant(assembly, rd, high >> shift);
  emit(assembly, instruction('slli', rd, rd, 0, Number(shift)));
  if (low !== 0) emit(assembly, instruction('addi', rd, rd, 0, low));
}

/** GNU as compresses `mv` only between two real registers. */
function move(assembly: Assembly, operands: Span[]): void {
  const [rd, rs] = operands.map(register);
  (rd === ZERO || rs === ZERO ? emitFull : emit)(assembly, instruction('addi', rd, rs));
}

function loadImmediate(assembly: Assembly, [destination, source]: Span[]): void {
  const rd = register(destination);
  const value = assembly.evaluator.constant(assembly.expression(source));
  if (value === undefined) throw new Mistake('asm-li-not-constant', { text: source.text }, source);
  if (BigInt.asIntN(12, value) !== value) buildConstant(assembly, rd, value);
  else (rd === ZERO ? emitFull : emit)(assembly, instruction('addi', rd, ZERO, 0, Number(value)));
}

/** An `auipc` into the base register of `second`, which adds the low bits of the distance. */
export function emitRelative(
  assembly: Assembly,
  second: Instruction,
  expression: Expression,
  type: number = R.PCREL_HI20,
): void {
  const label = anonymousLabel(assembly.here());
  const stores = instructions[second.name].format === 'rs2,imm(rs1)';
  emitFull(assembly, instruction('auipc', second.rs1), { type, expression });
  emitFull(assembly, second, { type: stores ? R.PCREL_LO12_S : R.PCREL_LO12_I, expression: label });
}

function loadAddress(assembly: Assembly, [destination, source]: Span[], throughTable: boolean): void {
  const rd = register(destination);
  const expression = assembly.expression(source);
  if (typeof expression === 'bigint') buildConstant(assembly, rd, expression);
  else if (throughTable) emitRelative(assembly, instruction('ld', rd, rd), expression, R.GOT_HI20);
  else emitRelative(assembly, instruction('addi', rd, rd), expression);
}

function call(assembly: Assembly, link: number, scratch: number, target: Span): void {
  const expression = assembly.expression(target);
  if (assembly.options.nearCalls) {
    emitFull(assembly, instruction('jal', link), { type: R.JAL, expression });
    return;
  }
  emitFull(assembly, instruction('auipc', scratch), { type: R.CALL_PLT, expression });
  emitFull(assembly, instruction('jalr', link, scratch));
}

/** Widens the low bits of a register by shifting them to the top and back. */
function extend(bits: number, back: Mnemonic): Expansion {
  return (assembly, [destination, source]) => {
    const rd = register(destination);
    emit(assembly, instruction('slli', rd, register(source), 0, 64 - bits));
    emit(assembly, instruction(back, rd, rd, 0, 64 - bits));
  };
}

function illegal(assembly: Assembly): void {
  // Both are illegal for ever: all zeros, and a write to the read-only cycle counter.
  if (assembly.mode.compress) emitWord(assembly, 0, 2);
  else emitFull(assembly, instruction('csrrw', ZERO, ZERO, 0, 0xc00));
}

type Expansion = (assembly: Assembly, operands: Span[]) => void;

const EXPANSIONS: Record<string, Expansion> = {
  'li rd, number': loadImmediate,
  'mv rd, rs': move,
  'la rd, symbol': (assembly, operands) => loadAddress(assembly, operands, assembly.mode.pic),
  'lla rd, symbol': (assembly, operands) => loadAddress(assembly, operands, false),
  'call symbol': (assembly, [target]) => call(assembly, RA, RA, target),
  'call rd, symbol': (assembly, [link, target]) => call(assembly, register(link), T1, target),
  'tail symbol': (assembly, [target]) => call(assembly, ZERO, T1, target),
  'jump symbol, scratch': (assembly, [target, scratch]) => call(assembly, ZERO, register(scratch), target),
  'j target': (assembly, [target]) => emitBranch(assembly, instruction('jal'), assembly.expression(target)),
  'sext.b rd, rs': extend(8, 'srai'),
  'sext.h rd, rs': extend(16, 'srai'),
  'zext.h rd, rs': extend(16, 'srli'),
  'zext.w rd, rs': extend(32, 'srli'),
  unimp: illegal,
  'c.unimp': (assembly) => emitWord(assembly, 0, 2),
  'fence.tso': (assembly) => emitFull(assembly, instruction('fence', ZERO, ZERO, 0, 0x833)),
  pause: (assembly) => emitFull(assembly, instruction('fence', ZERO, ZERO, 0, 0x010)),
};

/** Pseudo-instructions that take more than a change of operands, by name. */
export const PSEUDO = new Map<string, { usage: string; count: number; expand: Expansion }[]>();
for (const [usage, expand] of Object.entries(EXPANSIONS)) {
  const [name, ...operands] = usage.split(' ');
  PSEUDO.set(name, [...(PSEUDO.get(name) ?? []), { usage, count: operands.length, expand }]);
}
