/** Numbers and bits from the privileged specification. */
export const PRIVILEGE = { U: 0, S: 1, M: 3 } as const;
export type Mode = keyof typeof PRIVILEGE;

export function modeName(privilege: number): Mode {
  if (privilege === PRIVILEGE.M) return 'M';
  return privilege === PRIVILEGE.S ? 'S' : 'U';
}

/** The low half of `mstatus`. `sstatus` shows some of it. */
export const STATUS = {
  SIE: 1 << 1,
  MIE: 1 << 3,
  SPIE: 1 << 5,
  MPIE: 1 << 7,
  SPP: 1 << 8,
  MPP: 3 << 11,
  MPRV: 1 << 17,
  SUM: 1 << 18,
  MXR: 1 << 19,
  TVM: 1 << 20,
  TW: 1 << 21,
  TSR: 1 << 22,
} as const;
export const MPP_SHIFT = 11;
export const SSTATUS_BITS = STATUS.SIE | STATUS.SPIE | STATUS.SPP | STATUS.SUM | STATUS.MXR;
/** In the high half: U and S mode are 64 bits wide. */
export const STATUS_UXL_64 = 2;
export const STATUS_SXL_64 = 2 << 2;

/** The bits of `mip` and `mie`. A bit's position is its interrupt's cause code. */
export const INTERRUPT = {
  SSIP: 1 << 1,
  MSIP: 1 << 3,
  STIP: 1 << 5,
  MTIP: 1 << 7,
  SEIP: 1 << 9,
  MEIP: 1 << 11,
} as const;
export type InterruptName = keyof typeof INTERRUPT;
export const SUPERVISOR_INTERRUPTS = INTERRUPT.SSIP | INTERRUPT.STIP | INTERRUPT.SEIP;
export const MACHINE_INTERRUPTS = INTERRUPT.MSIP | INTERRUPT.MTIP | INTERRUPT.MEIP;

export const EXCEPTION = {
  instructionMisaligned: 0,
  instructionAccessFault: 1,
  illegalInstruction: 2,
  breakpoint: 3,
  loadMisaligned: 4,
  loadAccessFault: 5,
  storeMisaligned: 6,
  storeAccessFault: 7,
  ecallFromU: 8,
  ecallFromS: 9,
  ecallFromM: 11,
  instructionPageFault: 12,
  loadPageFault: 13,
  storePageFault: 15,
} as const;
export type ExceptionName = keyof typeof EXCEPTION;

export const PTE = { V: 1, R: 2, W: 4, X: 8, U: 16, G: 32, A: 64, D: 128 } as const;

/** The top four bits of `satp`. */
export const SATP_MODE = { bare: 0, sv39: 8 } as const;
/** In the high half of `menvcfg`. */
export const ENVCFG_STCE = 1 << 31;
/** The bits of `mcounteren`, `scounteren` and `mcountinhibit`. */
export const COUNTER = { CY: 1, TM: 2, IR: 4 } as const;
