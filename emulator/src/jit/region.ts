import { decode, instructionLength } from '../isa/codec.ts';
import { type Instruction, instructions } from '../isa/instructions.ts';
import { PAGE_SIZE } from '../memory/layout.ts';

export const MOST_STEPS = 600;
const LARGEST_INLINED = 80;
const DEEPEST_INLINING = 3;
const RA = 1;

/** The page being translated. Offsets count from its start. */
export interface CodeSource {
  /** Undefined for an instruction that runs over into the next page, until its other half is known. */
  word(offset: number): number | undefined;
  /** Code that has never run is left out. If it does run, it gets a region of its own. */
  hasRun(offset: number): boolean;
  /** Whether the code from there on is better left to a region of its own. */
  startsAnother(offset: number): boolean;
  hasBreakpoint(offset: number): boolean;
  hasTap(offset: number): boolean;
  reachesDevice(offset: number): boolean;
  canTranslate(instruction: Instruction): boolean;
}

/** A step of the region, or the offset (perhaps outside the page) at which to leave it. */
export type Target = Step | number;

/** One instruction on one path of inlined calls. */
export interface Step {
  offset: number;
  length: number;
  /** Missing when it is left to the interpreter. */
  instruction?: Instruction;
  /** Missing after a jump whose target is only known at run time. */
  next?: Target;
  taken?: Target;
  /** For the return from an inlined call: `next` holds only if the jump really goes to this offset. */
  expectedReturn?: number;
  /** The halfword that the next page must start with, if the instruction runs over into it. */
  overhang?: number;
  tapped: boolean;
  /** It is a load or store that is known to go to a device. */
  reachesDevice: boolean;
  predecessors: number;
}

/** The code reachable from an entry without leaving its page, with small functions inlined. */
export interface Region {
  entry: Step;
  steps: Step[];
  /** It has a breakpoint, a tap or a device access, so it holds for this page only, and should not outlive that. */
  isMarked: boolean;
}

interface Place {
  offset: number;
  /** The return offsets of the inlined calls that lead here. */
  returns: readonly number[];
  /** For a `jalr` reached from the `auipc` that sets its base: the offset that the base points to. */
  base?: number;
}

export const isBranch = ({ name }: Instruction): boolean => instructions[name].format === 'rs1,rs2,target';

export function findRegion(source: CodeSource, entryOffset: number): Region {
  const known = new Map<string, Step>();
  const queue: { step: Step; place: Place }[] = [];
  let isMarked = false;

  function reach(place: Place): Target {
    const { offset, returns, base } = place;
    const key = `${offset} ${returns} ${base}`;
    let step = known.get(key);
    if (!step) {
      if (!inPage(offset) || known.size >= MOST_STEPS) return offset;
      const stopped = source.hasBreakpoint(offset);
      if (!stopped && known.size > 0 && !source.hasRun(offset)) return offset;
      if (known.size > 0 && returns.length === 0 && source.startsAnother(offset)) return offset;
      const tapped = source.hasTap(offset);
      const reachesDevice = source.reachesDevice(offset);
      isMarked ||= stopped || tapped || reachesDevice;
      const word = source.word(offset) ?? 0;
      const length = instructionLength(word);
      const instruction = stopped ? undefined : translatableAt(source, offset);
      const overhang = offset + length > PAGE_SIZE ? word >>> 16 : undefined;
      step = { offset, length, instruction, overhang, tapped, reachesDevice, predecessors: 0 };
      known.set(key, step);
      queue.push({ step, place });
    }
    step.predecessors++;
    return step;
  }

  function followJump(step: Step, { rd }: Instruction, target: number, returns: readonly number[]): Target {
    if (rd === 0) return reach({ offset: target, returns });
    if (rd !== RA || returns.length >= DEEPEST_INLINING || !isSmallFunction(source, target)) return target;
    return reach({ offset: target, returns: [...returns, step.offset + step.length] });
  }

  function follow(step: Step, instruction: Instruction, { offset, returns, base }: Place): void {
    const { name, rd, rs1, imm } = instruction;
    const after = offset + step.length;
    if (name === 'jal') {
      step.next = followJump(step, instruction, offset + imm, returns);
    } else if (name !== 'jalr') {
      const following = name === 'auipc' && rd !== 0 && inPage(after) ? translatableAt(source, after) : undefined;
      const setsBase = following?.name === 'jalr' && following.rs1 === rd;
      step.next = reach({ offset: after, returns, base: setsBase ? offset + imm : undefined });
      if (isBranch(instruction)) step.taken = reach({ offset: offset + imm, returns });
    } else if (base !== undefined) {
      step.next = followJump(step, instruction, base + imm - (imm & 1), returns);
    } else if (rd === 0 && rs1 === RA && imm === 0 && returns.length > 0) {
      step.expectedReturn = returns[returns.length - 1];
      step.next = reach({ offset: step.expectedReturn, returns: returns.slice(0, -1) });
    }
  }

  reach({ offset: entryOffset, returns: [] });
  for (const { step, place } of queue) if (step.instruction) follow(step, step.instruction, place);
  const steps = queue.map(({ step }) => step);
  return { entry: steps[0], steps, isMarked };
}

const inPage = (offset: number): boolean => offset >= 0 && offset < PAGE_SIZE;

function translatableAt(source: CodeSource, offset: number): Instruction | undefined {
  const word = source.word(offset);
  const instruction = word === undefined ? undefined : decode(word);
  return instruction && source.canTranslate(instruction) ? instruction : undefined;
}

/** Counts the instructions that have run in a function, without those of the functions it calls. */
function isSmallFunction(source: CodeSource, start: number): boolean {
  const seen = new Set([start]);
  for (const offset of seen) {
    if (seen.size > LARGEST_INLINED) return false;
    const instruction = inPage(offset) && source.hasRun(offset) ? translatableAt(source, offset) : undefined;
    if (!instruction) continue;
    const { name, rd, imm } = instruction;
    if (isBranch(instruction) || (name === 'jal' && rd === 0)) seen.add(offset + imm);
    if (rd !== 0 || (name !== 'jal' && name !== 'jalr')) seen.add(offset + instructionLength(source.word(offset) ?? 0));
  }
  return true;
}
