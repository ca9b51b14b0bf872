/** Small rewrites of neighbouring instructions. */
import { isVirtual } from '../abi.ts';
import { type Instruction, type IrFunction, isPure } from '../ir.ts';
import { Usage } from './usage.ts';

const WORD_SAFE = new Set(['add', 'sub', 'mul']);
const FARTHEST_SINK = 12;

/** Changes `first` to do the work of `second` as well, if it can. `second` is the only reader of its result. */
function absorb(first: Instruction, second: Instruction): boolean {
  if (second.op === 'copy') {
    return isPure(first) || first.op === 'load' || (first.op === 'assembly' && first.uses.length === 0);
  }
  if (second.op === 'extend' && second.shift === 0) {
    if (first.op === 'load' && first.size === second.size) {
      first.signed = second.signed;
      return true;
    }
    if (first.op === 'binary' && second.size === 4 && second.signed && (first.word || WORD_SAFE.has(first.operator))) {
      first.word = true;
      return true;
    }
  }
  if (second.op === 'binary' && second.operator === 'sll' && !second.word && first.op === 'extend') {
    // Zero extension is a pair of shifts, and the second can stop short.
    if (first.signed || first.shift !== 0 || second.immediate === undefined || second.immediate > 32) return false;
    first.shift = second.immediate;
    return true;
  }
  return false;
}

export function fusePairs(code: IrFunction): void {
  const usage = new Usage(code);
  const feeds = ({ defs }: Instruction, second: Instruction): boolean =>
    defs.length === 1 && defs[0] === second.uses[0] && usage.uses[defs[0]] === 1 && usage.isTemporary(defs[0]);
  for (const block of code.blocks) {
    const kept: Instruction[] = [];
    for (const second of block.instructions) {
      const first = kept.at(-1);
      const [result] = second.defs;
      const mayMove = first && isVirtual(result) && !code.unspillable.has(result) && feeds(first, second);
      if (mayMove && absorb(first, second)) first.defs = second.defs;
      else kept.push(second);
    }
    block.instructions = kept;
  }
}

export function removeDeadCode(code: IrFunction): void {
  const usage = new Usage(code);
  const isNeeded = (instruction: Instruction): boolean => {
    const [result] = instruction.defs;
    if (!isPure(instruction) || usage.uses[result] > 0 || !usage.isAnonymous(result)) return true;
    for (const register of instruction.uses) usage.uses[register]--;
    return false;
  };
  for (const block of code.blocks.toReversed())
    block.instructions = block.instructions.reverse().filter(isNeeded).reverse();
}

/** The index of the last reader of the copy at `start`, if the step after the copy can wait until then. */
function lastReader(instructions: Instruction[], start: number, usage: Usage): number | undefined {
  const [copy, step] = [instructions[start], instructions[start + 1]];
  if (copy.op !== 'copy' || step.op !== 'binary' || step.immediate === undefined) return undefined;
  const [[old], [variable]] = [copy.defs, copy.uses];
  if (!usage.isTemporary(old) || !isVirtual(variable) || step.defs[0] !== variable || step.uses[0] !== variable) {
    return undefined;
  }
  let readers = usage.uses[old];
  for (let index = start + 2; readers > 0 && index < start + FARTHEST_SINK; index++) {
    const next = instructions[index];
    const isPlain = isPure(next) || next.op === 'load' || next.op === 'store';
    if (!isPlain || next.origin !== step.origin || [...next.uses, ...next.defs].includes(variable)) return undefined;
    readers -= next.uses.filter((register) => register === old).length;
    if (readers === 0) return index;
  }
  return undefined;
}

/** `*p++` needs no copy of `p` if the increment comes after the access. */
export function sinkIncrements(code: IrFunction): void {
  const usage = new Usage(code);
  for (const { instructions } of code.blocks) {
    for (let start = 0; start < instructions.length - 2; start++) {
      const last = lastReader(instructions, start, usage);
      if (last === undefined) continue;
      const [copy, step] = [instructions[start], instructions[start + 1]];
      for (let index = start + 2; index <= last; index++) {
        const reader = instructions[index];
        reader.uses = reader.uses.map((register) => (register === copy.defs[0] ? copy.uses[0] : register));
        instructions[index - 1] = reader;
      }
      instructions[last] = step;
    }
  }
}
