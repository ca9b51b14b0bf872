import type { Instruction, Mnemonic } from '../isa/instructions.ts';
import { FETCH_ENTRY, PAGE_SHIFT, PAGE_SIZE, RAM, WORD } from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import { type Block, type Blocks, busiestRegisters, findBlocks, loopBody } from './blocks.ts';
import { pushFetchMiss } from './dispatcher.ts';
import { branchConditions, type Emit, integerEmitters } from './emit-integer.ts';
import { accessesMemory, MemoryEmitter } from './emit-memory.ts';
import { emitSweep } from './emit-sweep.ts';
import { emitSystem, isSimpleSystem } from './emit-system.ts';
import { tellWatcher } from './emit-watch.ts';
import { Emitter, type Style } from './emitter.ts';
import { isBranch, type Region, type Step, type Target } from './region.ts';
import { findSweep, type Sweep } from './sweep.ts';
import type { Label, WasmFunction } from './wasm-function.ts';

const integer: Partial<Record<Mnemonic, Emit>> = integerEmitters;
const isJump = ({ name }: Instruction): boolean => name === 'jal' || name === 'jalr';

export function canTranslate(instruction: Instruction): boolean {
  return (
    instruction.name in integer ||
    isJump(instruction) ||
    isBranch(instruction) ||
    accessesMemory(instruction) ||
    isSimpleSystem(instruction)
  );
}

/** `keepSweep` gives the number by which the region will ask the host for that sweep. */
export function emitRegion(region: Region, ram: Ram, style: Style, keepSweep: (sweep: Sweep) => number): WasmFunction {
  return new RegionEmitter(findBlocks(region), ram, style, keepSweep).emit(region);
}

/**
 * Nests a region's blocks by its dominator tree. A guest loop becomes a `loop`. A block that is reached in several ways
 * follows the end of a `block` that holds all of those ways. Any other block is written where it is reached.
 */
class RegionEmitter {
  private readonly out: Emitter;
  private readonly memory: MemoryEmitter;
  private readonly blocks: Blocks;
  private readonly keepSweep: (sweep: Sweep) => number;
  private readonly loopLabels = new Map<Block, Label>();
  private readonly mergePoints = new Map<Block, { label: Label; loaded: number }>();

  constructor(blocks: Blocks, ram: Ram, style: Style, keepSweep: (sweep: Sweep) => number) {
    this.out = new Emitter(style);
    this.blocks = blocks;
    this.memory = new MemoryEmitter(this.out, ram);
    this.keepSweep = keepSweep;
  }

  emit({ entry, steps }: Region): WasmFunction {
    if (steps.some(({ instruction }) => instruction && accessesMemory(instruction))) this.memory.loadTlb();
    this.goTo(undefined, entry);
    return this.out.finish();
  }

  private emitTree(block: Block): void {
    const { out } = this;
    const isLoop = block.latches.length > 0;
    if (isLoop) {
      const kept = busiestRegisters(loopBody(block));
      out.loaded &= kept;
      out.preload(kept);
      this.loopLabels.set(block, out.wasm.open('loop'));
    }
    const merges = block.merges.toReversed().map((merge) => {
      const point = { label: out.wasm.open('block'), loaded: -1 };
      this.mergePoints.set(merge, point);
      return { merge, point };
    });
    this.emitBlock(block);
    for (const { merge, point } of merges.reverse()) {
      out.wasm.end();
      out.loaded = point.loaded;
      this.emitTree(merge);
    }
    if (isLoop) out.wasm.end();
  }

  private goTo(from: Block | undefined, target: Target): void {
    const { out } = this;
    out.saveRegisters();
    const block = typeof target === 'number' ? undefined : this.blocks.get(target);
    if (block && (!from || block.order > from.order)) {
      const point = this.mergePoints.get(block);
      if (!point) {
        this.emitTree(block);
        return;
      }
      point.loaded &= out.loaded;
      out.wasm.br(point.label);
      return;
    }
    const loop = block && from && block.latches.includes(from) ? this.loopLabels.get(block) : undefined;
    if (loop !== undefined) out.wasm.br(loop);
    else out.leave(() => out.address(typeof target === 'number' ? target : target.offset));
  }

  private emitBlock(block: Block): void {
    const { out } = this;
    const { steps } = block;
    const last = steps[steps.length - 1];
    out.offset = steps[0].offset;
    const sweep = block.latches.length > 0 ? findSweep(steps[0]) : undefined;
    if (sweep) emitSweep(out, sweep, this.keepSweep(sweep));
    out.stepsAhead = last.instruction ? steps.length : steps.length - 1;
    out.burnFuel();
    this.memory.planBlock(steps);
    for (const step of steps) {
      out.offset = step.offset;
      if (!step.instruction) {
        out.interpret();
        return;
      }
      if (step.overhang !== undefined) this.checkOverhang(step.overhang);
      if (step.tapped) out.callHost('tap');
      this.emitStep(step, step.instruction);
      out.stepsAhead--;
    }
    this.emitEnd(block, last);
  }

  /** Nothing tells a page's translations when the next page changes, so they look each time. */
  private checkOverhang(expected: number): void {
    const { out } = this;
    const [address, entry] = [out.local('target', 'i64'), out.local('entry', 'i32')];
    out.address(PAGE_SIZE).set(address);
    out.interpretIf(() => {
      pushFetchMiss(out.wasm, () => out.field(WORD.fetchTlb), address, entry);
      out.wasm.get(entry).memory('i32.load', FETCH_ENTRY.page).i32(PAGE_SHIFT).op('i32.shl');
      out.wasm.memory('i32.load16_u', RAM).i32(expected).op('i32.ne').op('i32.or');
    });
  }

  private emitStep(step: Step, instruction: Instruction): void {
    const { out } = this;
    const emitInteger = integer[instruction.name];
    if (emitInteger) {
      tellWatcher(out, instruction);
      emitInteger(out, instruction);
    } else if (step.reachesDevice) this.memory.emitDeviceAccess(instruction);
    else if (accessesMemory(instruction)) this.memory.emit(instruction);
    else if (isJump(instruction)) this.emitLink(step, instruction);
    else if (!isBranch(instruction)) emitSystem(out, instruction);
  }

  private emitLink(step: Step, { name, rd, rs1, imm }: Instruction): void {
    const { out } = this;
    if (name === 'jalr') out.read(rs1).i64(imm).op('i64.add').i64(~1).op('i64.and').set(out.local('target', 'i64'));
    out.address(step.offset + step.length);
    out.write(rd);
  }

  private emitEnd(block: Block, { instruction, next, taken, expectedReturn }: Step): void {
    const { out } = this;
    const pushTarget = () => out.wasm.get(out.local('target', 'i64'));
    const condition = instruction && branchConditions[instruction.name];
    out.saveRegisters();
    if (condition && taken !== undefined) {
      out.read(instruction.rs1);
      out.read(instruction.rs2).op(condition).open('if');
      const { loaded } = out;
      this.goTo(block, taken);
      out.wasm.end();
      out.loaded = loaded;
    } else if (expectedReturn !== undefined) {
      pushTarget();
      out.address(expectedReturn).op('i64.ne').rarely().open('if');
      out.leave(pushTarget);
      out.wasm.end();
    }
    if (next === undefined) out.leave(pushTarget);
    else this.goTo(block, next);
  }
}
