import { readElf } from '../../elf/read.ts';
import {
  type Contents,
  type DebugFunction,
  type Global,
  type LineRange,
  type Local,
  readContents,
} from './contents.ts';
import type { Location } from './format.ts';
import { covers, rangeAt } from './ranges.ts';
import { type ProgramSymbol, readSymbols } from './symbols.ts';
import type { Type } from './types.ts';

export { findMember, type Member, sizeOf, typeName } from './types.ts';
export type { DebugFunction, Global, LineRange, Local, ProgramSymbol, Type };

const SP = 2;

/** How to find the caller from one instruction of a function. */
export interface Frame {
  /** The frame address, which is the caller's `sp`, is this register plus `offset`. */
  register: number;
  offset: number;
  /** The caller's registers that lie at offsets from the frame address. Any other that calls preserve, and `ra`, is unchanged. */
  saved: [register: number, offset: number][];
}

/**
 * What a program's ELF file says about it. One from another toolchain gives symbols alone.
 * Throws an `InputError` if `elf` is not a RISC-V ELF file.
 */
export function readDebugInfo(elf: Uint8Array): DebugInfo {
  return new DebugInfo(elf);
}

/** Addresses are those that the program is linked at. Those in the upper half of the address space are negative. */
export class DebugInfo {
  readonly symbols: readonly ProgramSymbol[];
  private readonly extents: ReturnType<typeof readSymbols>['extents'];
  private readonly symbolsByName = new Map<string, ProgramSymbol>();
  private readonly load: () => Contents;
  private loaded?: Contents;

  constructor(bytes: Uint8Array) {
    const elf = readElf(bytes, 'program');
    ({ all: this.symbols, extents: this.extents } = readSymbols(elf));
    for (const symbol of this.symbols) {
      if (symbol.global || !this.symbolsByName.has(symbol.name)) this.symbolsByName.set(symbol.name, symbol);
    }
    this.load = () => readContents(elf);
  }

  private get contents(): Contents {
    this.loaded ??= this.load();
    return this.loaded;
  }

  /** In address order. Empty if the file has symbols alone. */
  get lines(): readonly LineRange[] {
    return this.contents.lines;
  }

  get functions(): readonly DebugFunction[] {
    return this.contents.functions;
  }

  get globals(): readonly Global[] {
    return this.contents.globals;
  }

  /** The global symbol of that name, or else the first static one. */
  symbol(name: string): ProgramSymbol | undefined {
    return this.symbolsByName.get(name);
  }

  /** The function or variable that holds an address, or the nearest label before it. */
  symbolAt(address: number): ProgramSymbol | undefined {
    return rangeAt(this.extents, address)?.symbol;
  }

  lineAt(address: number): LineRange | undefined {
    return rangeAt(this.lines, address);
  }

  /** The code of a line, or of the lines from `line` to `lastLine`, in address order. */
  codeOf(file: string, line: number, lastLine = line): LineRange[] {
    return this.lines.filter((range) => range.line >= line && range.line <= lastLine && range.file === file);
  }

  functionAt(address: number): DebugFunction | undefined {
    return rangeAt(this.functions, address);
  }

  /** A variable at file scope. Where static ones share a name, that of `file` is preferred. */
  global(name: string, file?: string): Global | undefined {
    const named = this.globals.filter((global) => global.name === name);
    return named.find((global) => global.file === file) ?? named.find((global) => !global.static) ?? named[0];
  }

  /** A struct, union or enum by its tag, from a file that knows its members if there is one. */
  type(tag: string): Type | undefined {
    const named = this.contents.types.filter((type) => type.kind !== 'integer' && 'name' in type && type.name === tag);
    return named.find((type) => 'size' in type && type.size > 0) ?? named[0];
  }

  /** The value of a macro that stands for an integer. */
  define(name: string): number | undefined {
    return this.contents.defines.get(name);
  }

  /** The parameters and locals in scope at an address, each with its place there if it has one. */
  localsAt(address: number): (Local & { location?: Location<number> })[] {
    const visible = new Map<string, Local & { location?: Location<number> }>();
    for (const local of this.functionAt(address)?.locals ?? []) {
      if (local.scope && !covers(local.scope, address)) continue;
      visible.set(local.name, { ...local, location: local.locations.find((location) => covers(location, address)) });
    }
    return [...visible.values()];
  }

  /** Undefined outside compiled C functions. For a caller's frame, ask about its return address less 1. */
  frameAt(address: number): Frame | undefined {
    const found = this.functionAt(address);
    if (!found) return undefined;
    const rule = found.frame.findLast(({ start }) => start <= address);
    return { register: rule?.register ?? SP, offset: rule?.offset ?? 0, saved: rule?.saved ? found.saved : [] };
  }
}
