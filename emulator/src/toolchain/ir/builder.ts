import type { Global, Position } from '../c/ast.ts';
import { FIRST_VIRTUAL, ZERO } from './abi.ts';
import { bitLength, fitsImmediate, holds } from './constants.ts';
import type {
  Block,
  Condition,
  FrameArea,
  Instruction,
  InstructionOf,
  JumpTable,
  Loop,
  Operation,
  Origin,
  Reg,
  Value,
} from './ir.ts';

/** Appends instructions and blocks to one function, and remembers what is known about the registers it hands out. */
export class Builder {
  readonly blocks: Block[] = [];
  readonly named = new Set<Reg>();
  readonly unspillable = new Set<Reg>();
  /** Gives a number that is unique in the translation unit. */
  readonly nextNumber: () => number;
  registerCount = FIRST_VIRTUAL;
  origin: Origin;
  /** Given to each block as it is started. */
  weight = 1;
  loop?: Loop;
  private current?: Block;
  private readonly widths = new Map<Reg, number>();
  private readonly addresses = new Map<Reg, InstructionOf<'symbol' | 'frame'>>();

  constructor(position: Position, nextNumber: () => number) {
    this.origin = { position, tick: 0 };
    this.nextNumber = nextNumber;
    this.start(this.newBlock());
  }

  moveTo(position: Position): void {
    const { position: old, tick } = this.origin;
    if (position.line !== old.line || position.file !== old.file) this.origin = { position, tick };
  }

  nextTick(): number {
    this.origin = { position: this.origin.position, tick: this.origin.tick + 1 };
    return this.origin.tick;
  }

  // Registers

  /** `width` promises that the register will only ever hold values from 0 to 2^width - 1. */
  newRegister(width = 64): Reg {
    if (width < 64) this.widths.set(this.registerCount, width);
    return this.registerCount++;
  }

  /** The number of low bits that may be set: 64 if the value may be negative. */
  widthOf(value: Value): number {
    return typeof value === 'bigint' ? bitLength(value) : (this.widths.get(value) ?? 64);
  }

  /** The instruction behind a value that is the address of a symbol or of a place in the frame. */
  addressIn(value: Value): InstructionOf<'symbol' | 'frame'> | undefined {
    return typeof value === 'bigint' ? undefined : this.addresses.get(value);
  }

  inRegister(value: Value): Reg {
    if (typeof value !== 'bigint') return value;
    return value === 0n ? ZERO : this.snapshot(value);
  }

  /** A new register with the value as it is now. */
  snapshot(value: Value): Reg {
    const register = this.newRegister(this.widthOf(value));
    this.assign(register, value);
    return register;
  }

  // Instructions

  emit(operation: Operation, defs: Reg[], uses: Reg[]): Instruction {
    const instruction = operation as Instruction;
    instruction.defs = defs;
    instruction.uses = uses;
    instruction.origin = this.origin;
    this.openBlock().instructions.push(instruction);
    return instruction;
  }

  compute(operation: Operation, uses: Reg[], width?: number): Reg {
    const result = this.newRegister(width);
    const instruction = this.emit(operation, [result], uses);
    if (instruction.op === 'symbol' || instruction.op === 'frame') this.addresses.set(result, instruction);
    return result;
  }

  assign(target: Reg, value: Value): void {
    if (typeof value === 'bigint') this.emit({ op: 'constant', value }, [target], []);
    else this.emit({ op: 'copy' }, [target], [value]);
  }

  symbol(symbol: Global | JumpTable, offset = 0): Reg {
    return this.compute({ op: 'symbol', symbol, offset }, []);
  }

  frame(area: FrameArea, offset: number): Reg {
    return this.compute({ op: 'frame', area, offset }, []);
  }

  load(base: Value, offset: number, size: number, signed: boolean): Reg {
    const [register, near] = this.reach(base, offset);
    return this.compute({ op: 'load', size, signed, offset: near }, [register], signed ? 64 : size * 8);
  }

  store(base: Value, offset: number, size: number, value: Value): void {
    const source = this.inRegister(value);
    const [register, near] = this.reach(base, offset);
    this.emit({ op: 'store', size, offset: near }, [], [register, source]);
  }

  /** The same address as a register and a 12-bit offset. */
  private reach(base: Value, offset: number): [Reg, number] {
    if (typeof base !== 'bigint' && fitsImmediate(offset)) return [base, offset];
    const whole = BigInt(offset) + (typeof base === 'bigint' ? base : 0n);
    const low = BigInt.asIntN(12, whole);
    const high = this.inRegister(BigInt.asIntN(64, whole - low));
    if (typeof base === 'bigint') return [high, Number(low)];
    return [this.compute({ op: 'binary', operator: 'add', word: false }, [base, high]), Number(low)];
  }

  // Blocks

  newBlock(): Block {
    return { label: `.L${this.nextNumber()}`, instructions: [], successors: [], predecessors: [], weight: 0 };
  }

  /** Places the block next. Control falls into it from the block before, unless that has ended. */
  start(block: Block): void {
    if (this.current) this.jump(block);
    block.weight = this.weight;
    block.loop = this.loop;
    this.blocks.push(block);
    this.current = block;
  }

  end(operation: Operation, uses: Reg[], successors: Block[]): void {
    this.emit(operation, [], uses);
    this.openBlock().successors = successors;
    this.current = undefined;
  }

  jump(target: Block): void {
    this.end({ op: 'jump', isStatement: false }, [], [target]);
  }

  branch(condition: Condition, left: Value, right: Value, whenTrue: Block, whenFalse: Block): void {
    if (typeof left === 'bigint' && typeof right === 'bigint') {
      this.jump(holds(condition, left, right) ? whenTrue : whenFalse);
      return;
    }
    this.end({ op: 'branch', condition }, [this.inRegister(left), this.inRegister(right)], [whenTrue, whenFalse]);
  }

  /** Branches to `target`, or else carries on in a new block. */
  branchAway(condition: Condition, left: Value, right: Value, target: Block): void {
    const next = this.newBlock();
    this.branch(condition, left, right, target, next);
    this.start(next);
  }

  /** Code after a jump goes in a block of its own, which nothing reaches. */
  private openBlock(): Block {
    if (this.current) return this.current;
    const block = this.newBlock();
    this.start(block);
    return block;
  }
}
