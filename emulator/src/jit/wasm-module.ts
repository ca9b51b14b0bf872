import { OTHER, TYPE, type ValueType } from './opcodes.ts';
import { pushUnsigned, type WasmFunction } from './wasm-function.ts';

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const KIND = { function: 0, table: 1, memory: 2 } as const;
const NO_LIMITS = [0, 0];

/** A region takes its hart's address, the fuel, and the virtual address of its page. It returns the fuel. */
export const REGION_PARAMETERS: readonly ValueType[] = ['i32', 'i32', 'i64'];
export const REGION_TYPE = 0;
/** The dispatcher takes a hart's address. */
export const DISPATCHER_PARAMETERS: readonly ValueType[] = ['i32'];
const SIGNATURES = [REGION_PARAMETERS, DISPATCHER_PARAMETERS];

/** What a region may call, each with its hart's address. Most call nothing. */
export interface HostCalls {
  tap(hart: number): void;
  watch(hart: number, packed: number, imm: number, at: number): void;
  device(hart: number, packed: number, imm: number): number;
  sweep(hart: number, id: number): number;
}
const HOST_TYPES: Record<keyof HostCalls, [parameters: ValueType[], results: ValueType[]]> = {
  tap: [['i32'], []],
  watch: [['i32', 'i32', 'i32', 'i32'], []],
  device: [['i32', 'i32', 'i32'], ['i32']],
  sweep: [['i32', 'i32'], ['i32']],
};
export const HOST_CALLS = Object.keys(HOST_TYPES) as (keyof HostCalls)[];

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const vector = (items: number[][]): number[] => unsigned(items.length).concat(...items);
const name = (text: string): number[] => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, bytes: number[]): number[] => [id].concat(sized(bytes));
const types = (list: readonly ValueType[]): number[] => sized(list.map((type) => TYPE[type]));
const declarations = ({ locals }: WasmFunction): number[] => vector(locals.map((type) => [1, TYPE[type]]));

/** Engines that know branch hints move the rare paths out of the way. Others ignore the section. */
function branchHints(wasm: WasmFunction, index: number): number[] {
  const codeStart = declarations(wasm).length;
  return unsigned(index).concat(vector(wasm.unlikely.map((at) => [...unsigned(codeStart + at), 1, 0])));
}

interface Imports extends Partial<HostCalls> {
  memory: WebAssembly.Memory;
  /** Some engines copy a table for each module that imports it, so only the dispatcher does. */
  table?: WebAssembly.Table;
}

export type Compiled = (hart: number) => number;

/** Compiles the functions as one module. */
export function instantiate(functions: readonly WasmFunction[], imports: Imports): Compiled[] {
  const imported = [[...name('host'), ...name('memory'), KIND.memory, ...NO_LIMITS]];
  if (imports.table) imported.push([...name('host'), ...name('table'), KIND.table, TYPE.funcref, ...NO_LIMITS]);
  const signatures = SIGNATURES.map((list) => [TYPE.func, ...types(list), ...types(['i32'])]);
  const calls = functions.some(({ callsHost }) => callsHost) ? HOST_CALLS : [];
  for (const call of calls) {
    imported.push([...name('host'), ...name(call), KIND.function, signatures.length]);
    signatures.push([TYPE.func, ...HOST_TYPES[call].flatMap(types)]);
  }
  // Imported functions are numbered first.
  const first = calls.length;
  const hints = functions.map((wasm, i) => branchHints(wasm, first + i));
  const bytes = HEADER.concat(
    section(SECTION.type, vector(signatures)),
    section(SECTION.import, vector(imported)),
    section(SECTION.function, vector(functions.map((wasm) => [SIGNATURES.indexOf(wasm.parameters)]))),
    section(SECTION.export, vector(functions.map((_, i) => [...name(`${i}`), KIND.function, ...unsigned(first + i)]))),
    section(SECTION.custom, name('metadata.code.branch_hint').concat(vector(hints))),
    section(SECTION.code, vector(functions.map((wasm) => sized(declarations(wasm).concat(wasm.code, OTHER.end))))),
  );
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(bytes)), { host: { ...imports } });
  return functions.map((_, i) => exports[i] as Compiled);
}
