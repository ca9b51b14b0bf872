import type { IrFunction } from '../ir.ts';
import { pruneBlocks, threadJumps } from './flow.ts';
import { hoistInvariants } from './hoist.ts';
import { fusePairs, removeDeadCode, sinkIncrements } from './peephole.ts';
import { trackValues } from './values.ts';

/** Each pass takes time in proportion to the function. None moves a statement, a load or a store. */
const PASSES = [
  pruneBlocks,
  fusePairs,
  sinkIncrements,
  trackValues,
  pruneBlocks,
  removeDeadCode,
  fusePairs,
  hoistInvariants,
  threadJumps,
  pruneBlocks,
];

export function optimize(code: IrFunction): void {
  for (const pass of PASSES) pass(code);
}
