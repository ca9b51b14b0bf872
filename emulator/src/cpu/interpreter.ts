import { instructionLength } from '../isa/codec.ts';
import type { CodePage } from '../memory/code-cache.ts';
import { FUEL, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM, WORD } from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import { lookUpData, READ_TAG, WRITE_TAG } from '../memory/tlb.ts';
import {
  decodeInto,
  lengthOf,
  operationNames,
  operationOf,
  rdOf,
  rs1Of,
  rs2Of,
  sizeOf,
  TAPPED,
  WATCHED,
} from './decoded.ts';
import { atomicHandlers } from './execute/atomic.ts';
import { type Handler, JUMPED, NEXT, type Outcome, put, REFETCH, SKIPPED } from './execute/handler.ts';
import { integerHandlers } from './execute/integer.ts';
import { jumpHandlers } from './execute/jump.ts';
import { loadFrom, loadStoreHandlers, storeTo } from './execute/load-store.ts';
import { illegalInstruction, systemHandlers } from './execute/system.ts';
import { fetchWord } from './fetch.ts';
import type { Hart } from './hart.ts';
import { highOfSum, signedLess, unsignedLess } from './int64.ts';
import { isWatched } from './watch.ts';

const byName = {
  illegal: illegalInstruction,
  ...integerHandlers,
  ...jumpHandlers,
  ...loadStoreHandlers,
  ...atomicHandlers,
  ...systemHandlers,
};
type Handled = keyof typeof byName;
const handlers: Handler[] = operationNames.map((name) => byName[name as Handled]);

const FUEL_WORD = FUEL >> 2;
const PC = WORD.pc;
/** The loop came to an instruction that is not decoded yet. */
const UNDECODED = -1;

/** Runs instructions one by one, from decoded pages where it can. */
export class Interpreter {
  private readonly ram: Ram;
  /** With a translator, each taken branch ends a block, since a translation may start at its target. */
  private readonly stopsAtBranches: boolean;
  private readonly single = new Int32Array(PAGE_SIZE);

  constructor(ram: Ram, stopsAtBranches: boolean) {
    this.ram = ram;
    this.stopsAtBranches = stopsAtBranches;
  }

  /**
   * Runs from the pc, which is in `code`, until control leaves the straight path or fuel runs out.
   * Undefined means that it stopped at an instruction which only `step` can run.
   */
  runBlock(hart: Hart, code: CodePage): Outcome | undefined {
    for (;;) {
      const outcome = this.execute(hart, code.decoded, this.stopsAtBranches);
      if (outcome !== UNDECODED) return outcome;
      if (!this.decode(hart, code, hart.words[PC] & PAGE_MASK)) return undefined;
    }
  }

  /** Fetches, decodes and runs one instruction, caching nothing. */
  step(hart: Hart): void {
    const { words: arena } = this.ram.arena;
    const offset = hart.words[PC] & PAGE_MASK;
    // A fetch that traps is a step too.
    arena[FUEL_WORD]--;
    const word = fetchWord(hart);
    if (word === undefined) return;
    arena[FUEL_WORD]++;
    if (offset + instructionLength(word) > PAGE_SIZE) this.noteOverhang(hart, word >>> 16);
    const instruction = decodeInto(this.single, offset, word);
    if (instruction && hart.platform.watch.watcher && isWatched(instruction)) this.single[offset] |= WATCHED;
    if (this.ram.code.taps.size > 0) this.single[offset] |= TAPPED;
    this.execute(hart, this.single, true);
    this.single[offset] = 0;
  }

  /** Runs the one instruction at the pc, which `code` has decoded. */
  stepDecoded(hart: Hart, { decoded }: CodePage): void {
    const offset = hart.words[PC] & PAGE_MASK;
    this.single[offset] = decoded[offset];
    this.single[offset + 1] = decoded[offset + 1];
    this.execute(hart, this.single, true);
    this.single[offset] = 0;
  }

  private noteOverhang(hart: Hart, half: number): void {
    const page = hart.mmu.lookUpPc();
    if (page < 0) return;
    const code = this.ram.code.open(page);
    if (code.overhang === undefined) code.forgetRegions();
    code.overhang = half;
    this.ram.code.markCode((page << PAGE_SHIFT) + PAGE_SIZE - 2, 2);
  }

  private decode(hart: Hart, code: CodePage, offset: number): boolean {
    if (code.page < 0) return false;
    const start = (code.page << PAGE_SHIFT) + offset;
    const word = this.ram.arena.view.getInt32(RAM + start, true);
    const length = instructionLength(word);
    if (offset + length > PAGE_SIZE || this.ram.code.hasBreakpoint(start)) return false;
    this.ram.code.markCode(start, length);
    const instruction = decodeInto(code.decoded, offset, word);
    if (instruction && hart.platform.watch.covers(code.page) && isWatched(instruction)) code.decoded[offset] |= WATCHED;
    if (this.ram.code.taps.has(start)) code.decoded[offset] |= TAPPED;
    return true;
  }

  /** The commonest instructions are written out here, commonest first: calling a handler costs three times as much. */
  private execute(hart: Hart, decoded: Int32Array, stopsAtBranches: boolean): Outcome | typeof UNDECODED {
    const { words: arena, view } = this.ram.arena;
    const x = hart.words;
    const pageStart = x[PC] & ~PAGE_MASK;
    const tlb = x[WORD.dataTlb];
    let offset = x[PC] & PAGE_MASK;
    let fuel = arena[FUEL_WORD];
    let outcome: Outcome | typeof UNDECODED = NEXT;

    while (fuel > 0 && offset >>> 0 < PAGE_SIZE) {
      const packed = decoded[offset];
      if (packed === 0) {
        outcome = UNDECODED;
        break;
      }
      const imm = decoded[offset + 1];
      const rd = rdOf(packed);
      const rs2 = rs2Of(packed);
      const low = x[rs1Of(packed)];
      const high = x[rs1Of(packed) + 1];
      const sum = (low + imm) | 0;
      const sumHigh = highOfSum(low, high, imm);
      const name = operationNames[operationOf(packed)];
      let taken = false;
      let done = true;
      fuel--;
      if (packed >= TAPPED) {
        x[PC] = pageStart + offset;
        arena[FUEL_WORD] = fuel;
        if (packed & TAPPED) hart.platform.taps.report(hart);
        if (packed & WATCHED) hart.platform.watch.begin(hart, packed, imm);
      }

      switch (name) {
        case 'addi':
        case 'lui':
          put(x, rd, sum, sumHigh);
          break;
        case 'ld':
        case 'lw':
        case 'lbu':
        case 'lhu':
        case 'lwu':
        case 'lh':
        case 'lb': {
          const at = lookUpData(arena, tlb, READ_TAG, sum, sumHigh, sizeOf(packed));
          if (at !== 0) loadFrom(view, at, sizeOf(packed), name === 'lw' || name === 'lh' || name === 'lb', x, rd);
          done = at !== 0;
          break;
        }
        case 'sd':
        case 'sb':
        case 'sw':
        case 'sh': {
          const at = lookUpData(arena, tlb, WRITE_TAG, sum, sumHigh, sizeOf(packed));
          if (at !== 0) storeTo(view, at, sizeOf(packed), x, rs2);
          done = at !== 0;
          break;
        }
        case 'add': {
          const total = (low + x[rs2]) | 0;
          put(x, rd, total, (high + x[rs2 + 1] + (total >>> 0 < low >>> 0 ? 1 : 0)) | 0);
          break;
        }
        case 'bne':
        case 'beq':
          taken = (low === x[rs2] && high === x[rs2 + 1]) === (name === 'beq');
          break;
        case 'addiw':
        case 'addw': {
          const total = (sum + x[rs2]) | 0;
          put(x, rd, total, total >> 31);
          break;
        }
        case 'blt':
        case 'bge':
          taken = signedLess(low, high, x[rs2], x[rs2 + 1]) === (name === 'blt');
          break;
        case 'bltu':
        case 'bgeu':
          taken = unsignedLess(low, high, x[rs2], x[rs2 + 1]) === (name === 'bltu');
          break;
        case 'andi':
          put(x, rd, low & imm, high & (imm >> 31));
          break;
        default:
          name satisfies Handled;
          done = false;
      }

      if (!done) {
        x[PC] = pageStart + offset;
        arena[FUEL_WORD] = fuel;
        hart.instructionLength = lengthOf(packed);
        outcome = handlers[operationOf(packed)](hart, rd, rs1Of(packed), rs2, imm);
        if (outcome >= JUMPED) return outcome;
        fuel = arena[FUEL_WORD];
      }
      offset += taken ? imm : lengthOf(packed);
      if (taken && stopsAtBranches) outcome = imm > 0 ? SKIPPED : JUMPED;
      if (outcome !== NEXT) break;
    }

    arena[FUEL_WORD] = fuel;
    x[PC] = pageStart;
    hart.movePc(offset);
    return offset >>> 0 < PAGE_SIZE ? outcome : REFETCH;
  }
}
