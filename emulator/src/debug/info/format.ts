/**
 * Debug information: what the toolchain leaves in an ELF file for the debugger.
 *
 * It lies in one section that is not loaded. The section is a run of records, so any linker can join two objects'
 * information by laying their sections end to end. A record, in little-endian and with no padding:
 *
 *     u32 version    u32 count    u32 length    u64 addresses[count]    u8 json[length]
 *
 * The linker relocates the addresses. In the JSON (a `DebugRecord`), a member named in `ADDRESS_KEYS` holds an index
 * into them. The types below take the form of an address as a parameter `A`: the compiler gives an assembler
 * expression such as `uartstart` or `.L7`, and the reader gets a number.
 */
export const DEBUG_SECTION = '.trapline.debug';
export const DEBUG_VERSION = 1;
export const RECORD_HEADER_SIZE = 12;
export const ADDRESS_KEYS: ReadonlySet<string> = new Set(['address', 'start', 'end']);

export type DebugRecord<A> = { unit: UnitInfo<A> } | { lines: LineTable<A> } | { defines: Defines };

/** One C file, from the compiler. It lists only the types that its globals, functions and locals reach. */
export interface UnitInfo<A> {
  file: string;
  types: TypeInfo[];
  globals: GlobalInfo<A>[];
  functions: FunctionInfo<A>[];
}

/** An index into the unit's `types`. Qualifiers and typedef names may be left out. */
export type TypeIndex = number;

/** Sizes and offsets are in bytes. A struct that the unit never completes has size 0 and no members. */
export type TypeInfo = SimpleType | PointerType<TypeIndex> | ArrayType<TypeIndex> | StructType<TypeIndex>;

export type SimpleType =
  | { kind: 'void' }
  | { kind: 'function' }
  /** `name` is as C spells it: `_Bool`, `char`, `unsigned long`. */
  | { kind: 'integer'; name: string; size: number; signed: boolean }
  | { kind: 'enum'; name?: string; size: number; signed: boolean; values: Record<string, number> };

export interface PointerType<T> {
  kind: 'pointer';
  to: T;
}

export interface ArrayType<T> {
  kind: 'array';
  of: T;
  length: number;
}

export interface StructType<T> {
  kind: 'struct' | 'union';
  name?: string;
  size: number;
  members: MemberInfo<T>[];
}

export interface MemberInfo<T = TypeIndex> {
  /** Absent for an anonymous struct or union. */
  name?: string;
  type: T;
  offset: number;
  /** A bit-field takes `width` bits, from `shift` bits above the low bit of the byte at `offset`. */
  bits?: { shift: number; width: number };
}

/** A variable that the unit defines at file scope. */
export interface GlobalInfo<A, T = TypeIndex> {
  name: string;
  type: T;
  address: A;
  static?: true;
}

export interface FunctionInfo<A, T = TypeIndex> {
  name: string;
  /** Absent when it is the unit's own file. */
  file?: string;
  line: number;
  returns: T;
  start: A;
  /** Just past the last instruction. */
  end: A;
  /** The registers that the prologue saves (`ra` among them), each with its offset from the frame address. */
  saved: [register: number, offset: number][];
  /** In address order. Before the first rule the frame address is `sp` and nothing is saved. */
  frame: FrameRule<A>[];
  /** Parameters first, in order. Of two with one name that are both in scope, the later hides the earlier. */
  locals: LocalInfo<A, T>[];
}

/** From `start` up to the next rule, the frame address (the value `sp` had on entry) is `register` + `offset`. */
export interface FrameRule<A> {
  start: A;
  register: number;
  offset: number;
  /** The function's `saved` registers are in their slots. Otherwise they still hold, or again hold, the caller's values. */
  saved?: true;
}

export interface LocalInfo<A, T = TypeIndex> {
  name: string;
  type: T;
  parameter?: true;
  /** The code in which the name is in scope. Absent for the whole function. */
  scope?: { start: A; end: A };
  /** The first that covers an address holds there. Where none does, the value is gone. */
  locations: Location<A>[];
}

/** With no `start` and `end`, a location holds throughout the scope. */
export type Location<A> = { start?: A; end?: A } & (
  | { register: number }
  /** In memory, at this offset from the frame address. */
  | { frame: number }
  /** In memory at a fixed address: a static local. */
  | { address: A }
);

/** From the assembler, which makes it out of `.file` and `.loc`, or out of the lines of an assembly file. */
export interface LineTable<A> {
  files: string[];
  sequences: LineSequence<A>[];
}

/** Unbroken code from one file. `rows` is pairs: the line (less the line before, at first 0), then its bytes of code. */
export interface LineSequence<A> {
  file: number;
  start: A;
  rows: number[];
}

/** The macros of one file that stand for an integer. The linker keeps one copy of each such record. */
interface Defines {
  file: string;
  values: Record<string, number>;
}
