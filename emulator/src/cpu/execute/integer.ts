import { WORD } from '../../memory/layout.ts';
import {
  answer,
  divideSigned,
  divideUnsigned,
  highOfProduct,
  highOfSum,
  multiplyHigh,
  QUOTIENT,
  REMAINDER,
  signedLess,
  subtractFromAnswer,
  unsignedLess,
} from '../int64.ts';
import { type Handler, type Outcome, put, putWord } from './handler.ts';

function shiftLeft(x: Int32Array, rd: number, rs: number, by: number): Outcome {
  if (by >= 32) return put(x, rd, 0, x[rs] << by);
  return put(x, rd, x[rs] << by, (x[rs + 1] << by) | ((x[rs] >>> 1) >>> (31 - by)));
}

function shiftRight(x: Int32Array, rd: number, rs: number, by: number, signed: boolean): Outcome {
  const high = signed ? x[rs + 1] >> by : (x[rs + 1] >>> by) | 0;
  if (by >= 32) return put(x, rd, high, signed ? high >> 31 : 0);
  return put(x, rd, (x[rs] >>> by) | ((x[rs + 1] << 1) << (31 - by)), high);
}

/** A signed factor's high product is the unsigned one, less the other factor if it is negative. */
function highProduct(firstSigned: boolean, secondSigned: boolean): Handler {
  return ({ words: x }, rd, rs1, rs2) => {
    multiplyHigh(x[rs1], x[rs1 + 1], x[rs2], x[rs2 + 1]);
    if (firstSigned && x[rs1 + 1] < 0) subtractFromAnswer(0, x[rs2], x[rs2 + 1]);
    if (secondSigned && x[rs2 + 1] < 0) subtractFromAnswer(0, x[rs1], x[rs1 + 1]);
    return put(x, rd, answer[0], answer[1]);
  };
}

function division(divide: typeof divideSigned, part: number): Handler {
  return ({ words: x }, rd, rs1, rs2) => {
    divide(x[rs1], x[rs1 + 1], x[rs2], x[rs2 + 1]);
    return put(x, rd, answer[part], answer[part + 1]);
  };
}

export const integerHandlers = {
  auipc: ({ words: x }, rd, _rs1, _rs2, imm) =>
    put(x, rd, (x[WORD.pc] + imm) | 0, highOfSum(x[WORD.pc], x[WORD.pc + 1], imm)),

  slti: ({ words: x }, rd, rs1, _rs2, imm) => putWord(x, rd, +signedLess(x[rs1], x[rs1 + 1], imm, imm >> 31)),
  sltiu: ({ words: x }, rd, rs1, _rs2, imm) => putWord(x, rd, +unsignedLess(x[rs1], x[rs1 + 1], imm, imm >> 31)),
  xori: ({ words: x }, rd, rs1, _rs2, imm) => put(x, rd, x[rs1] ^ imm, x[rs1 + 1] ^ (imm >> 31)),
  ori: ({ words: x }, rd, rs1, _rs2, imm) => put(x, rd, x[rs1] | imm, x[rs1 + 1] | (imm >> 31)),
  slli: ({ words: x }, rd, rs1, _rs2, imm) => shiftLeft(x, rd, rs1, imm),
  srli: ({ words: x }, rd, rs1, _rs2, imm) => shiftRight(x, rd, rs1, imm, false),
  srai: ({ words: x }, rd, rs1, _rs2, imm) => shiftRight(x, rd, rs1, imm, true),
  slliw: ({ words: x }, rd, rs1, _rs2, imm) => putWord(x, rd, x[rs1] << imm),
  srliw: ({ words: x }, rd, rs1, _rs2, imm) => putWord(x, rd, (x[rs1] >>> imm) | 0),
  sraiw: ({ words: x }, rd, rs1, _rs2, imm) => putWord(x, rd, x[rs1] >> imm),

  sub({ words: x }, rd, rs1, rs2) {
    const borrow = x[rs1] >>> 0 < x[rs2] >>> 0 ? 1 : 0;
    return put(x, rd, (x[rs1] - x[rs2]) | 0, (x[rs1 + 1] - x[rs2 + 1] - borrow) | 0);
  },
  sll: ({ words: x }, rd, rs1, rs2) => shiftLeft(x, rd, rs1, x[rs2] & 63),
  slt: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, +signedLess(x[rs1], x[rs1 + 1], x[rs2], x[rs2 + 1])),
  sltu: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, +unsignedLess(x[rs1], x[rs1 + 1], x[rs2], x[rs2 + 1])),
  xor: ({ words: x }, rd, rs1, rs2) => put(x, rd, x[rs1] ^ x[rs2], x[rs1 + 1] ^ x[rs2 + 1]),
  srl: ({ words: x }, rd, rs1, rs2) => shiftRight(x, rd, rs1, x[rs2] & 63, false),
  sra: ({ words: x }, rd, rs1, rs2) => shiftRight(x, rd, rs1, x[rs2] & 63, true),
  or: ({ words: x }, rd, rs1, rs2) => put(x, rd, x[rs1] | x[rs2], x[rs1 + 1] | x[rs2 + 1]),
  and: ({ words: x }, rd, rs1, rs2) => put(x, rd, x[rs1] & x[rs2], x[rs1 + 1] & x[rs2 + 1]),
  subw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, (x[rs1] - x[rs2]) | 0),
  sllw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, x[rs1] << x[rs2]),
  srlw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, (x[rs1] >>> x[rs2]) | 0),
  sraw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, x[rs1] >> x[rs2]),

  mul({ words: x }, rd, rs1, rs2) {
    const crossed = Math.imul(x[rs1], x[rs2 + 1]) + Math.imul(x[rs1 + 1], x[rs2]);
    return put(x, rd, Math.imul(x[rs1], x[rs2]), (highOfProduct(x[rs1], x[rs2]) + crossed) | 0);
  },
  mulh: highProduct(true, true),
  mulhsu: highProduct(true, false),
  mulhu: highProduct(false, false),
  div: division(divideSigned, QUOTIENT),
  divu: division(divideUnsigned, QUOTIENT),
  rem: division(divideSigned, REMAINDER),
  remu: division(divideUnsigned, REMAINDER),
  mulw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, Math.imul(x[rs1], x[rs2])),
  divw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, x[rs2] === 0 ? -1 : (x[rs1] / x[rs2]) | 0),
  divuw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, x[rs2] === 0 ? -1 : ((x[rs1] >>> 0) / (x[rs2] >>> 0)) | 0),
  remw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, x[rs2] === 0 ? x[rs1] : (x[rs1] % x[rs2]) | 0),
  remuw: ({ words: x }, rd, rs1, rs2) => putWord(x, rd, x[rs2] === 0 ? x[rs1] : ((x[rs1] >>> 0) % (x[rs2] >>> 0)) | 0),
} satisfies Record<string, Handler>;
