/**
 * Follows values down each straight run of code: reuses an address or a sum that is already in a register, and looks
 * through the instruction that made an operand. It knows nothing about memory, so no load is ever saved.
 */
import { isVirtual, ZERO } from '../abi.ts';
import { fitsImmediate, holds } from '../constants.ts';
import {
  type Block,
  computationKey,
  type Instruction,
  type InstructionOf,
  type IrFunction,
  OPPOSITE,
  type Reg,
} from '../ir.ts';
import { endWithJump } from './flow.ts';
import { Usage } from './usage.ts';

/** In instructions. Keeping a value for longer costs a register, which is worth more than making it again. */
const LONGEST_REUSE = 48;

class ValueTracker {
  private readonly usage: Usage;
  private readonly unspillable: ReadonlySet<Reg>;
  private readonly writtenAt: Uint32Array;
  private readonly writers: (Instruction | undefined)[];
  /** For a temporary, an older register with the same value, or 0. */
  private readonly twins: Uint32Array;
  private readonly computed = new Map<string, Reg>();
  private now = 0;
  private runStart = 1;

  constructor(code: IrFunction) {
    this.usage = new Usage(code);
    this.unspillable = code.unspillable;
    this.writtenAt = new Uint32Array(code.registerCount);
    this.writers = new Array(code.registerCount);
    this.twins = new Uint32Array(code.registerCount);
  }

  forget(): void {
    this.runStart = this.now + 1;
    if (this.computed.size > 0) this.computed.clear();
  }

  visit(instruction: Instruction, block: Block): void {
    this.now++;
    const { uses, defs } = instruction;
    for (const [index, register] of uses.entries()) {
      const twin = this.twins[register];
      if (twin && this.writtenAt[register] >= this.runStart && this.isOlder(twin, register)) uses[index] = twin;
    }
    this.simplify(instruction, block);
    if (defs.length === 1 && this.usage.isTemporary(defs[0])) this.twins[defs[0]] = this.findTwin(instruction);
    for (const register of defs) {
      this.writtenAt[register] = this.now;
      this.writers[register] = instruction;
    }
    // A value kept across a call would need a saved register.
    if (instruction.op === 'call') this.forget();
  }

  private isOlder(source: Reg, result: Reg): boolean {
    if (source === ZERO) return true;
    return isVirtual(source) && !this.unspillable.has(source) && this.writtenAt[source] < this.writtenAt[result];
  }

  /** The instruction that wrote a register, if running it again now would give the same. */
  private writerOf(register: Reg): Instruction | undefined {
    if (!isVirtual(register) || this.writtenAt[register] < this.runStart) return undefined;
    const writer = this.writers[register];
    return writer?.uses.every((source) => this.isOlder(source, register)) ? writer : undefined;
  }

  /** Only a temporary's writer is looked through: the code for a variable should name that variable. */
  private makerOf(register: Reg): Instruction | undefined {
    return this.usage.isTemporary(register) ? this.writerOf(register) : undefined;
  }

  private findTwin(instruction: Instruction): Reg {
    if (instruction.op === 'copy') return instruction.uses[0];
    const key = computationKey(instruction);
    if (key === undefined) return 0;
    const earlier = this.computed.get(key);
    if (earlier && this.writerOf(earlier) && this.now - this.writtenAt[earlier] < LONGEST_REUSE) return earlier;
    this.computed.set(key, instruction.defs[0]);
    return 0;
  }

  private simplify(instruction: Instruction, block: Block): void {
    if (instruction.op === 'load' || instruction.op === 'store') this.foldOffset(instruction);
    if (instruction.op === 'store') this.skipExtension(instruction, 1, instruction.size);
    else if (instruction.op === 'extend') this.skipExtension(instruction, 0, instruction.size);
    else if (instruction.op === 'branch') this.simplifyBranch(instruction, block);
    else if (instruction.op === 'binary' && instruction.word) {
      for (const index of instruction.uses.keys()) this.skipExtension(instruction, index, 4);
    } else if (instruction.op === 'binary' && instruction.operator === 'and' && (instruction.immediate ?? -1) >= 0) {
      this.skipExtension(instruction, 0, 2);
    }
  }

  private foldOffset(access: InstructionOf<'load' | 'store'>): void {
    const maker = this.makerOf(access.uses[0]);
    if (maker?.op !== 'binary' || maker.operator !== 'add' || maker.word || maker.immediate === undefined) return;
    if (!fitsImmediate(access.offset + maker.immediate)) return;
    access.offset += maker.immediate;
    access.uses[0] = maker.uses[0];
  }

  /** An instruction that reads only `size` bytes of an operand does not care how they were extended. */
  private skipExtension({ uses }: Instruction, index: number, size: number): void {
    const maker = this.makerOf(uses[index]);
    if (maker?.op === 'extend' && maker.shift === 0 && maker.size >= size) uses[index] = maker.uses[0];
  }

  private constantIn(register: Reg): bigint | undefined {
    if (register === ZERO) return 0n;
    const writer = this.writerOf(register);
    return writer?.op === 'constant' ? writer.value : undefined;
  }

  private simplifyBranch(branch: InstructionOf<'branch'>, block: Block): void {
    while (this.absorbComparison(branch));
    const [left, right] = branch.uses.map((register) => this.constantIn(register));
    if (left === undefined || right === undefined) return;
    endWithJump(block, block.successors[holds(branch.condition, left, right) ? 0 : 1]);
  }

  /** Turns a test of a comparison's 0 or 1 into the comparison itself. */
  private absorbComparison(branch: InstructionOf<'branch'>): boolean {
    const { condition, uses } = branch;
    if (uses[1] !== ZERO || (condition !== 'eq' && condition !== 'ne')) return false;
    const maker = this.makerOf(uses[0]);
    if (maker?.op !== 'binary') return false;
    const { operator, immediate } = maker;
    if (operator === 'sltu' && immediate === 1) {
      branch.condition = OPPOSITE[condition];
      branch.uses = [maker.uses[0], ZERO];
    } else if (immediate !== undefined) {
      return false;
    } else if (operator === 'sltu' && maker.uses[0] === ZERO) {
      branch.uses = [maker.uses[1], ZERO];
    } else if (operator === 'xor') {
      branch.uses = [...maker.uses];
    } else if (operator === 'slt' || operator === 'sltu') {
      const less = operator === 'slt' ? 'lt' : 'ltu';
      branch.condition = condition === 'ne' ? less : OPPOSITE[less];
      branch.uses = [...maker.uses];
    } else {
      return false;
    }
    return true;
  }
}

export function trackValues(code: IrFunction): void {
  const tracker = new ValueTracker(code);
  let previous: Block | undefined;
  for (const block of code.blocks) {
    if (block.predecessors.length !== 1 || block.predecessors[0] !== previous) tracker.forget();
    for (const instruction of block.instructions) tracker.visit(instruction, block);
    previous = block;
  }
}
