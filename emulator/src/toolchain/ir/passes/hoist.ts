import {
  type Block,
  computationKey,
  type Instruction,
  type IrFunction,
  isInvariant,
  type Reg,
  terminatorOf,
} from '../ir.ts';
import { Usage } from './usage.ts';

/**
 * Makes the constants and addresses that a loop needs once, ahead of it. Nothing else leaves a loop. Where that turns
 * out not to be worth a register, the allocator makes them again at each use.
 */
export function hoistInvariants(code: IrFunction): void {
  const usage = new Usage(code);
  const hoisted = new Map<Block, Map<string | undefined, Instruction>>();
  const renamed = new Map<Reg, Reg>();

  for (const block of code.blocks) {
    const preheader = block.loop?.preheader;
    if (!preheader) continue;
    const ahead = hoisted.get(preheader) ?? new Map<string | undefined, Instruction>();
    hoisted.set(preheader, ahead);
    block.instructions = block.instructions.filter((instruction) => {
      if (!isInvariant(instruction) || !usage.isTemporary(instruction.defs[0])) return true;
      const key = computationKey(instruction);
      const same = ahead.get(key);
      if (same) renamed.set(instruction.defs[0], same.defs[0]);
      else ahead.set(key, instruction);
      return false;
    });
  }

  for (const [preheader, ahead] of hoisted) {
    const jump = terminatorOf(preheader);
    for (const instruction of ahead.values()) instruction.origin = jump.origin;
    preheader.instructions = [...preheader.instructions.slice(0, -1), ...ahead.values(), jump];
  }
  if (renamed.size === 0) return;
  for (const block of code.blocks) {
    for (const instruction of block.instructions) {
      instruction.uses = instruction.uses.map((register) => renamed.get(register) ?? register);
    }
  }
}
