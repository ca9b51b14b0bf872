import {
  EXCEPTION,
  type ExceptionName,
  INTERRUPT,
  type InterruptName,
  MPP_SHIFT,
  modeName,
  PRIVILEGE,
  STATUS,
} from '../isa/privileged.ts';
import { WORD } from '../memory/layout.ts';
import type { Hart } from './hart.ts';

const BY_PRIORITY: readonly InterruptName[] = ['MEIP', 'MSIP', 'MTIP', 'SEIP', 'SSIP', 'STIP'];
const VECTORED = 1;

/** The CSRs and `mstatus` bits that a trap into each mode uses. */
const MACHINE = {
  privilege: PRIVILEGE.M,
  tvec: WORD.mtvec,
  epc: WORD.mepc,
  cause: WORD.mcause,
  tval: WORD.mtval,
  enable: STATUS.MIE,
  previousEnable: STATUS.MPIE,
  previousMode: STATUS.MPP,
  previousModeShift: MPP_SHIFT,
};
const SUPERVISOR = {
  privilege: PRIVILEGE.S,
  tvec: WORD.stvec,
  epc: WORD.sepc,
  cause: WORD.scause,
  tval: WORD.stval,
  enable: STATUS.SIE,
  previousEnable: STATUS.SPIE,
  previousMode: STATUS.SPP,
  previousModeShift: 8,
};

/** The interrupt that the hart must take before its next instruction, if there is one. */
export function readyInterrupt({ words }: Hart): InterruptName | undefined {
  const wanted = words[WORD.mip] & words[WORD.mie];
  if (wanted === 0) return undefined;
  const privilege = words[WORD.privilege];
  const status = words[WORD.mstatus];
  const machineOpen = privilege < PRIVILEGE.M || (status & STATUS.MIE) !== 0;
  const supervisorOpen = privilege < PRIVILEGE.S || (privilege === PRIVILEGE.S && (status & STATUS.SIE) !== 0);
  const forMachine = machineOpen ? wanted & ~words[WORD.mideleg] : 0;
  const ready = forMachine || (supervisorOpen ? wanted & words[WORD.mideleg] : 0);
  if (ready === 0) return undefined;
  for (const name of BY_PRIORITY) if (ready & INTERRUPT[name]) return name;
  return undefined;
}

export function takeInterrupt(hart: Hart, name: InterruptName): void {
  enterTrap(hart, true, name, 31 - Math.clz32(INTERRUPT[name]), 0, 0);
}

export function raiseException(hart: Hart, name: ExceptionName, tvalLow = 0, tvalHigh = 0): void {
  enterTrap(hart, false, name, EXCEPTION[name], tvalLow, tvalHigh);
}

function enterTrap(
  hart: Hart,
  interrupt: boolean,
  cause: InterruptName | ExceptionName,
  code: number,
  tvalLow: number,
  tvalHigh: number,
): void {
  const { words, privilege } = hart;
  const delegated = privilege < PRIVILEGE.M && (words[interrupt ? WORD.mideleg : WORD.medeleg] >> code) & 1;
  const mode = delegated ? SUPERVISOR : MACHINE;
  const pc = words[WORD.pc];
  words[mode.epc] = pc;
  words[mode.epc + 1] = words[WORD.pc + 1];
  words[mode.cause] = code;
  words[mode.cause + 1] = interrupt ? 1 << 31 : 0;
  words[mode.tval] = tvalLow;
  words[mode.tval + 1] = tvalHigh;

  const status = words[WORD.mstatus];
  words[WORD.mstatus] =
    (status & ~(mode.enable | mode.previousEnable | mode.previousMode)) |
    (status & mode.enable ? mode.previousEnable : 0) |
    (privilege << mode.previousModeShift);
  words[WORD.privilege] = mode.privilege;
  words[WORD.pc] = words[mode.tvec] & ~3;
  words[WORD.pc + 1] = words[mode.tvec + 1];
  if (interrupt && words[mode.tvec] & VECTORED) hart.movePc(4 * code);
  hart.dropReservation();
  hart.discountStep();
  hart.mmu.selectTlbs();

  const { events, taps } = hart.platform;
  for (const listener of taps.trapListeners) listener.trap(hart, interrupt, privilege, code, pc, tvalLow);
  events.emit?.({
    type: 'trap',
    hart: hart.id,
    interrupt,
    cause,
    from: modeName(privilege),
    to: hart.mode,
    pc: hart.hex(mode.epc),
    tval: hart.hex(mode.tval),
    handler: hart.hex(WORD.pc),
  });
}

/** `mret` when `level` is M, and `sret` when it is S. */
export function returnFromTrap(hart: Hart, level: number): void {
  const { words, privilege } = hart;
  const mode = level === PRIVILEGE.M ? MACHINE : SUPERVISOR;
  const status = words[WORD.mstatus];
  const target = (status & mode.previousMode) >> mode.previousModeShift;
  for (const listener of hart.platform.taps.trapListeners) listener.trapReturn(hart, level, target, words[mode.epc]);
  words[WORD.mstatus] =
    (status & ~(mode.enable | mode.previousMode | (target === PRIVILEGE.M ? 0 : STATUS.MPRV))) |
    (status & mode.previousEnable ? mode.enable : 0) |
    mode.previousEnable;
  words[WORD.privilege] = target;
  words[WORD.pc] = words[mode.epc];
  words[WORD.pc + 1] = words[mode.epc + 1];
  hart.mmu.selectTlbs();
  hart.platform.events.emit?.({
    type: 'trap-return',
    hart: hart.id,
    from: modeName(privilege),
    to: hart.mode,
    pc: hart.hex(WORD.pc),
  });
  hart.checkInterrupts();
}
