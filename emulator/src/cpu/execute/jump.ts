import { WORD } from '../../memory/layout.ts';
import type { Hart } from '../hart.ts';
import { highOfSum } from '../int64.ts';
import { type Handler, JUMPED, put, SKIPPED } from './handler.ts';

function link({ words: x, instructionLength }: Hart, rd: number): void {
  put(x, rd, (x[WORD.pc] + instructionLength) | 0, highOfSum(x[WORD.pc], x[WORD.pc + 1], instructionLength));
}

export const jumpHandlers = {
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
} satisfies Record<string, Handler>;
