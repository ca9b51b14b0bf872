import { type CompressedMnemonic, compressAs, compressedInstructions } from '../../isa/compressed.ts';
import type { Instruction, Mnemonic } from '../../isa/instructions.ts';

const formsOf = new Map<Mnemonic, CompressedMnemonic[]>();
for (const form of Object.keys(compressedInstructions) as CompressedMnemonic[]) {
  const { base } = compressedInstructions[form];
  formsOf.set(base, [...(formsOf.get(base) ?? []), form]);
}

const COMMUTATIVE: ReadonlySet<Mnemonic> = new Set(['add', 'addw', 'and', 'or', 'xor']);
const SHIFTS: ReadonlySet<Mnemonic> = new Set(['slli', 'srli', 'srai']);

/** Some compressed forms can spell an instruction that does nothing, but those spellings are kept for hints. */
function isHint({ name, rd, rs1, imm }: Instruction): boolean {
  if (SHIFTS.has(name)) return rd === 0 || imm === 0;
  if (name === 'addi') return rd === 0 && (rs1 !== 0 || imm !== 0);
  return rd === 0 && (name === 'add' || name === 'lui');
}

/** An equal instruction with its operands where the compressed forms want them. */
function rearranged(instruction: Instruction): Instruction {
  const { name, rd, rs1, rs2, imm } = instruction;
  if (name === 'addi' && imm === 0 && rs1 !== 0) return { name: 'add', rd, rs1: 0, rs2: rs1, imm };
  if (COMMUTATIVE.has(name) && rd === rs2 && rs1 !== 0) return { name, rd, rs1: rs2, rs2: rs1, imm };
  return instruction;
}

/** The halfword that GNU as puts in place of an instruction, if there is one. */
export function compress(instruction: Instruction): number | undefined {
  if (!formsOf.has(instruction.name) || isHint(instruction)) return undefined;
  const candidate = rearranged(instruction);
  for (const form of formsOf.get(candidate.name) ?? []) {
    const halfword = compressAs(form, candidate);
    if (halfword !== undefined) return halfword;
  }
  return undefined;
}

/** For an `addi` that is written as `add`, in which GNU as sees no `li`, `mv` or `nop`. */
export function compressAdd(instruction: Instruction): number | undefined {
  const forms = instruction.rd === 0 ? [] : (['c.addi4spn', 'c.addi', 'c.addi16sp'] as const);
  return forms.map((form) => compressAs(form, instruction)).find((halfword) => halfword !== undefined);
}
