import { PRIVILEGE } from '../isa/privileged.ts';
import { TWO_TO_32 } from './int64.ts';

export const PMP_RIGHT = { R: 1, W: 2, X: 4 } as const;
const LOCKED = 0x80;
const MATCHING = { OFF: 0, TOR: 1, NA4: 2, NAPOT: 3 } as const;
const CONFIG_BITS = 0x9f;
/** An address register holds bits 55 to 2 of a physical address. */
const ADDRESS_HIGH_BITS = 0x3f_ffff;

const matching = (config: number): number => (config >> 3) & 3;

interface Rule {
  start: number;
  end: number;
  config: number;
}

export interface PmpState {
  config: number[];
  addressLow: number[];
  addressHigh: number[];
}

/** Gives equal sets of rules equal numbers, so that harts with the same rules share TLBs. */
export class PmpIds {
  private readonly known = new Map<string, number>();
  private next = 0;

  idOf(rules: Rule[]): number {
    const key = JSON.stringify(rules);
    if (this.known.size > 1000) this.known.clear();
    const id = this.known.get(key) ?? this.next++;
    this.known.set(key, id);
    return id;
  }
}

/** Physical memory protection, with a grain of four bytes. Entries that the hart lacks read as zero. */
export class Pmp {
  id = 0;
  readonly entries: number;
  private readonly ids: PmpIds;
  private state: PmpState;
  private rules: Rule[] = [];

  constructor(entries: number, ids: PmpIds) {
    this.entries = entries;
    this.ids = ids;
    const zeros = () => new Array<number>(entries).fill(0);
    this.state = { config: zeros(), addressLow: zeros(), addressHigh: zeros() };
    this.rebuild();
  }

  /** The configuration bytes of entries `first` to `first + 3`. */
  configWord(first: number): number {
    let word = 0;
    for (let i = 0; i < 4; i++) word |= (this.state.config[first + i] ?? 0) << (8 * i);
    return word;
  }

  setConfigWord(first: number, word: number): void {
    const { config } = this.state;
    for (let i = 0; i < 4 && first + i < this.entries; i++) {
      const byte = (word >> (8 * i)) & CONFIG_BITS;
      // Write without read is reserved.
      if (!(config[first + i] & LOCKED)) config[first + i] = byte & PMP_RIGHT.R ? byte : byte & ~PMP_RIGHT.W;
    }
    this.rebuild();
  }

  addressLow(entry: number): number {
    return this.state.addressLow[entry] ?? 0;
  }

  addressHigh(entry: number): number {
    return this.state.addressHigh[entry] ?? 0;
  }

  setAddress(entry: number, low: number, high: number): void {
    const { config, addressLow, addressHigh } = this.state;
    const next = config[entry + 1] ?? 0;
    if (entry >= this.entries || config[entry] & LOCKED || (next & LOCKED && matching(next) === MATCHING.TOR)) return;
    addressLow[entry] = low;
    addressHigh[entry] = high & ADDRESS_HIGH_BITS;
    this.rebuild();
  }

  /** True when the hart has entries and none is on, so that S and U mode can reach nothing. */
  get deniesAll(): boolean {
    return this.entries > 0 && this.rules.length === 0;
  }

  allows(address: number, size: number, right: number, privilege: number): boolean {
    for (const { start, end, config } of this.rules) {
      if (address >= end || address + size <= start) continue;
      if (address < start || address + size > end) return false;
      return (privilege === PRIVILEGE.M && !(config & LOCKED)) || (config & right) !== 0;
    }
    return privilege === PRIVILEGE.M || this.entries === 0;
  }

  save(): PmpState {
    const { config, addressLow, addressHigh } = this.state;
    return { config: [...config], addressLow: [...addressLow], addressHigh: [...addressHigh] };
  }

  restore(state: PmpState): void {
    this.state = state;
    this.state = this.save();
    this.rebuild();
  }

  private rebuild(): void {
    this.rules = this.state.config
      .map((config, entry) => ({ ...this.range(entry), config }))
      .filter(({ start, end }) => start < end);
    this.id = this.ids.idOf(this.rules);
  }

  private range(entry: number): { start: number; end: number } {
    const byteAddress = (low: number, high: number) => (high * TWO_TO_32 + (low >>> 0)) * 4;
    const [low, high] = [this.addressLow(entry), this.addressHigh(entry)];
    const address = byteAddress(low, high);
    switch (matching(this.state.config[entry])) {
      case MATCHING.TOR:
        return { start: byteAddress(this.addressLow(entry - 1), this.addressHigh(entry - 1)), end: address };
      case MATCHING.NA4:
        return { start: address, end: address + 4 };
      case MATCHING.NAPOT: {
        // The trailing ones give the size, and clearing them gives the start.
        const start = low === -1 ? byteAddress(0, high & (high + 1)) : byteAddress(low & (low + 1), high);
        const ones = low === -1 ? 32 + trailingOnes(high) : trailingOnes(low);
        return { start, end: start + 2 ** (ones + 3) };
      }
      default:
        return { start: 0, end: 0 };
    }
  }
}

function trailingOnes(word: number): number {
  return 31 - Math.clz32(~word & (word + 1));
}
