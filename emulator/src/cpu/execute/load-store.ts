import { DATA_ENTRY, SCRATCH } from '../../memory/layout.ts';
import type { Hart } from '../hart.ts';
import { highOfSum } from '../int64.ts';
import { PMP_RIGHT } from '../pmp.ts';
import { slowAccess } from '../slow-access.ts';
import { type Handler, JUMPED, NEXT, type Outcome, put, REFETCH } from './handler.ts';

function load(hart: Hart, rd: number, rs1: number, imm: number, size: number, signed: boolean): Outcome {
  const { words: x } = hart;
  const low = (x[rs1] + imm) | 0;
  const high = highOfSum(x[rs1], x[rs1 + 1], imm);
  let at = hart.mmu.lookUp(low, high, size, DATA_ENTRY.readTag);
  if (at === 0) {
    if (!slowAccess(hart, low, high, size, PMP_RIGHT.R)) return JUMPED;
    at = SCRATCH;
  }
  // Reading past a narrow value is harmless, since RAM is not the end of the arena.
  const { view } = hart.platform.ram.arena;
  const word = view.getInt32(at, true);
  if (size === 8) return put(x, rd, word, view.getInt32(at + 4, true));
  const spare = 32 - 8 * size;
  const value = signed ? (word << spare) >> spare : ((word << spare) >>> spare) | 0;
  return put(x, rd, value, signed ? value >> 31 : 0);
}

function store(hart: Hart, rs1: number, rs2: number, imm: number, size: number): Outcome {
  const { words: x } = hart;
  const low = (x[rs1] + imm) | 0;
  const high = highOfSum(x[rs1], x[rs1 + 1], imm);
  const at = hart.mmu.lookUp(low, high, size, DATA_ENTRY.writeTag) || SCRATCH;
  const { view } = hart.platform.ram.arena;
  if (size === 1) view.setInt8(at, x[rs2]);
  else if (size === 2) view.setInt16(at, x[rs2], true);
  else view.setInt32(at, x[rs2], true);
  if (size === 8) view.setInt32(at + 4, x[rs2 + 1], true);
  if (at !== SCRATCH) return NEXT;
  return slowAccess(hart, low, high, size, PMP_RIGHT.W) ? REFETCH : JUMPED;
}

export const loadStoreHandlers = {
  lb: (hart, rd, rs1, _rs2, imm) => load(hart, rd, rs1, imm, 1, true),
  lh: (hart, rd, rs1, _rs2, imm) => load(hart, rd, rs1, imm, 2, true),
  lw: (hart, rd, rs1, _rs2, imm) => load(hart, rd, rs1, imm, 4, true),
  ld: (hart, rd, rs1, _rs2, imm) => load(hart, rd, rs1, imm, 8, true),
  lbu: (hart, rd, rs1, _rs2, imm) => load(hart, rd, rs1, imm, 1, false),
  lhu: (hart, rd, rs1, _rs2, imm) => load(hart, rd, rs1, imm, 2, false),
  lwu: (hart, rd, rs1, _rs2, imm) => load(hart, rd, rs1, imm, 4, false),
  sb: (hart, _rd, rs1, rs2, imm) => store(hart, rs1, rs2, imm, 1),
  sh: (hart, _rd, rs1, rs2, imm) => store(hart, rs1, rs2, imm, 2),
  sw: (hart, _rd, rs1, rs2, imm) => store(hart, rs1, rs2, imm, 4),
  sd: (hart, _rd, rs1, rs2, imm) => store(hart, rs1, rs2, imm, 8),
} satisfies Record<string, Handler>;
