import type { Hart } from '../../cpu/hart.ts';
import { PAGE_MASK, PAGE_SIZE, RAM, WORD } from '../../memory/layout.ts';
import type { Shadow } from './shadow.ts';

/** So many bytes from the start of a page, stored in order by one loop, make a fill. */
const SHORTEST_FILL = 16;
const QUIET_WORDS = [WORD.quietLoad, WORD.quietStatus + 2] as const;

/** A hart's stores in order from the start of a page. */
interface Run {
  start: number;
  /** Where the next would go, or -1. */
  next: number;
  pc: number;
  isFill: boolean;
  /** The store that last filled a whole page. It need not show again that it is a fill. */
  fillerPc: number;
}

interface Load {
  hart: number;
  pc: number;
  offset: number;
}

export interface LoopsState {
  runs: readonly Run[];
  lastLoad: Load;
  quiet: readonly Int32Array[];
}

/**
 * Most of a boot is two kinds of loop that have nothing to say: a hart that reads one word until it changes, and one that
 * fills or copies pages as it allocates or frees them. This tells the hart to keep quiet about those accesses.
 */
export class Loops {
  private runs: Run[] = [];
  private lastLoad: Load = { hart: 0, pc: 0, offset: -1 };
  private readonly harts: readonly Hart[];
  private readonly shadow: Shadow;

  constructor(harts: readonly Hart[], shadow: Shadow) {
    this.harts = harts;
    this.shadow = shadow;
    this.restore();
  }

  /** Whether a load only repeats the last. */
  repeats(hart: Hart, offset: number, size: number): boolean {
    const { id, words } = hart;
    const last = this.lastLoad;
    const repeats = this.isLast(hart, offset);
    const stride = words[WORD.quietStore] === 0 ? 0 : size;
    this.endWait();
    last.offset = offset;
    last.pc = words[WORD.pc];
    last.hart = id;
    if (repeats || stride > 0) {
      words[WORD.quietLoad] = RAM + offset + stride;
      words[WORD.quietLoad + 1] = stride;
    }
    return repeats;
  }

  /** An atomic has found a lock taken, and changed nothing. `wasLast` is what `isLast` said of it. */
  spins({ id, words }: Hart, offset: number, wasLast: boolean): void {
    this.lastLoad.offset = offset;
    this.lastLoad.pc = words[WORD.pc];
    this.lastLoad.hart = id;
    if (wasLast) words[WORD.quietAtomic] = RAM + offset;
  }

  /** Whether an access is the same as the last, with nothing between them. */
  isLast({ id, words }: Hart, offset: number): boolean {
    const last = this.lastLoad;
    return last.offset === offset && last.pc === words[WORD.pc] && last.hart === id;
  }

  /** Whether a store belongs to a fill. One that an interrupt broke off can go on. */
  fills(hart: Hart, offset: number, size: number): boolean {
    const { words } = hart;
    const run = this.runs[hart.id];
    this.end(hart);
    const isLongEnough = run.pc === run.fillerPc || offset - run.start >= SHORTEST_FILL;
    if (offset === run.next && words[WORD.pc] === run.pc && isLongEnough) {
      run.isFill = true;
      words[WORD.quietStore] = RAM + offset + size;
      words[WORD.quietStore + 1] = size;
      return true;
    }
    if ((offset & PAGE_MASK) === 0) {
      run.start = offset;
      run.next = offset + size;
      run.pc = words[WORD.pc];
      run.isFill = false;
    } else if (!run.isFill) run.next = offset === run.next ? offset + size : -1;
    return false;
  }

  /** The hart does something else. A page that it has filled to its end starts afresh. */
  end(hart: Hart): void {
    this.endWait();
    this.endFill(hart);
  }

  endFill({ id, words }: Hart): void {
    if (words[WORD.quietStore] === 0) return;
    const run = this.runs[id];
    run.next = words[WORD.quietStore] - RAM;
    words[WORD.quietStore] = 0;
    words[WORD.quietLoad] = 0;
    if (run.start + PAGE_SIZE <= run.next) run.fillerPc = run.pc;
    for (; run.start + PAGE_SIZE <= run.next; run.start += PAGE_SIZE) this.shadow.forgetPage(run.start);
  }

  save(): LoopsState {
    const quiet = this.harts.map(({ words }) => words.slice(...QUIET_WORDS));
    return { runs: this.runs.map((run) => ({ ...run })), lastLoad: { ...this.lastLoad }, quiet };
  }

  restore(state?: LoopsState): void {
    this.runs = this.harts.map(({ id }) => ({
      start: 0,
      next: -1,
      pc: 0,
      isFill: false,
      fillerPc: -1,
      ...state?.runs[id],
    }));
    this.lastLoad = { hart: 0, pc: 0, offset: -1, ...state?.lastLoad };
    for (const { id, words } of this.harts) words.fill(0, ...QUIET_WORDS).set(state?.quiet[id] ?? [], QUIET_WORDS[0]);
  }

  private endWait(): void {
    const last = this.lastLoad;
    if (last.offset < 0) return;
    const { words } = this.harts[last.hart];
    last.offset = -1;
    words[WORD.quietLoad] = 0;
    words[WORD.quietAtomic] = 0;
  }
}
