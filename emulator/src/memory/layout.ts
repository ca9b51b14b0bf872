/**
 * Where everything lies in the one linear memory that the interpreter and translated code share.
 * Addresses count bytes. Tables are sparse: the host commits only the parts that are touched.
 */
export const PAGE_SHIFT = 12;
export const PAGE_SIZE = 1 << PAGE_SHIFT;
export const PAGE_MASK = PAGE_SIZE - 1;

/** The physical address at which RAM starts. */
export const RAM_BASE = 0x8000_0000;

const MAX_HARTS = 8;
const MAX_RAM = 1 << 30;

/** Steps left in the current slice of the run. */
export const FUEL = 0;
/** Eight bytes through which device accesses and other slow loads and stores pass. */
export const SCRATCH = 8;

/** A hart's 64-bit fields, which follow x0 to x31, as indices of 32-bit words. The high half follows the low one. */
export const WORD = {
  /** Takes what is written to x0. */
  discard: 64,
  pc: 66,
  privilege: 68,
  /** The address of the TLB for loads and stores, and for fetches. They differ under `mstatus.MPRV`. */
  dataTlb: 70,
  fetchTlb: 72,
  /** The physical address that `lr` reserved, as an address in this memory; 0 for none. */
  reservation: 74,
  mstatus: 76,
  mie: 78,
  mip: 80,
  medeleg: 82,
  mideleg: 84,
  mtvec: 86,
  mscratch: 88,
  mepc: 90,
  mcause: 92,
  mtval: 94,
  mcounteren: 96,
  mcountinhibit: 98,
  menvcfg: 100,
  mhartid: 102,
  stvec: 104,
  sscratch: 106,
  sepc: 108,
  scause: 110,
  stval: 112,
  scounteren: 114,
  senvcfg: 116,
  satp: 118,
  /** A watcher is not told of such an access at this place in this memory. The high half is then added to it. */
  quietLoad: 120,
  quietStore: 122,
  quietAtomic: 124,
  /** Nor of writes to `mstatus` or `sstatus` at this privilege. */
  quietStatus: 126,
} as const;

export const HART_SIZE = 512;
export const HARTS = HART_SIZE;

/** A direct-mapped entry for loads and stores. A tag is the address of the virtual page's last byte, so 0 never hits. */
export const DATA_ENTRY = {
  readTag: 0,
  writeTag: 8,
  /** Added to the low half of a virtual address, it gives an address in this memory. */
  addend: 16,
  /** 1 if a store may go ahead provided that it touches no code. */
  writableBesideCode: 20,
  /** Entries that allow stores are chained by RAM page, so that the right can be taken back quickly. */
  writtenPage: 24,
  nextWriter: 28,
} as const;
export const DATA_ENTRY_SHIFT = 5;
export const DATA_ENTRIES = 1 << 15;

export const FETCH_ENTRY = { tag: 0, page: 8 } as const;
export const FETCH_ENTRY_SHIFT = 4;
export const FETCH_ENTRIES = 1 << 10;

/** Each TLB holds its fetch entries, then its data entries. */
export const TLB_DATA = FETCH_ENTRIES << FETCH_ENTRY_SHIFT;
export const TLB_SIZE = TLB_DATA + (DATA_ENTRIES << DATA_ENTRY_SHIFT);
export const TLB_COUNT = 32;
export const TLBS = (HARTS + MAX_HARTS * HART_SIZE + PAGE_MASK) & ~PAGE_MASK;

/** For each RAM page, 32 bits: its slot in the code cache, or 0. */
export const CODE_SLOT_OF_PAGE = TLBS + TLB_COUNT * TLB_SIZE;
export const CODE_SLOTS = 1024;
/** For each slot and each halfword of its page, 16 bits: the translated region that starts there, or 0. */
export const REGION_ENTRIES = CODE_SLOT_OF_PAGE + (MAX_RAM >> PAGE_SHIFT) * 4;

/** For each RAM page, a byte that is 1 if a store by physical address may go straight to it. */
export const WRITABLE_PAGES = REGION_ENTRIES + CODE_SLOTS * PAGE_SIZE;

export const RAM = WRITABLE_PAGES + (MAX_RAM >> PAGE_SHIFT);

/** After RAM comes the code map: for each 8 bytes of RAM, a byte that is 1 if they hold decoded code. */
export const CODE_GRANULE_SHIFT = 3;
