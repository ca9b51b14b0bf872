import { SCRATCH } from '../../memory/layout.ts';
import { highOfSum } from '../int64.ts';
import { PMP_RIGHT } from '../pmp.ts';
import { slowAccess } from '../slow-access.ts';
import { type Handler, JUMPED, NEXT, REFETCH } from './handler.ts';

/** Reading past a narrow value is harmless, since RAM is not the end of the arena. */
export function loadFrom(view: DataView, at: number, size: number, signed: boolean, x: Int32Array, rd: number): void {
  const spare = size === 8 ? 0 : 32 - 8 * size;
  const shifted = view.getInt32(at, true) << spare;
  x[rd] = signed ? shifted >> spare : shifted >>> spare;
  if (size === 8) x[rd + 1] = view.getInt32(at + 4, true);
  else x[rd + 1] = signed ? shifted >> 31 : 0;
}

export function storeTo(view: DataView, at: number, size: number, x: Int32Array, rs2: number): void {
  if (size === 1) view.setInt8(at, x[rs2]);
  else if (size === 2) view.setInt16(at, x[rs2], true);
  else view.setInt32(at, x[rs2], true);
  if (size === 8) view.setInt32(at + 4, x[rs2 + 1], true);
}

function load(size: number, signed: boolean): Handler {
  return (hart, rd, rs1, _rs2, imm) => {
    const { words: x } = hart;
    if (!slowAccess(hart, (x[rs1] + imm) | 0, highOfSum(x[rs1], x[rs1 + 1], imm), size, PMP_RIGHT.R)) return JUMPED;
    loadFrom(hart.platform.ram.arena.view, SCRATCH, size, signed, x, rd);
    return NEXT;
  };
}

function store(size: number): Handler {
  return (hart, _rd, rs1, rs2, imm) => {
    const { words: x } = hart;
    storeTo(hart.platform.ram.arena.view, SCRATCH, size, x, rs2);
    return slowAccess(hart, (x[rs1] + imm) | 0, highOfSum(x[rs1], x[rs1 + 1], imm), size, PMP_RIGHT.W)
      ? REFETCH
      : JUMPED;
  };
}

/** The interpreter's loop does the accesses that hit the TLB, and leaves the others to these. */
export const loadStoreHandlers = {
  lb: load(1, true),
  lh: load(2, true),
  lw: load(4, true),
  ld: load(8, true),
  lbu: load(1, false),
  lhu: load(2, false),
  lwu: load(4, false),
  sb: store(1),
  sh: store(2),
  sw: store(4),
  sd: store(8),
} satisfies Record<string, Handler>;
