import type { Hart } from '../cpu/hart.ts';
import type { Watch } from '../cpu/watch.ts';
import { instructionLength } from '../isa/codec.ts';
import { CARE, type CodePage } from '../memory/code-cache.ts';
import { HART_SIZE, HARTS, PAGE_SHIFT, PAGE_SIZE, RAM } from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import { emitDispatcher } from './dispatcher.ts';
import { canTranslate, emitRegion } from './emit-region.ts';
import type { Style } from './emitter.ts';
import { accessDevice, studyExit } from './exits.ts';
import { type CodeSource, findRegion, type Region } from './region.ts';
import { runSweep } from './run-sweep.ts';
import type { Sweep } from './sweep.ts';
import { type Compiled, type HostCalls, instantiate } from './wasm-module.ts';

export interface Tuning {
  /** How often the interpreter starts at a place before it is translated. A power of two. */
  hot: number;
  /** The cache is emptied when it would hold more than this. */
  mostRegions: number;
  mostInstructions: number;
}

const DEFAULT_TUNING: Tuning = { hot: 256, mostRegions: 16_000, mostInstructions: 500_000 };

/** Places this many times cooler than hot are translated along with a hot one, since each module has a fixed cost. */
const WARM_RATIO = 4;
const LARGEST_BATCH = 32;
const MOST_WARM = 1024;
const MOST_VERSIONS = 4;
/** Regions overlap, so that each runs for long. Once a page's hold this many steps, they stop where others start. */
const CROWDED_STEPS = 4096;
/** One side exit in this many is studied. A prime, so that no loop keeps its other exits out of sight. */
const EXITS_PER_SAMPLE = 61;

interface TranslatorStats {
  regions: number;
  modules: number;
  /** Times that a translation was used again for the same code in another page. */
  reused: number;
  flushes: number;
  /** Passes of loops that were done in bulk. */
  swept: number;
}

/** A compiled region, and the code that it was made from. It holds for any page with that code at those offsets. */
interface Translation {
  index: number;
  entry: number;
  care: number;
  watched: boolean;
  /** Each has its offset in the high half, and its value in the low one. */
  halfwords: Int32Array;
}

interface Place {
  code: CodePage;
  offset: number;
}

/** Decides what to translate, and keeps the translations. */
export class Translator {
  readonly stats: TranslatorStats = { regions: 0, modules: 0, reused: 0, flushes: 0, swept: 0 };
  private readonly ram: Ram;
  private readonly memory: WebAssembly.Memory;
  private readonly tuning: Tuning;
  private readonly table: WebAssembly.Table;
  private readonly dispatch: Compiled;
  private readonly watch: Watch;
  private readonly calls: HostCalls;
  /** By a hash of their first instruction. With these, a forked or reloaded program is not translated again. */
  private readonly byContent = new Map<number, Translation[]>();
  private readonly sweeps: { sweep: Sweep; style: Style }[] = [];
  private readonly warm: Place[] = [];
  private exits = 0;
  private regionsHeld = 0;
  private instructionsHeld = 0;

  /** Undefined where the host has no WebAssembly, or its policy forbids compiling any. */
  static create(ram: Ram, harts: readonly Hart[], tuning: Tuning = DEFAULT_TUNING): Translator | undefined {
    const { memory } = ram.arena;
    if (!memory) return undefined;
    try {
      return new Translator(ram, harts, memory, tuning);
    } catch {
      return undefined;
    }
  }

  private constructor(ram: Ram, harts: readonly Hart[], memory: WebAssembly.Memory, tuning: Tuning) {
    const size = tuning.mostRegions + LARGEST_BATCH + 1;
    this.ram = ram;
    this.memory = memory;
    this.tuning = tuning;
    const hartAt = (base: number): Hart => harts[((base - HARTS) / HART_SIZE) | 0];
    const { taps, watch } = harts[0].platform;
    this.watch = watch;
    this.calls = {
      tap: (base) => taps.report(hartAt(base)),
      watch: (base, packed, imm, at) => watch.report(hartAt(base), packed, imm, at),
      device: (base, packed, imm) => (accessDevice(hartAt(base), packed, imm) ? 1 : 0),
      sweep: (base, id) => {
        const passes = runSweep(hartAt(base), this.sweeps[id].sweep, this.sweeps[id].style);
        this.stats.swept += passes;
        return passes;
      },
    };
    this.table = new WebAssembly.Table({ element: 'anyfunc', initial: size, maximum: size });
    [this.dispatch] = instantiate([emitDispatcher(size)], { memory, table: this.table });
  }

  /** Runs translated code from the pc. False means that the interpreter must take the next step. */
  run(hart: Hart): boolean {
    return this.dispatch(hart.base) === 1;
  }

  /** Hears that a region has left the instruction at the pc to the interpreter, and not for lack of fuel. */
  noteExit(hart: Hart, code: CodePage): void {
    if (--this.exits > 0) return;
    this.exits = EXITS_PER_SAMPLE;
    studyExit(hart, code, this.tuning.hot / WARM_RATIO);
  }

  /** Counts a start of the interpreter at a place with no translation. True means that it has one now. */
  count(code: CodePage, offset: number): boolean {
    const heat = ++code.heat[offset >> 1];
    if (heat & (heat - 1)) return false;
    if (this.reuse({ code, offset })) return true;
    if (heat === this.tuning.hot / WARM_RATIO) this.noteWarm({ code, offset });
    if (heat === this.tuning.hot) this.translate([{ code, offset }, ...this.takeWarmPlaces(code, offset)]);
    return code.regions[offset >> 1] !== 0;
  }

  private noteWarm(place: Place): void {
    if (this.warm.push(place) > MOST_WARM) this.warm.shift();
  }

  private takeWarmPlaces(hotCode: CodePage, hotOffset: number): Place[] {
    const stillWanted = ({ code, offset }: Place) =>
      (code !== hotCode || offset !== hotOffset) &&
      code.regions[offset >> 1] === 0 &&
      code.heat[offset >> 1] >= this.tuning.hot / WARM_RATIO;
    return this.warm.splice(1 - LARGEST_BATCH).filter(stillWanted);
  }

  private translate(places: Place[]): void {
    if (this.regionsHeld >= this.tuning.mostRegions || this.instructionsHeld >= this.tuning.mostInstructions)
      this.flush();
    const found = places.flatMap((place) => {
      const region = findRegion(this.sourceOf(place.code), place.offset);
      place.code.translatedSteps += region.steps.length;
      return region.entry.instruction ? [{ place, region }] : [];
    });
    if (found.length === 0) return;
    const functions = found.map(({ place, region }) => {
      const style = this.styleOf(place.code);
      return emitRegion(region, this.ram, style, (sweep) => this.sweeps.push({ sweep, style }) - 1);
    });
    const compiled = instantiate(functions, { memory: this.memory, ...this.calls });
    for (const [i, { place, region }] of found.entries()) this.keep(place, region, compiled[i]);
    this.stats.modules++;
  }

  private keep(place: Place, region: Region, compiled: Compiled): void {
    const offsets = region.steps.flatMap(({ offset, length, instruction, overhang }) => {
      if (!instruction) return [];
      return length === 4 && overhang === undefined ? [offset, offset + 2] : [offset];
    });
    const translation: Translation = {
      index: ++this.regionsHeld,
      entry: place.offset,
      care: place.code.care,
      watched: this.watch.covers(place.code.page),
      halfwords: Int32Array.from(new Set(offsets), (offset) => (offset << 16) | this.halfword(place.code, offset)),
    };
    this.table.set(translation.index, compiled);
    this.instructionsHeld += region.steps.length;
    this.stats.regions++;
    this.install(place.code, translation);
    if (region.isMarked) return;
    const key = this.keyOf(place);
    this.byContent.set(key, [translation, ...(this.byContent.get(key) ?? [])].slice(0, MOST_VERSIONS));
  }

  private reuse(place: Place): boolean {
    const { code } = place;
    const candidates = this.byContent.get(this.keyOf(place));
    if (!candidates) return false;
    const source = this.sourceOf(code);
    const isMarked = (offset: number): boolean =>
      source.hasBreakpoint(offset) || source.hasTap(offset) || source.reachesDevice(offset);
    const match = candidates.find(
      ({ entry, care, watched, halfwords }) =>
        watched === this.watch.covers(code.page) &&
        entry === place.offset &&
        (code.care & ~care) === 0 &&
        halfwords.every((packed) => this.halfword(code, packed >> 16) === (packed & 0xffff)) &&
        !halfwords.some((packed) => isMarked(packed >> 16)),
    );
    if (!match) return false;
    this.install(code, match);
    this.stats.reused++;
    return true;
  }

  private install(code: CodePage, { index, entry, halfwords }: Translation): void {
    for (const packed of halfwords) this.ram.code.markCode((code.page << PAGE_SHIFT) + (packed >> 16), 2);
    code.regions[entry >> 1] = index;
  }

  private flush(): void {
    for (let index = 1; index <= this.regionsHeld; index++) this.table.set(index, null);
    this.ram.code.forgetRegions();
    this.byContent.clear();
    this.sweeps.length = 0;
    this.regionsHeld = 0;
    this.instructionsHeld = 0;
    this.stats.flushes++;
  }

  private keyOf({ code, offset }: Place): number {
    return (offset << 16) | (this.halfword(code, offset) ^ this.halfword(code, offset + 2));
  }

  private halfword(code: CodePage, offset: number): number {
    return this.ram.arena.halves[(RAM + (code.page << PAGE_SHIFT) + offset) >> 1];
  }

  private styleOf({ page, care }: CodePage): Style {
    return {
      watched: this.watch.covers(page),
      physical: !(care & CARE.needsTlb),
      sharesChecks: !(care & CARE.spansPages),
      checksCodeMap: (care & CARE.storesBesideCode) !== 0,
    };
  }

  private sourceOf(code: CodePage): CodeSource {
    const start = code.page << PAGE_SHIFT;
    return {
      word: (offset) => {
        const word = this.ram.arena.view.getInt32(RAM + start + offset, true);
        if (offset + instructionLength(word) <= PAGE_SIZE) return word;
        return code.overhang === undefined ? undefined : (word & 0xffff) | (code.overhang << 16);
      },
      startsAnother: (offset) =>
        code.translatedSteps > CROWDED_STEPS &&
        (code.regions[offset >> 1] !== 0 || code.heat[offset >> 1] >= this.tuning.hot / WARM_RATIO),
      hasRun: (offset) => this.ram.code.isCode(start + offset),
      hasBreakpoint: (offset) => this.ram.code.hasBreakpoint(start + offset),
      hasTap: (offset) => this.ram.code.taps.has(start + offset),
      reachesDevice: (offset) => code.deviceAccesses.has(offset),
      canTranslate,
    };
  }
}
