import type { Hart } from '../../cpu/hart.ts';
import { CSR } from '../../isa/csr-numbers.ts';
import { SUPERVISOR_INTERRUPTS } from '../../isa/privileged.ts';
import { WORD } from '../../memory/layout.ts';
import { forgetMarksAfter, Mark } from './mark.ts';

/** A poll is marked once it is this long, since every read starts one. */
const NOTABLE_POLL = 8;

/** The last write to each CSR that a diagnosis may blame. A mark's value is the low half of what was asked for. */
export class CsrRecord {
  readonly mie = new Mark();
  /** Also a write to `mie` that changed one of its bits. */
  readonly sie = new Mark();
  readonly mideleg = new Mark();
  readonly medeleg = new Mark();
  readonly mtvec = new Mark();
  readonly stvec = new Mark();
  readonly mepc = new Mark();
  readonly stimecmp = new Mark();
  /** Its value is the high half, which holds the mode. */
  readonly satp = new Mark();
  /** The low word that the last change to `stvec` replaced. */
  formerStvec = 0;
  /** The bits that `mie` has ever had. */
  everEnabled = 0;
  /** The first writes, where the others are the last. */
  readonly mscratch = new Mark();
  readonly sscratch = new Mark();
  private enabled = 0;

  write(hart: Hart, number: number, low: number, high: number): void {
    if (number === CSR.satp) this.satp.set(hart, high);
    else if (number === CSR.stvec) this.writeStvec(hart, low);
    else if (number === CSR.stimecmp) this.stimecmp.set(hart, low);
    else if (number === CSR.mtvec) this.mtvec.set(hart, low);
    else if (number === CSR.sscratch && !this.sscratch.isSet) this.sscratch.set(hart, low);
    else if (number === CSR.mscratch && !this.mscratch.isSet) this.mscratch.set(hart, low);
    else if (number === CSR.mepc) this.mepc.set(hart, low);
    else if (number === CSR.medeleg) this.medeleg.set(hart, low);
    else if (number === CSR.mideleg) this.mideleg.set(hart, low);
    else if (number === CSR.mie || number === CSR.sie) this.writeEnables(hart, number, low);
  }

  private writeEnables(hart: Hart, number: number, low: number): void {
    const enabled = hart.words[WORD.mie];
    if (number === CSR.mie) this.mie.set(hart, low);
    if (number === CSR.sie || (enabled ^ this.enabled) & SUPERVISOR_INTERRUPTS) this.sie.set(hart, low);
    this.enabled = enabled;
    this.everEnabled |= enabled;
  }

  forgetAfter(step: number): void {
    forgetMarksAfter(step, this);
  }

  private writeStvec(hart: Hart, low: number): void {
    if (low !== this.stvec.value) this.formerStvec = this.stvec.value;
    this.stvec.set(hart, low);
  }
}

/** A hart's latest run of device reads by one instruction, all of one register and one value. */
export class PollRecord {
  address = 0;
  reads = 0;
  /** An early read of the run. Its value is what they all gave. */
  readonly mark = new Mark();
  private value = 0;
  private pc = 0;

  get isNotable(): boolean {
    return this.reads >= NOTABLE_POLL;
  }

  read(hart: Hart, address: number, value: number): void {
    const pc = hart.words[WORD.pc];
    if (address !== this.address || value !== this.value || pc !== this.pc) {
      this.address = address;
      this.value = value;
      this.pc = pc;
      this.reads = 0;
    }
    if (++this.reads === NOTABLE_POLL) this.mark.set(hart, value);
  }

  end(): void {
    this.reads = 0;
  }
}
