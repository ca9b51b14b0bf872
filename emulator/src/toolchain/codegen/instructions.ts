/** Writes instructions as assembly text. Operands that have no register pass through t5 and t6. */
import { registerNames } from '../../isa/registers.ts';
import { WORD } from '../ir/abi.ts';
import { fitsImmediate } from '../ir/constants.ts';
import {
  type Block,
  type Condition,
  type Instruction,
  type InstructionOf,
  type Invariant,
  OPPOSITE,
  type Reg,
  terminatorOf,
} from '../ir/ir.ts';
import type { Home } from './allocate.ts';
import type { Frame } from './frame.ts';

const SIZE_LETTERS: Record<number, string> = { 1: 'b', 2: 'h', 4: 'w', 8: 'd' };
/** By the position of the operand. A result uses t5, which leaves t6 to reach its slot. */
const SCRATCH = ['t6', 't5'];

export function symbolText(label: string, offset: number | bigint): string {
  return offset > 0 ? `${label}+${offset}` : offset < 0 ? `${label}${offset}` : label;
}

/** Masks and device addresses read better in hexadecimal. */
function constantText(value: bigint): string {
  return value >= 4096n && value % 100n !== 0n ? `0x${value.toString(16)}` : `${value}`;
}

function binaryText({ operator, word, immediate }: InstructionOf<'binary'>, result: string, [a, b]: string[]): string {
  const suffix = word ? 'w' : '';
  if (immediate === undefined) {
    if (a === 'zero' && operator === 'sub') return `neg${suffix} ${result}, ${b}`;
    if (a === 'zero' && operator === 'sltu') return `snez ${result}, ${b}`;
    return `${operator}${suffix} ${result}, ${a}, ${b}`;
  }
  if (operator === 'xor' && immediate === -1) return `not ${result}, ${a}`;
  if (operator === 'sltu') return immediate === 1 ? `seqz ${result}, ${a}` : `sltiu ${result}, ${a}, ${immediate}`;
  return `${operator}i${suffix} ${result}, ${a}, ${immediate}`;
}

function extendText({ size, signed, shift }: InstructionOf<'extend'>, result: string, source: string): string[] {
  if (size === 4 && signed) return [`sext.w ${result}, ${source}`];
  if (size === 1 && !signed && shift === 0) return [`andi ${result}, ${source}, 255`];
  const spare = 64 - size * 8;
  return [`slli ${result}, ${source}, ${spare}`, `${signed ? 'srai' : 'srli'} ${result}, ${result}, ${spare - shift}`];
}

function branchText(condition: Condition, [a, b]: string[], label: string): string {
  if (b === 'zero' && !condition.endsWith('u')) return `b${condition}z ${a}, ${label}`;
  if (a === 'zero' && (condition === 'lt' || condition === 'ge'))
    return `${condition === 'lt' ? 'bgtz' : 'blez'} ${b}, ${label}`;
  return `b${condition} ${a}, ${b}, ${label}`;
}

export class InstructionWriter {
  /** The blocks whose labels the text mentions. */
  readonly targets = new Set<Block>();
  private readonly homes: readonly Home[];
  private readonly frame: Frame;
  /** With nothing to undo, a `return` needs no jump to the end. */
  private readonly returnsInPlace: boolean;
  private lines: string[] = [];

  constructor(homes: readonly Home[], frame: Frame, returnsInPlace: boolean) {
    this.homes = homes;
    this.frame = frame;
    this.returnsInPlace = returnsInPlace;
  }

  /** The lines for one instruction of `block`, of which there may be none. `next` is the block that follows. */
  write(instruction: Instruction, block: Block, next: Block | undefined): string[] {
    this.lines = [];
    if (instruction.op === 'return') return this.frame.epilogue();
    if (instruction.op === 'call') this.add(this.callText(instruction));
    else if (instruction === terminatorOf(block)) this.writeEnd(instruction, block.successors, next);
    else if (instruction.op === 'copy') this.writeCopy(instruction.defs[0], instruction.uses[0]);
    else this.writeOperation(instruction);
    return this.lines;
  }

  private add(text: string): void {
    this.lines.push(`\t${text}`);
  }

  private callText({ callee, uses }: InstructionOf<'call'>): string {
    return callee ? `call ${callee.label}` : `jalr ${this.fetch(uses[0], 't6')}`;
  }

  private writeOperation(instruction: Instruction): void {
    const homes = instruction.defs.map((register) => this.homes[register]);
    const home: Home | undefined = homes[0];
    if (home?.kind === 'remade') return;
    const results = homes.map((each) => (each.kind === 'register' ? registerNames[each.register] : 't5'));
    this.compute(instruction, results);
    if (home?.kind === 'slot') this.accessFrame('sd', 't5', this.frame.offsetOfSlot(home.index), 't6');
  }

  private compute(instruction: Instruction, results: string[]): void {
    const [result] = results;
    switch (instruction.op) {
      case 'constant':
      case 'symbol':
      case 'frame':
        this.make(instruction, result);
        break;
      case 'binary':
        this.add(binaryText(instruction, result, this.fetchAll(instruction)));
        break;
      case 'extend':
        for (const text of extendText(instruction, result, this.fetchAll(instruction)[0])) this.add(text);
        break;
      case 'load': {
        const { size, signed } = instruction;
        this.access(`l${SIZE_LETTERS[size]}${signed || size === WORD ? '' : 'u'}`, result, instruction);
        break;
      }
      case 'store':
        this.access(`s${SIZE_LETTERS[instruction.size]}`, this.fetch(instruction.uses[1], 't5'), instruction);
        break;
      case 'assembly': {
        const operands = this.fetchAll(instruction);
        const texts = instruction.pieces.map((piece) =>
          typeof piece === 'string' ? piece : 'use' in piece ? operands[piece.use] : results[piece.def],
        );
        this.add(texts.join(''));
      }
    }
  }

  private writeCopy(target: Reg, source: Reg): void {
    const home = this.homes[target];
    if (home.kind === 'slot') {
      this.accessFrame('sd', this.fetch(source, 't5'), this.frame.offsetOfSlot(home.index), 't6');
    } else if (home.kind === 'register') {
      const name = registerNames[home.register];
      const from = this.fetch(source, name);
      if (from !== name) this.add(`mv ${name}, ${from}`);
    }
  }

  private writeEnd(instruction: Instruction, successors: Block[], next: Block | undefined): void {
    const [first, second] = successors;
    if (instruction.op === 'branch') {
      const isInverted = first === next;
      const condition = isInverted ? OPPOSITE[instruction.condition] : instruction.condition;
      this.add(branchText(condition, this.fetchAll(instruction), this.labelOf(isInverted ? second : first)));
      if (!isInverted) this.goTo(second, next);
    } else if (instruction.op === 'dispatch') {
      for (const successor of successors) this.targets.add(successor);
      this.add(`jr ${this.fetch(instruction.uses[0], 't6')}`);
    } else if (first) {
      for (const successor of successors.slice(1)) this.targets.add(successor);
      this.goTo(first, next);
    }
  }

  private goTo(target: Block, next: Block | undefined): void {
    if (target === next) return;
    this.add(this.returnsInPlace && terminatorOf(target).op === 'return' ? 'ret' : `j ${this.labelOf(target)}`);
  }

  private labelOf(block: Block): string {
    this.targets.add(block);
    return block.label;
  }

  private fetchAll({ uses }: Instruction): string[] {
    return uses.map((register, index) => this.fetch(register, SCRATCH[index]));
  }

  /** The name of a machine register that holds the value: its own, or else `spare`. */
  private fetch(register: Reg, spare: string): string {
    const home = this.homes[register];
    if (home.kind === 'register') return registerNames[home.register];
    if (home.kind === 'slot') this.accessFrame('ld', spare, this.frame.offsetOfSlot(home.index), spare);
    else this.make(home.recipe, spare);
    return spare;
  }

  private make(recipe: Invariant, result: string): void {
    if (recipe.op === 'constant') {
      this.add(`li ${result}, ${constantText(recipe.value)}`);
    } else if (recipe.op === 'symbol') {
      this.add(`lla ${result}, ${symbolText(recipe.symbol.label, recipe.offset)}`);
    } else {
      this.addOffset(result, ...this.frame.locate(this.frame.offsetOf(recipe.area, recipe.offset)));
    }
  }

  private addOffset(result: string, base: string, offset: number): void {
    if (fitsImmediate(offset)) {
      this.add(offset === 0 ? `mv ${result}, ${base}` : `addi ${result}, ${base}, ${offset}`);
    } else {
      this.add(`li ${result}, ${offset}`);
      this.add(`add ${result}, ${result}, ${base}`);
    }
  }

  private access(mnemonic: string, data: string, { op, uses: [base], offset }: InstructionOf<'load' | 'store'>): void {
    const home = this.homes[base];
    const recipe = home.kind === 'remade' ? home.recipe : undefined;
    if (recipe?.op === 'frame') {
      this.accessFrame(mnemonic, data, this.frame.offsetOf(recipe.area, recipe.offset + offset), 't6');
    } else if (recipe?.op === 'symbol') {
      const address = symbolText(recipe.symbol.label, recipe.offset + offset);
      this.add(`${mnemonic} ${data}, ${address}${op === 'store' ? ', t6' : ''}`);
    } else {
      this.add(`${mnemonic} ${data}, ${offset}(${this.fetch(base, 't6')})`);
    }
  }

  private accessFrame(mnemonic: string, data: string, frameOffset: number, spare: string): void {
    const [base, offset] = this.frame.locate(frameOffset);
    if (fitsImmediate(offset)) {
      this.add(`${mnemonic} ${data}, ${offset}(${base})`);
    } else {
      this.addOffset(spare, base, offset);
      this.add(`${mnemonic} ${data}, 0(${spare})`);
    }
  }
}
