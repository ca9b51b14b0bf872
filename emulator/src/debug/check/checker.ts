import type { Hart } from '../../cpu/hart.ts';
import type { Walker } from '../../cpu/page-walk.ts';
import { isStatus, type Watcher } from '../../cpu/watch.ts';
import { CSR } from '../../isa/csr-numbers.ts';
import type { Mnemonic } from '../../isa/instructions.ts';
import { PRIVILEGE, STATUS } from '../../isa/privileged.ts';
import type { Companion } from '../../machine/companions.ts';
import type { Machine } from '../../machine/machine.ts';
import { VIRTIO_BASE, VIRTIO_SIZE } from '../../machine/map.ts';
import { WORD } from '../../memory/layout.ts';
import type { Diagnosis } from '../diagnoses/diagnosis.ts';
import { Places } from '../diagnoses/places.ts';
import type { CodeMap } from '../inspect/code-map.ts';
import { DiskQueue } from './disk-queue.ts';
import { HartIds, type HartIdsState } from './hart-ids.ts';
import { LockRules, type Nestings } from './lock-rules.ts';
import { Locks } from './locks.ts';
import { Loops, type LoopsState } from './loops.ts';
import { Memory } from './memory.ts';
import { Races } from './races.ts';
import { Reports } from './reports.ts';
import { Shadow, type ShadowState } from './shadow.ts';
import { openInterrupts, SP_WORD, type Strand } from './strand.ts';
import { causeOf, Strands, type StrandsState } from './strands.ts';
import { Translations, type TranslationsState } from './translations.ts';
import { Variables } from './variables.ts';
import { Verdicts } from './verdicts.ts';

interface State {
  shadow: ShadowState;
  strands: StrandsState;
  loops: LoopsState;
  nestings: Nestings;
  translations: TranslationsState;
  hartIds: HartIdsState;
  given: Reports['given'];
}

/**
 * Looks for races, misused locks and missing fences, as docs/checks.md describes. Make it before the machine first runs.
 * It calls `report` in mid-step, once for each fault, and again whenever that step is replayed.
 */
export class Checker implements Watcher, Companion<State> {
  private readonly shadow: Shadow;
  private readonly strands: Strands;
  private readonly reports: Reports;
  private readonly rules: LockRules;
  private readonly locks: Locks;
  private readonly disk: DiskQueue;
  private readonly hartIds: HartIds;
  private readonly loops: Loops;
  private readonly memory: Memory;
  private readonly translations: Translations;

  constructor(machine: Machine, code: () => CodeMap, report: (diagnosis: Diagnosis) => void) {
    const harts = machine.harts.length;
    const variables = new Variables(code, new Places(machine, code));
    const shadow = new Shadow(machine.ram.size);
    const strands = new Strands(harts);
    const reports = new Reports(variables, report);
    const rules = new LockRules(variables, reports);
    const locks = new Locks(shadow, strands, rules);
    const disk = new DiskQueue(machine.board.virtio, shadow, reports);
    const hartIds = new HartIds(shadow, strands, reports);
    const races = new Races(shadow, new Verdicts(strands, variables, reports));
    this.shadow = shadow;
    this.strands = strands;
    this.reports = reports;
    this.rules = rules;
    this.locks = locks;
    this.disk = disk;
    this.hartIds = hartIds;
    this.loops = new Loops(machine.harts, shadow);
    this.memory = new Memory(machine, { shadow, races, locks, rules, disk, hartIds });
    this.translations = new Translations(harts, shadow, reports);
    machine.companions.add(this);
    machine.taps.addForTraps(this);
    machine.watch.start(this, machine.harts);
  }

  load(hart: Hart, offset: number, size: number, low: number): void {
    if (!this.loops.repeats(hart, offset, size)) this.memory.load(hart, this.strandOf(hart), offset, size, low);
  }

  store(hart: Hart, offset: number, size: number, low: number, rs2: number): void {
    if (!this.loops.fills(hart, offset, size)) this.memory.store(hart, this.strandOf(hart), offset, size, low, rs2);
  }

  atomic(hart: Hart, offset: number, size: number, name: Mnemonic, order: number, rd: number, rs2: number): void {
    const wasLast = this.loops.isLast(hart, offset);
    this.loops.end(hart);
    const isKeptOut = this.memory.atomic(hart, this.strandOf(hart), offset, size, name, order, rd, rs2);
    if (isKeptOut) this.loops.spins(hart, offset, wasLast);
  }

  fence(hart: Hart, sets: number): void {
    this.loops.endFill(hart);
    this.memory.fence(hart, this.strands.of(hart), sets);
  }

  fenceTranslations(hart: Hart, rs1: number): void {
    this.translations.fence(hart, rs1);
  }

  translated(hart: Hart, low: number, high: number, address: number, walker: Walker): boolean {
    return this.translations.use(hart, this.strands.of(hart), low, high, address, walker);
  }

  loadStackPointer(hart: Hart, low: number): void {
    // A handler may restore `sp` with the other registers.
    const { cause, stackTop } = this.strands.of(hart);
    if (low === hart.words[SP_WORD] || (cause !== 0 && low === stackTop)) return;
    this.strands.switchStack(hart);
    this.locks.switchStack(this.strands.of(hart));
  }

  copyThreadPointer(hart: Hart): void {
    this.hartIds.read(hart, this.strandOf(hart));
  }

  writeCsr(hart: Hart, number: number, low: number): void {
    this.loops.end(hart);
    if (number === CSR.satp) this.translations.switchTable(hart, this.strandOf(hart));
    else if (!isStatus(number)) this.strands.arm(hart);
    else if (low & (hart.privilege === PRIVILEGE.M ? STATUS.MIE : STATUS.SIE)) {
      // Only the first time matters, and interrupts may be off again before any access could show it.
      this.strands.letIn(hart, openInterrupts(hart, low));
      hart.words[WORD.quietStatus] = hart.privilege;
    }
  }

  device(hart: Hart, address: number, write: boolean, value: number): void {
    if (write) this.loops.end(hart);
    this.strands.device(hart, address, write, value);
    if (write && (address - VIRTIO_BASE) >>> 0 < VIRTIO_SIZE) {
      this.disk.writeRegister(hart, this.strandOf(hart), address - VIRTIO_BASE);
    }
  }

  trap(hart: Hart, isInterrupt: boolean, from: number): void {
    this.loops.end(hart);
    if (!isInterrupt) {
      this.strands.exception(hart);
    } else if (from === PRIVILEGE.U) {
      this.strands.interruptUser(hart, causeOf(hart));
    } else {
      // Interrupts may have come on since the last access.
      const strand = this.strands.of(hart);
      if (!(strand.open & causeOf(hart))) this.setOpen(hart, strand, strand.open | causeOf(hart));
      this.strands.enterHandler(hart, causeOf(hart));
    }
  }

  trapReturn(hart: Hart, level: number, to: number): void {
    this.loops.end(hart);
    this.strands.trapReturn(hart, level, to);
  }

  save(): State {
    return {
      shadow: this.shadow.save(),
      strands: this.strands.save(),
      loops: this.loops.save(),
      nestings: this.rules.save(),
      translations: this.translations.save(),
      hartIds: this.hartIds.save(),
      given: this.reports.given,
    };
  }

  restore(state: State | undefined): void {
    this.shadow.restore(state?.shadow ?? []);
    this.strands.restore(state?.strands);
    this.loops.restore(state?.loops);
    this.rules.restore(state?.nestings);
    this.translations.restore(state?.translations);
    this.hartIds.restore(state?.hartIds);
    this.reports.restore(state?.given);
    this.disk.locate();
  }

  reset(): void {
    const { given } = this.reports;
    this.restore(undefined);
    this.reports.restore(given);
  }

  partsOf(state: State): ShadowState {
    return state.shadow;
  }

  /** Each access looks at which interrupts are on, which is cheaper than hearing of every change. */
  private strandOf(hart: Hart): Strand {
    const strand = this.strands.of(hart);
    const open = openInterrupts(hart);
    if (open !== strand.open) this.setOpen(hart, strand, open);
    return strand;
  }

  private setOpen(hart: Hart, strand: Strand, open: number): void {
    const opens = open & ~strand.open;
    this.strands.setOpen(hart, open);
    if (opens && strand.holds.length > 0) this.locks.expose(hart, strand);
  }
}
