/**
 * Finds where each register holds a value that is still needed. Instruction number n of a function reads at point 2n
 * and writes at point 2n + 1, so a result can take the register of an operand that dies.
 */
import { isVirtual } from '../ir/abi.ts';
import type { Block, Instruction, IrFunction, Reg } from '../ir/ir.ts';
import type { Costs } from './costs.ts';

/**
 * Far more values than there are registers. Any beyond this that outlive a block get no lifetime, and so stay in
 * memory. That keeps the work in proportion to the size of the function.
 */
const MOST_LIVE_OUT = 64;

export interface Lifetimes {
  /** By register: pairs of first and last point, latest first. */
  readonly ranges: (number[] | undefined)[];
  /** The registers that are live from one block into another. */
  readonly longLived: ReadonlySet<Reg>;
  readonly pointCount: number;
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [item]);
  else if (list.at(-1) !== item) list.push(item);
}

/** For each register, the blocks that write it and the blocks that read it before they write it. */
function findAccesses(code: IrFunction, ignored: Set<Reg>): { writers: Map<Reg, Block[]>; readers: Map<Reg, Block[]> } {
  const readers = new Map<Reg, Block[]>();
  const lastWriter = new Array<Block | undefined>(code.registerCount);
  for (const block of code.blocks) {
    for (const { uses, defs } of block.instructions) {
      for (const register of uses) {
        if (isVirtual(register) && lastWriter[register] !== block && !ignored.has(register))
          append(readers, register, block);
      }
      for (const register of defs) lastWriter[register] = block;
    }
  }
  const writers = new Map<Reg, Block[]>();
  for (const block of code.blocks) {
    for (const { defs } of block.instructions) {
      for (const register of defs) if (readers.has(register)) append(writers, register, block);
    }
  }
  return { writers, readers };
}

/** Walks back from a register's readers to its writers. False if it meets a block that is already full. */
function spread(register: Reg, readers: Block[], writers: Set<Block>, liveOut: Map<Block, Reg[]>): boolean {
  const liveIn = new Set(readers);
  for (const block of liveIn) {
    for (const predecessor of block.predecessors) {
      if ((liveOut.get(predecessor)?.length ?? 0) >= MOST_LIVE_OUT) return false;
      append(liveOut, predecessor, register);
      if (!writers.has(predecessor)) liveIn.add(predecessor);
    }
  }
  return true;
}

/**
 * Whether a result must not share a register with the instruction's operands. That goes for `a = b` between variables
 * too, so that the line has an instruction to stop at, and both can be seen before and after it.
 */
function isWrittenEarly({ named }: IrFunction, instruction: Instruction, register: Reg): boolean {
  if (instruction.op === 'assembly') return instruction.early.includes(register);
  return instruction.op === 'copy' && named.has(register) && named.has(instruction.uses[0]);
}

function buildRanges(code: IrFunction, liveOut: Map<Block, Reg[]>, pointCount: number): Lifetimes['ranges'] {
  const ranges: Lifetimes['ranges'] = new Array(code.registerCount);
  const addRange = (register: Reg, first: number, last: number): void => {
    const list = ranges[register];
    if (!list) ranges[register] = [first, last];
    else if (list[list.length - 2] <= last + 1) list[list.length - 2] = first;
    else list.push(first, last);
  };
  const neededUntil = new Map<Reg, number>();
  let point = pointCount;
  for (const block of code.blocks.toReversed()) {
    for (const register of liveOut.get(block) ?? []) neededUntil.set(register, point - 1);
    for (const instruction of block.instructions.toReversed()) {
      point -= 2;
      for (const register of instruction.defs) {
        addRange(
          register,
          isWrittenEarly(code, instruction, register) ? point : point + 1,
          neededUntil.get(register) ?? point + 1,
        );
        neededUntil.delete(register);
      }
      for (const register of instruction.uses) if (!neededUntil.has(register)) neededUntil.set(register, point);
    }
    for (const [register, last] of neededUntil) addRange(register, point, last);
    if (neededUntil.size > 0) neededUntil.clear();
  }
  return ranges;
}

export function findLifetimes(code: IrFunction, { benefits, remade }: Costs): Lifetimes {
  const { writers, readers } = findAccesses(code, remade);
  const liveOut = new Map<Block, Reg[]>();
  const crowdedOut: Reg[] = [];
  for (const [register, blocks] of [...readers].sort(([a], [b]) => benefits[b] - benefits[a])) {
    if (!spread(register, blocks, new Set(writers.get(register)), liveOut)) crowdedOut.push(register);
  }
  const pointCount = 2 * code.blocks.reduce((sum, block) => sum + block.instructions.length, 0);
  const ranges = buildRanges(code, liveOut, pointCount);
  for (const register of [...crowdedOut, ...remade]) ranges[register] = undefined;
  return { ranges, longLived: new Set(readers.keys()), pointCount };
}
