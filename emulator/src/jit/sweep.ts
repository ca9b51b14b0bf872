import { accessSize, type Instruction, instructions, type Mnemonic } from '../isa/instructions.ts';
import { isBranch, type Step, type Target } from './region.ts';

const LONGEST_PASS = 10;
/** The checker hears of a copy of `tp`, and not of an access through `sp`. Neither is worth a sweep's while. */
const [SP, TP] = [2, 4];

/** The sum of some registers, as they are when a pass begins, and a constant. */
export interface Sum {
  registers: readonly number[];
  constant: number;
}

/** A loop that only fills or copies memory, one element a pass, so that many passes can be done at once. */
export interface Sweep {
  /** The steps in one pass. */
  length: number;
  /** What each pass adds to the registers that count. It leaves the others alone, or sets them before it reads them. */
  strides: ReadonlyMap<number, number>;
  /** What each pass adds to its addresses: the size of an element, or minus that. */
  stride: number;
  to: Sum;
  /** The address to copy from, or the register to fill with. */
  from: Sum | number;
  /** The results of its 32-bit additions, which must be small enough not to wrap. */
  narrow: readonly Sum[];
  /** Its one branch, whether the loop takes it, and how much a pass adds to `left - right`. One side stands still. */
  test: { name: Mnemonic; left: Sum; right: Sum; taken: boolean; closing: number };
}

const LOADED = 'loaded';
const ZERO: Sum = { registers: [], constant: 0 };

/** The sweep that starts at a loop's first step, if the loop is one. */
export function findSweep(first: Step): Sweep | undefined {
  for (const taken of [true, false]) {
    const pass = findPass(first, taken);
    if (pass) return describe(pass, taken);
  }
  return undefined;
}

function findPass(first: Step, taken: boolean): Instruction[] | undefined {
  const pass: Instruction[] = [];
  let step: Target | undefined = first;
  while (
    typeof step === 'object' &&
    step.instruction &&
    !step.tapped &&
    !step.reachesDevice &&
    step.overhang === undefined
  ) {
    if (pass.push(step.instruction) > LONGEST_PASS) break;
    step = taken && isBranch(step.instruction) ? step.taken : step.next;
    if (step === first) return pass;
  }
  return undefined;
}

/** Runs one pass on sums in place of numbers. */
function describe(pass: readonly Instruction[], taken: boolean): Sweep | undefined {
  const values = new Map<number, Sum | typeof LOADED>();
  const read = (register: number) => values.get(register) ?? (register ? { ...ZERO, registers: [register] } : ZERO);
  const narrow: Sum[] = [];
  let load: { address: Sum; size: number } | undefined;
  let store: { address: Sum; size: number; value: Sum | typeof LOADED } | undefined;
  let branch: { name: Mnemonic; left: Sum; right: Sum } | undefined;

  for (const instruction of pass) {
    const { name, rd, rs1, rs2, imm } = instruction;
    const { format } = instructions[name];
    const [left, right] = [read(rs1), read(rs2)];
    if (name === 'jal' && rd === 0) continue;
    if (left === LOADED || [rs1, rs2].some((register) => register === SP || register === TP)) return undefined;
    const address = { ...left, constant: left.constant + imm };
    if (format === 'rs2,imm(rs1)' && !store) store = { address, size: accessSize(name), value: right };
    else if (right === LOADED) return undefined;
    else if (isBranch(instruction) && !branch) branch = { name, left, right };
    else if (rd === 0 || rd === SP) return undefined;
    else if (/^addi?w?$/.test(name)) {
      const sum = add(address, right);
      values.set(rd, sum);
      if (name.endsWith('w')) narrow.push(sum);
    } else if (format === 'rd,imm(rs1)' && name !== 'jalr' && !load) {
      load = { address, size: accessSize(name) };
      values.set(rd, LOADED);
    } else return undefined;
  }
  if (!store || !branch) return undefined;

  const strides = new Map<number, number>();
  for (const [register, value] of values) {
    if (value !== LOADED && loneRegister(value) === register) strides.set(register, value.constant);
  }
  // Not a number, for a sum that depends on what an earlier pass left behind.
  const strideOf = ({ registers }: Sum): number =>
    registers.reduce((total, register) => total + (strides.get(register) ?? (values.has(register) ? NaN : 0)), 0);
  if ([...values.values(), ...narrow].some((value) => value !== LOADED && Number.isNaN(strideOf(value))))
    return undefined;

  const { address: to, size, value } = store;
  const stride = strideOf(to);
  const [leftStride, rightStride] = [strideOf(branch.left), strideOf(branch.right)];
  const closing = leftStride * rightStride === 0 ? leftStride - rightStride : 0;
  const copies = value === LOADED && load?.size === size && strideOf(load.address) === stride;
  const fills = value !== LOADED && !load && value.constant === 0 && strideOf(value) === 0;
  const from = copies ? load?.address : fills ? loneRegister(value) : undefined;
  if (from === undefined || Math.abs(stride) !== size || !closing) return undefined;
  return { length: pass.length, strides, stride, to, from, narrow, test: { ...branch, taken, closing } };
}

const add = (a: Sum, b: Sum): Sum => ({
  registers: [...a.registers, ...b.registers],
  constant: a.constant + b.constant,
});

const loneRegister = ({ registers }: Sum): number | undefined =>
  registers.length > 1 ? undefined : (registers[0] ?? 0);
