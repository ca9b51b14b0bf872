import { CSR, CSR_FAMILIES, type CsrName } from '../isa/csr-numbers.ts';
import {
  COUNTER,
  ENVCFG_STCE,
  INTERRUPT,
  MACHINE_INTERRUPTS,
  MPP_SHIFT,
  PRIVILEGE,
  SATP_MODE,
  SSTATUS_BITS,
  STATUS,
  STATUS_UXL_64,
  SUPERVISOR_INTERRUPTS,
} from '../isa/privileged.ts';
import { WORD } from '../memory/layout.ts';
import type { Hart } from './hart.ts';
import { answer } from './int64.ts';

export interface Csr {
  /** Leaves the value in `answer`, and changes nothing. */
  read(hart: Hart): void;
  write(hart: Hart, low: number, high: number): void;
  /** A condition beyond the privilege that the CSR's number asks for. */
  allows?(hart: Hart): boolean;
  /** Set when the value simply lies in a hart's field, so that translated code can reach it. */
  stored?: { word: number; lowMask: number; highMask: number; writeHasEffects: boolean };
}

const MSTATUS_BITS = Object.values(STATUS).reduce((bits, bit) => bits | bit, 0);
/** Every exception but `ecall` from M mode. */
const DELEGABLE_EXCEPTIONS = 0xb3ff;
const EXTENSIONS = [...'ACIMSU'].reduce((bits, letter) => bits | (1 << (letter.charCodeAt(0) - 65)), 0);
const MXL_64 = 1 << 31;
const ENVCFG_FIOM = 1;
const RESERVED_PRIVILEGE = 2;

function give(low: number, high: number): void {
  answer[0] = low;
  answer[1] = high;
}

function setBits({ words }: Hart, word: number, mask: number, value: number): void {
  words[word] = (words[word] & ~mask) | (value & mask);
}

function stored(word: number, lowMask = -1, highMask = -1, afterWrite?: (hart: Hart) => void): Csr {
  return {
    stored: { word, lowMask, highMask, writeHasEffects: afterWrite !== undefined },
    read: ({ words }) => give(words[word], words[word + 1]),
    write(hart, low, high) {
      setBits(hart, word, lowMask, low);
      setBits(hart, word + 1, highMask, high);
      afterWrite?.(hart);
    },
  };
}

const constant = (low = 0, high = 0): Csr => ({ read: () => give(low, high), write() {} });
const checkInterrupts = (hart: Hart): void => hart.checkInterrupts();

function writeStatus(hart: Hart, mask: number, value: number): void {
  const keepMode = (value & STATUS.MPP) >> MPP_SHIFT === RESERVED_PRIVILEGE;
  setBits(hart, WORD.mstatus, keepMode ? mask & ~STATUS.MPP : mask, value);
  hart.mmu.selectTlbs();
  hart.checkInterrupts();
}

function writePending(hart: Hart, mask: number, value: number): void {
  hart.softwarePending = (hart.softwarePending & ~mask) | (value & mask);
  hart.updatePending();
}

function counterEnabled({ words, privilege }: Hart, bit: number): boolean {
  if (privilege === PRIVILEGE.M) return true;
  return (words[WORD.mcounteren] & (privilege === PRIVILEGE.S ? -1 : words[WORD.scounteren]) & bit) !== 0;
}

const userCounter = (bit: number, csr: Csr): Csr => ({ ...csr, allows: (hart) => counterEnabled(hart, bit) });
const inhibited = (hart: Hart, bit: number): boolean => (hart.words[WORD.mcountinhibit] & bit) !== 0;

const mcycle: Csr = {
  read: (hart) => hart.cycles.read(hart.platform.clock.now, inhibited(hart, COUNTER.CY)),
  write: (hart, low, high) => hart.cycles.write(low, high, hart.platform.clock.now),
};

const minstret: Csr = {
  read: (hart) => hart.instructions.read(hart.retired, inhibited(hart, COUNTER.IR)),
  // The instruction that writes it does not also count.
  write: (hart, low, high) => hart.instructions.write(low, high, hart.retired + 1),
};

const named: Record<CsrName, Csr> = {
  sstatus: {
    read: ({ words }) => give(words[WORD.mstatus] & SSTATUS_BITS, STATUS_UXL_64),
    write: (hart, low) => writeStatus(hart, SSTATUS_BITS, low),
  },
  sie: {
    read: ({ words }) => give(words[WORD.mie] & words[WORD.mideleg], 0),
    write(hart, low) {
      setBits(hart, WORD.mie, hart.words[WORD.mideleg], low);
      hart.checkInterrupts();
    },
  },
  sip: {
    read: ({ words }) => give(words[WORD.mip] & words[WORD.mideleg], 0),
    write: (hart, low) => writePending(hart, hart.words[WORD.mideleg] & INTERRUPT.SSIP, low),
  },
  stvec: stored(WORD.stvec, ~2),
  scounteren: stored(WORD.scounteren, -1, 0),
  senvcfg: stored(WORD.senvcfg, ENVCFG_FIOM, 0),
  sscratch: stored(WORD.sscratch),
  sepc: stored(WORD.sepc, ~1),
  scause: stored(WORD.scause),
  stval: stored(WORD.stval),
  stimecmp: {
    allows: (hart) => hart.privilege === PRIVILEGE.M || (hart.hasSstc && counterEnabled(hart, COUNTER.TM)),
    read: ({ id, platform }) => give(platform.time.stimecmp[id].low, platform.time.stimecmp[id].high),
    write: ({ id, platform }, low, high) => platform.time.stimecmp[id].set(low >>> 0, high >>> 0),
  },
  satp: {
    allows: ({ words, privilege }) => privilege === PRIVILEGE.M || !(words[WORD.mstatus] & STATUS.TVM),
    read: ({ words }) => give(words[WORD.satp], words[WORD.satp + 1]),
    write(hart, low, high) {
      if (high >>> 28 !== SATP_MODE.bare && high >>> 28 !== SATP_MODE.sv39) return;
      hart.words[WORD.satp] = low;
      hart.words[WORD.satp + 1] = high;
      hart.mmu.selectTlbs();
    },
  },

  mstatus: {
    read: ({ words }) => give(words[WORD.mstatus], words[WORD.mstatus + 1]),
    write: (hart, low) => writeStatus(hart, MSTATUS_BITS, low),
  },
  misa: constant(EXTENSIONS, MXL_64),
  medeleg: stored(WORD.medeleg, DELEGABLE_EXCEPTIONS, 0),
  mideleg: stored(WORD.mideleg, SUPERVISOR_INTERRUPTS, 0, checkInterrupts),
  mie: stored(WORD.mie, SUPERVISOR_INTERRUPTS | MACHINE_INTERRUPTS, 0, checkInterrupts),
  mip: {
    read: ({ words }) => give(words[WORD.mip], 0),
    write: (hart, low) => writePending(hart, SUPERVISOR_INTERRUPTS & ~(hart.hasSstc ? INTERRUPT.STIP : 0), low),
  },
  mtvec: stored(WORD.mtvec, ~2),
  mcounteren: stored(WORD.mcounteren, -1, 0),
  menvcfg: stored(WORD.menvcfg, ENVCFG_FIOM, ENVCFG_STCE, (hart) => hart.updatePending()),
  mcountinhibit: {
    read: ({ words }) => give(words[WORD.mcountinhibit], 0),
    write(hart, low) {
      for (const counter of [mcycle, minstret]) {
        counter.read(hart);
        counter.write(hart, answer[0], answer[1]);
      }
      hart.words[WORD.mcountinhibit] = low & (COUNTER.CY | COUNTER.IR);
    },
  },
  mscratch: stored(WORD.mscratch),
  mepc: stored(WORD.mepc, ~1),
  mcause: stored(WORD.mcause),
  mtval: stored(WORD.mtval),

  // Zeros say that there are no debug triggers.
  tselect: constant(),
  tdata1: constant(),
  tdata2: constant(),
  tdata3: constant(),

  mcycle,
  minstret,
  cycle: userCounter(COUNTER.CY, mcycle),
  time: userCounter(COUNTER.TM, {
    ...constant(),
    read: ({ platform }) => give(platform.time.mtimeLow(), platform.time.mtimeHigh()),
  }),
  instret: userCounter(COUNTER.IR, minstret),

  mvendorid: constant(),
  marchid: constant(),
  mimpid: constant(),
  mhartid: stored(WORD.mhartid, 0, 0),
  mconfigptr: constant(),
};

const families: Record<keyof typeof CSR_FAMILIES, (index: number) => Csr | undefined> = {
  // RV64 has only the even ones, of eight entries each.
  pmpcfg: (index) =>
    index % 2 === 1
      ? undefined
      : {
          read: ({ pmp }) => give(pmp.configWord(4 * index), pmp.configWord(4 * index + 4)),
          write({ pmp, mmu }, low, high) {
            pmp.setConfigWord(4 * index, low);
            pmp.setConfigWord(4 * index + 4, high);
            mmu.selectTlbs();
          },
        },
  pmpaddr: (index) => ({
    read: ({ pmp }) => give(pmp.addressLow(index), pmp.addressHigh(index)),
    write({ pmp, mmu }, low, high) {
      pmp.setAddress(index, low, high);
      mmu.selectTlbs();
    },
  }),
  mhpmevent: () => constant(),
  mhpmcounter: () => constant(),
  hpmcounter: (index) => userCounter(1 << index, constant()),
};

/** By number. */
export const csrs: (Csr | undefined)[] = new Array(4096).fill(undefined);
for (const [name, csr] of Object.entries(named)) csrs[CSR[name as CsrName]] = csr;
for (const [family, { base, first, last }] of Object.entries(CSR_FAMILIES)) {
  for (let index = first; index <= last; index++) csrs[base + index] = families[family as keyof typeof families](index);
}

/** A CSR's number says which mode it belongs to, and whether it is read-only. */
export const csrPrivilege = (number: number): number => (number >> 8) & 3;
export const isReadOnlyCsr = (number: number): boolean => number >> 10 === 3;
