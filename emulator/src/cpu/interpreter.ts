import { decode, instructionLength } from '../isa/codec.ts';
import { type Mnemonic, mnemonics } from '../isa/instructions.ts';
import type { CodePage } from '../memory/code-cache.ts';
import { FUEL, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM, WORD } from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import { atomicHandlers } from './execute/atomic.ts';
import { controlHandlers } from './execute/control.ts';
import { type Handler, JUMPED, NEXT, type Outcome, REFETCH } from './execute/handler.ts';
import { integerHandlers } from './execute/integer.ts';
import { loadStoreHandlers } from './execute/load-store.ts';
import { illegalInstruction, systemHandlers } from './execute/system.ts';
import { fetchWord } from './fetch.ts';
import type { Hart } from './hart.ts';

const byName: Record<Mnemonic, Handler> = {
  ...integerHandlers,
  ...controlHandlers,
  ...loadStoreHandlers,
  ...atomicHandlers,
  ...systemHandlers,
};
const handlers: Handler[] = [illegalInstruction, ...mnemonics.map((name) => byName[name])];
const handlerNumbers = new Map(mnemonics.map((name, index) => [name, index + 1]));

/**
 * A decoded instruction is two words: its immediate, and the rest packed as length (3 bits), handler (7), and the
 * word indices of rd (7), rs1 (6) and rs2 (6). A packed word is never 0.
 */
function decodeInto(decoded: Int32Array, at: number, word: number): void {
  const instruction = decode(word);
  decoded[at] = instructionLength(word);
  if (!instruction) return;
  const { name, rd, rs1, rs2, imm } = instruction;
  decoded[at] |= ((handlerNumbers.get(name) ?? 0) << 3) | ((2 * rd || WORD.discard) << 10) | (rs1 << 18) | (rs2 << 24);
  decoded[at + 1] = imm;
}

function execute(hart: Hart, packed: number, imm: number): Outcome {
  hart.instructionLength = packed & 7;
  return handlers[(packed >> 3) & 127](hart, (packed >> 10) & 127, (packed >> 17) & 63, (packed >> 23) & 63, imm);
}

/** Runs instructions one by one, from decoded pages where it can. */
export class Interpreter {
  private readonly ram: Ram;
  private readonly arena: Int32Array;
  private readonly single = new Int32Array(2);

  constructor(ram: Ram) {
    this.ram = ram;
    this.arena = ram.arena.words;
  }

  /**
   * Runs from the pc, which is in `code`, until control leaves the straight path or fuel runs out.
   * Undefined means that it stopped at an instruction which only `step` can run.
   */
  runBlock(hart: Hart, code: CodePage): Outcome | undefined {
    const { arena } = this;
    const { words } = hart;
    const { decoded } = code;
    let offset = words[WORD.pc] & PAGE_MASK;
    do {
      if (decoded[offset] === 0 && !this.fill(code, offset)) return undefined;
      const packed = decoded[offset];
      arena[FUEL >> 2]--;
      const outcome = execute(hart, packed, decoded[offset + 1]);
      if (outcome >= JUMPED) return outcome;
      offset += packed & 7;
      if (outcome === REFETCH || offset >= PAGE_SIZE) {
        hart.movePc(packed & 7);
        return REFETCH;
      }
      words[WORD.pc] += packed & 7;
    } while (arena[FUEL >> 2] > 0);
    return NEXT;
  }

  /** Fetches, decodes and runs one instruction, caching nothing. */
  step(hart: Hart): void {
    this.arena[FUEL >> 2]--;
    const word = fetchWord(hart);
    if (word === undefined) return;
    decodeInto(this.single, 0, word);
    if (execute(hart, this.single[0], this.single[1]) < JUMPED) hart.movePc(instructionLength(word));
  }

  private fill(code: CodePage, offset: number): boolean {
    if (code.page < 0) return false;
    const start = (code.page << PAGE_SHIFT) + offset;
    const word = this.ram.arena.view.getInt32(RAM + start, true);
    const length = instructionLength(word);
    if (offset + length > PAGE_SIZE || this.ram.code.breakpoints.has(start)) return false;
    this.ram.code.markCode(start, length);
    decodeInto(code.decoded, offset, word);
    return true;
  }
}
