/** The CSRs that have a name of their own. */
export const CSR = {
  sstatus: 0x100,
  sie: 0x104,
  stvec: 0x105,
  scounteren: 0x106,
  senvcfg: 0x10a,
  sscratch: 0x140,
  sepc: 0x141,
  scause: 0x142,
  stval: 0x143,
  sip: 0x144,
  stimecmp: 0x14d,
  satp: 0x180,
  mstatus: 0x300,
  misa: 0x301,
  medeleg: 0x302,
  mideleg: 0x303,
  mie: 0x304,
  mtvec: 0x305,
  mcounteren: 0x306,
  menvcfg: 0x30a,
  mcountinhibit: 0x320,
  mscratch: 0x340,
  mepc: 0x341,
  mcause: 0x342,
  mtval: 0x343,
  mip: 0x344,
  tselect: 0x7a0,
  tdata1: 0x7a1,
  tdata2: 0x7a2,
  tdata3: 0x7a3,
  mcycle: 0xb00,
  minstret: 0xb02,
  cycle: 0xc00,
  time: 0xc01,
  instret: 0xc02,
  mvendorid: 0xf11,
  marchid: 0xf12,
  mimpid: 0xf13,
  mhartid: 0xf14,
  mconfigptr: 0xf15,
} as const;

export type CsrName = keyof typeof CSR;

/** Numbered families: the CSR named `pmpaddr7` is `base + 7`. */
export const CSR_FAMILIES = {
  pmpcfg: { base: 0x3a0, first: 0, last: 15 },
  pmpaddr: { base: 0x3b0, first: 0, last: 63 },
  mhpmevent: { base: 0x320, first: 3, last: 31 },
  mhpmcounter: { base: 0xb00, first: 3, last: 31 },
  hpmcounter: { base: 0xc00, first: 3, last: 31 },
} as const;

export const csrNumbers: ReadonlyMap<string, number> = new Map([
  ...Object.entries(CSR),
  ...Object.entries(CSR_FAMILIES).flatMap(([family, { base, first, last }]) =>
    Array.from({ length: last - first + 1 }, (_, i) => [`${family}${first + i}`, base + first + i] as const),
  ),
]);

export const csrNames: ReadonlyMap<number, string> = new Map([...csrNumbers].map(([name, number]) => [number, name]));
