/** Tidies the graph of blocks. Blocks that stay keep their order. */
import { type Block, type IrFunction, terminatorOf } from '../ir.ts';

/** Drops the blocks that nothing reaches, and gives the rest their predecessors. */
export function pruneBlocks(code: IrFunction): void {
  for (const block of code.blocks) block.predecessors = [];
  const reached = new Set([code.blocks[0]]);
  for (const block of reached) {
    for (const successor of block.successors) {
      if (successor.predecessors.at(-1) !== block) successor.predecessors.push(block);
      reached.add(successor);
    }
  }
  code.blocks = code.blocks.filter((block) => reached.has(block));
}

function onlyJump({ instructions: [first], isAddressed }: Block): { isStatement: boolean } | undefined {
  return first.op === 'jump' && first.uses.length === 0 && !isAddressed ? first : undefined;
}

/** Sends a jump to a jump straight to the end. A `break` or `return` on a line of its own keeps its instruction. */
export function threadJumps(code: IrFunction): void {
  const destinations = new Map<Block, Block>();

  function destinationOf(start: Block): Block {
    const path: Block[] = [];
    let block = start;
    while (!destinations.has(block) && onlyJump(block)?.isStatement === false) {
      // Meeting this entry again ends the walk round an empty endless loop.
      destinations.set(block, block);
      path.push(block);
      block = block.successors[0];
    }
    const destination = destinations.get(block) ?? block;
    for (const passed of path) destinations.set(passed, destination);
    return destination;
  }

  for (const block of code.blocks) {
    const { op, origin } = terminatorOf(block);
    if (op === 'fork') continue;
    block.successors = block.successors.map((successor) => {
      const next = destinationOf(successor);
      const sharesLine = onlyJump(next) && next.instructions[0].origin.position.line === origin.position.line;
      return sharesLine ? destinationOf(next.successors[0]) : next;
    });
    if (op === 'branch' && block.successors[0] === block.successors[1]) endWithJump(block, block.successors[0]);
  }
}

export function endWithJump(block: Block, target: Block): void {
  const { origin } = terminatorOf(block);
  block.instructions[block.instructions.length - 1] = { op: 'jump', isStatement: false, defs: [], uses: [], origin };
  block.successors = [target];
}
