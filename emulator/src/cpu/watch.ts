import { CSR } from '../isa/csr-numbers.ts';
import { type Instruction, instructions, type Mnemonic } from '../isa/instructions.ts';
import { PRIVILEGE, STATUS } from '../isa/privileged.ts';
import { PAGE_SHIFT, RAM, RAM_BASE, WORD } from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import { lookUpData, READ_TAG, WRITE_TAG } from '../memory/tlb.ts';
import { operationNames, operationOf, rdOf, rs1Of, rs2Of, sizeOf } from './decoded.ts';
import type { Hart } from './hart.ts';
import { highOfSum } from './int64.ts';
import type { Walker } from './page-walk.ts';
import { PMP_RIGHT } from './pmp.ts';

/**
 * Hears of what matters to the order of memory, in S and M mode, just before it happens. It may only look.
 * An `offset` counts from the start of RAM, and a register is an index into `hart.words`.
 */
export interface Watcher {
  /** `low` is the low half of the virtual address. Accesses to the function's own frame are left out. */
  load(hart: Hart, offset: number, size: number, low: number): void;
  store(hart: Hart, offset: number, size: number, low: number, rs2: number): void;
  /** `order` holds the `aq` and `rl` bits. An `sc` that fails is left out. */
  atomic(hart: Hart, offset: number, size: number, name: Mnemonic, order: number, rd: number, rs2: number): void;
  fence(hart: Hart, sets: number): void;
  /** `rs1` is 0 for every address. The hart's TLBs are empty, so that each page is `translated` anew. */
  fenceTranslations(hart: Hart, rs1: number): void;
  /** After a page table walk, in any mode. `address` is negative for a fault. False keeps it out of the TLB. */
  translated(hart: Hart, low: number, high: number, address: number, walker: Walker): boolean;
  /** `sp` is loaded from memory, and `low` will be its low half. */
  loadStackPointer(hart: Hart, low: number): void;
  /** Only while `SIE` or `MIE` is set. */
  copyThreadPointer(hart: Hart): void;
  /** A write to a CSR that can let in or raise an interrupt, or change the page table. `low` has the bits that it sets. */
  writeCsr(hart: Hart, number: number, low: number): void;
  /** After a device has taken an access. */
  device(hart: Hart, address: number, write: boolean, value: number): void;
}

const [SP, TP, FP] = [2, 4, 8];
export const ENABLE_BITS = STATUS.SIE | STATUS.MIE;
const LARGEST_FRAME = 4096;
const WATCHED_CSRS: readonly number[] = [CSR.satp, CSR.sstatus, CSR.mstatus, CSR.stimecmp, CSR.sip, CSR.mip];

const [OTHER, LOAD, STORE, ATOMIC] = [0, 1, 2, 3];
const QUIET_FIELDS = [undefined, WORD.quietLoad, WORD.quietStore, WORD.quietAtomic];

function kindOf(name: Mnemonic): number {
  const { format } = instructions[name];
  if (format.endsWith(',(rs1)')) return ATOMIC;
  if (format === 'rs2,imm(rs1)') return STORE;
  return format === 'rd,imm(rs1)' && name !== 'jalr' ? LOAD : OTHER;
}
const KINDS = Uint8Array.from(operationNames, (name) => (name === 'illegal' ? OTHER : kindOf(name)));

export function isWatched({ name, rd, rs1, rs2, imm }: Instruction): boolean {
  const kind = kindOf(name);
  if (kind !== OTHER) return kind === ATOMIC || rs1 !== SP || rd === SP;
  if (name.startsWith('csr')) return WATCHED_CSRS.includes(imm) && rs1 !== 0 && !name.startsWith('csrrc');
  if (name === 'add' || name === 'addi' || name === 'addiw') return imm === 0 && rs1 + rs2 === TP && rs1 * rs2 === 0;
  return name === 'fence' || name === 'sfence.vma';
}

export const isStatus = (csr: number): boolean => csr === CSR.sstatus || csr === CSR.mstatus;

/** The field of a hart that can keep this instruction from the watcher. */
export const quietFieldOf = ({ name }: Instruction): number | undefined => QUIET_FIELDS[kindOf(name)];

/** Brings a machine's one watcher the news from the interpreter, the MMU and translated code. */
export class Watch {
  watcher: Watcher | undefined;
  private readonly ram: Ram;
  /** By RAM page: whether S or M mode has run it. Other code is translated without any calls. */
  private privileged = new Uint8Array(0);
  /** An access that missed the TLB, and is reported once the MMU allows it. */
  private missed = { step: -1, packed: 0, imm: 0 };

  constructor(ram: Ram) {
    this.ram = ram;
  }

  start(watcher: Watcher, harts: readonly Hart[]): void {
    if (this.watcher) throw new Error('A machine can have only one watcher.');
    this.watcher = watcher;
    this.privileged = new Uint8Array(this.ram.size >> PAGE_SHIFT);
    for (const hart of harts) hart.mmu.selectTlbs();
    this.forgetCached();
  }

  /** Call after a restore. */
  forgetCached(): void {
    if (!this.watcher) return;
    this.missed.step = -1;
    this.ram.tlbs.emptyAll();
  }

  covers(page: number): boolean {
    return this.privileged[page] === 1;
  }

  /** From the interpreter, which has begun the step and does not know yet whether it will trap. */
  begin(hart: Hart, packed: number, imm: number): void {
    const { words } = hart;
    const kind = KINDS[operationOf(packed)];
    if (kind === OTHER) {
      this.report(hart, packed, imm, 0);
      return;
    }
    const base = rs1Of(packed);
    const size = sizeOf(packed);
    const displacement = kind === ATOMIC ? 0 : imm;
    const low = (words[base] + displacement) | 0;
    if (kind === ATOMIC && low & (size - 1)) return;
    const high = highOfSum(words[base], words[base + 1], displacement);
    const onlyReads = kind === LOAD || (kind === ATOMIC && operationNames[operationOf(packed)].startsWith('lr'));
    const at = lookUpData(this.ram.arena.words, words[WORD.dataTlb], onlyReads ? READ_TAG : WRITE_TAG, low, high, size);
    if (at !== 0) this.report(hart, packed, imm, at);
    else this.missed = { step: hart.platform.clock.steps, packed, imm };
  }

  /** From the MMU, which allows an access to a physical address in RAM. */
  allowed(hart: Hart, address: number, right: number): void {
    const { missed } = this;
    const offset = (address - RAM_BASE) | 0;
    if (right === PMP_RIGHT.X) {
      const page = offset >> PAGE_SHIFT;
      if (hart.privilege === PRIVILEGE.U || this.covers(page)) return;
      this.privileged[page] = 1;
      this.ram.code.forgetPage(page);
    } else if (missed.step === hart.platform.clock.steps) {
      missed.step = -1;
      if (right === PMP_RIGHT.W) this.ram.commit(offset >> PAGE_SHIFT);
      this.report(hart, missed.packed, missed.imm, RAM + offset);
    }
  }

  /** An instruction is about to take effect. `at` is where its operand lies in the arena. */
  report(hart: Hart, packed: number, imm: number, at: number): void {
    const { watcher } = this;
    const { words } = hart;
    if (!watcher || words[WORD.privilege] === PRIVILEGE.U) return;
    const kind = KINDS[operationOf(packed)];
    const base = rs1Of(packed);
    if (kind === LOAD || kind === STORE) {
      const quiet = kind === LOAD ? WORD.quietLoad : WORD.quietStore;
      if (words[quiet] === at) words[quiet] += words[quiet + 1];
      else if (rdOf(packed) === 2 * SP) watcher.loadStackPointer(hart, this.ram.arena.words[at >> 2]);
      else if (base === 2 * FP && imm < 0 && (words[base] - words[2 * SP]) >>> 0 < LARGEST_FRAME) return;
      else if (kind === LOAD) watcher.load(hart, at - RAM, sizeOf(packed), (words[base] + imm) | 0);
      else watcher.store(hart, at - RAM, sizeOf(packed), (words[base] + imm) | 0, rs2Of(packed));
    } else this.reportRarer(watcher, hart, packed, imm, at);
  }

  private reportRarer(watcher: Watcher, hart: Hart, packed: number, imm: number, at: number): void {
    const name = operationNames[operationOf(packed)] as Mnemonic;
    if (KINDS[operationOf(packed)] === ATOMIC) {
      if (hart.words[WORD.quietAtomic] === at) return;
      if ((name === 'sc.w' || name === 'sc.d') && hart.words[WORD.reservation] !== at) return;
      watcher.atomic(hart, at - RAM, sizeOf(packed), name, imm, rdOf(packed), rs2Of(packed));
    } else if (name === 'fence') {
      watcher.fence(hart, imm);
    } else if (name === 'sfence.vma') {
      hart.mmu.emptyOwnTlbs();
      watcher.fenceTranslations(hart, rs1Of(packed));
    } else if (imm !== 0) {
      const source = rs1Of(packed);
      if (isStatus(imm) && hart.words[WORD.quietStatus] === hart.privilege) return;
      watcher.writeCsr(hart, imm, name.endsWith('i') ? source >> 1 : hart.words[source]);
    } else if (hart.words[WORD.mstatus] & ENABLE_BITS) watcher.copyThreadPointer(hart);
  }
}
