import type { Region, Step, Target } from './region.ts';

/** A straight run of steps, with its place in the region's control flow. */
export interface Block {
  steps: Step[];
  /** Its position in reverse postorder: every edge but a loop's goes to a later block. */
  order: number;
  forwardPredecessors: Block[];
  /** The blocks that loop back to it. */
  latches: Block[];
  dominator?: Block;
  /** The blocks that it directly dominates and that are reached in more than one way, in order. */
  merges: Block[];
}

/** The blocks of a region, by their first step. */
export type Blocks = ReadonlyMap<Step, Block>;

/** The host has few to spare, and would spill any more, though each is in the hart already. */
const KEPT_REGISTERS = 6;
/** One that a pass hands to the next holds that pass up. */
const WORTH_OF_CARRIED = 4;

const isStep = (target: Target | undefined): target is Step => typeof target === 'object';

export function findBlocks({ entry }: Region): Blocks {
  const blocks = new Map<Step, Block>();
  const postorder: Block[] = [];
  const edges = new Map<Block, Block[]>();

  function visit(first: Step): Block {
    let block = blocks.get(first);
    if (block) return block;
    block = { steps: straightRun(first), order: 0, forwardPredecessors: [], latches: [], merges: [] };
    blocks.set(first, block);
    const { next, taken } = block.steps[block.steps.length - 1];
    edges.set(block, [taken, next].filter(isStep).map(visit));
    postorder.push(block);
    return block;
  }
  visit(entry);

  const ordered = postorder.reverse();
  for (const [order, block] of ordered.entries()) block.order = order;
  for (const block of ordered) {
    if (block.order > 0) block.dominator = block.forwardPredecessors.reduce(commonDominator);
    if (block.forwardPredecessors.length > 1) block.dominator?.merges.push(block);
    for (const successor of edges.get(block) ?? []) {
      if (successor.order > block.order) successor.forwardPredecessors.push(block);
      // WebAssembly cannot jump into the middle of a loop. Such an edge is in neither list, and leaves the region.
      else if (commonDominator(block, successor) === successor) successor.latches.push(block);
    }
  }
  return blocks;
}

function straightRun(first: Step): Step[] {
  const steps = [first];
  for (let last = first; last.taken === undefined && last.expectedReturn === undefined; ) {
    if (!isStep(last.next) || last.next.predecessors > 1 || last.reachesDevice) break;
    last = last.next;
    steps.push(last);
  }
  return steps;
}

function commonDominator(first: Block, second: Block): Block {
  let [a, b] = [first, second];
  while (a !== b) {
    if (a.order > b.order) a = a.dominator ?? b;
    else b = b.dominator ?? a;
  }
  return a;
}

/** The blocks of the loop that `header` starts. */
export function loopBody(header: Block): Set<Block> {
  const body = new Set(header.latches);
  for (const block of body) {
    if (block === header) continue;
    for (const predecessor of [...block.forwardPredecessors, ...block.latches]) body.add(predecessor);
  }
  return body.add(header);
}

/** A bit for each of the few registers that are most worth keeping in the host's own while a loop runs. */
export function busiestRegisters(body: ReadonlySet<Block>): number {
  const needs = [...body].map(registersNeeded);
  const written = new Set([...body].flatMap(({ steps }) => steps.map(({ instruction }) => instruction?.rd)));
  const worth = Array.from({ length: 32 }, (_, register) => {
    const uses = needs.filter((needed) => needed & (1 << register)).length;
    return { register, worth: written.has(register) ? WORTH_OF_CARRIED * uses : uses };
  });
  const best = worth.filter(({ worth }) => worth > 0).sort((a, b) => b.worth - a.worth);
  return best.slice(0, KEPT_REGISTERS).reduce((bits, { register }) => bits | (1 << register), 0);
}

/** A bit for each register that a block reads before writing it. */
function registersNeeded({ steps }: Block): number {
  let needed = 0;
  let written = 0;
  for (const { instruction } of steps) {
    if (!instruction) continue;
    needed |= ((1 << instruction.rs1) | (1 << instruction.rs2)) & ~written;
    written |= 1 << instruction.rd;
  }
  return needed & ~1;
}
