import { WORD } from '../../memory/layout.ts';
import type { Hart } from '../hart.ts';
import { highOfSum, signedLess, unsignedLess } from '../int64.ts';
import { type Handler, JUMPED, NEXT, type Outcome, put, SKIPPED } from './handler.ts';

function branch(hart: Hart, taken: boolean, offset: number): Outcome {
  if (!taken) return NEXT;
  hart.movePc(offset);
  return offset > 0 ? SKIPPED : JUMPED;
}

function link({ words: x, instructionLength }: Hart, rd: number): void {
  put(x, rd, (x[WORD.pc] + instructionLength) | 0, highOfSum(x[WORD.pc], x[WORD.pc + 1], instructionLength));
}

const equal = ({ words: x }: Hart, a: number, b: number): boolean => x[a] === x[b] && x[a + 1] === x[b + 1];
const less = ({ words: x }: Hart, a: number, b: number): boolean => signedLess(x[a], x[a + 1], x[b], x[b + 1]);
const below = ({ words: x }: Hart, a: number, b: number): boolean => unsignedLess(x[a], x[a + 1], x[b], x[b + 1]);

export const controlHandlers = {
  jal(hart, rd, _rs1, _rs2, imm) {
    link(hart, rd);
    hart.movePc(imm);
    return rd === WORD.discard && imm > 0 ? SKIPPED : JUMPED;
  },
  jalr(hart, rd, rs1, _rs2, imm) {
    const low = hart.words[rs1];
    const high = hart.words[rs1 + 1];
    link(hart, rd);
    put(hart.words, WORD.pc, (low + imm) & ~1, highOfSum(low, high, imm));
    return JUMPED;
  },
  beq: (hart, _rd, rs1, rs2, imm) => branch(hart, equal(hart, rs1, rs2), imm),
  bne: (hart, _rd, rs1, rs2, imm) => branch(hart, !equal(hart, rs1, rs2), imm),
  blt: (hart, _rd, rs1, rs2, imm) => branch(hart, less(hart, rs1, rs2), imm),
  bge: (hart, _rd, rs1, rs2, imm) => branch(hart, !less(hart, rs1, rs2), imm),
  bltu: (hart, _rd, rs1, rs2, imm) => branch(hart, below(hart, rs1, rs2), imm),
  bgeu: (hart, _rd, rs1, rs2, imm) => branch(hart, !below(hart, rs1, rs2), imm),
} satisfies Record<string, Handler>;
