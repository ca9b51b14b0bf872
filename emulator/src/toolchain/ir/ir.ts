/**
 * The intermediate form: blocks of RISC-V-like instructions on any number of registers, in source order.
 *
 * A register always holds its value as the calling convention wants it: a type narrower than 32 bits is extended
 * according to its sign, and a 32-bit value is sign-extended even when it is unsigned.
 */
import type { Global, GlobalFunction, Position } from '../c/ast.ts';
import type { Type } from '../c/types.ts';

/** 0 to 31 are the machine's registers. The rest are virtual, and the allocator finds them homes. */
export type Reg = number;
/** A register, or a constant in the form a register would hold it (as a signed 64-bit number). */
export type Value = Reg | bigint;

export interface Origin {
  readonly position: Position;
  /** Rises each time a name enters or leaves scope, so that scopes can be found again in the finished code. */
  readonly tick: number;
}

export type Operator =
  | 'add'
  | 'sub'
  | 'mul'
  | 'mulhu'
  | 'div'
  | 'divu'
  | 'rem'
  | 'remu'
  | 'and'
  | 'or'
  | 'xor'
  | 'sll'
  | 'srl'
  | 'sra'
  | 'slt'
  | 'sltu';

export type Condition = 'eq' | 'ne' | 'lt' | 'ge' | 'ltu' | 'geu';

export const OPPOSITE: Record<Condition, Condition> = {
  eq: 'ne',
  ne: 'eq',
  lt: 'ge',
  ge: 'lt',
  ltu: 'geu',
  geu: 'ltu',
};

export interface JumpTable {
  readonly kind: 'table';
  readonly label: string;
}

/** `locals` counts up from the lowest local; `arguments` from the value that `sp` had on entry. */
export type FrameArea = 'locals' | 'arguments';

/** Text, or the register at an index of the instruction's `uses` or `defs`. */
export type AssemblyPiece = string | { use: number } | { def: number };

export type Operation =
  | { op: 'constant'; value: bigint }
  | { op: 'symbol'; symbol: Global | JumpTable; offset: number }
  | { op: 'frame'; area: FrameArea; offset: number }
  | { op: 'copy' }
  /** `word` selects the 32-bit form. With an `immediate` there is one use. */
  | { op: 'binary'; operator: Operator; word: boolean; immediate?: number }
  /** Extends the low `size` bytes, then shifts left. */
  | { op: 'extend'; size: number; signed: boolean; shift: number }
  | { op: 'load'; size: number; signed: boolean; offset: number }
  /** Uses the base, then the value. */
  | { op: 'store'; size: number; offset: number }
  /** Without a `callee`, the first use is the address to call. */
  | { op: 'call'; callee?: Global }
  /** `early` outputs are written before the inputs have all been read. `clobbers` is a mask of machine registers. */
  | { op: 'assembly'; pieces: AssemblyPiece[]; early: Reg[]; clobbers: number; symbols: Global[] }
  // Each block ends with one of the rest, and goes on to its `successors`.
  /** `isStatement` marks a `break`, `continue`, `goto` or `return`, which a reader may want to stop at. */
  | { op: 'jump'; isStatement: boolean }
  /** To the first successor if the condition holds, else to the second. */
  | { op: 'branch'; condition: Condition }
  /** To the address it uses, which is that of a successor. A `switch` finds it in a `table` of them all. */
  | { op: 'dispatch'; table?: JumpTable }
  /** After `asm goto`: on to the first successor, unless the assembly has jumped to one of the others. */
  | { op: 'fork' }
  | { op: 'return' }
  | { op: 'unreachable' };

export type Instruction = Operation & { defs: Reg[]; uses: Reg[]; origin: Origin };
export type InstructionOf<Op extends Instruction['op']> = Extract<Instruction, { op: Op }>;

/** An instruction whose result is the same wherever in the function it runs. */
export type Invariant = InstructionOf<'constant' | 'symbol' | 'frame'>;

export interface Loop {
  /** Runs once before the loop. Absent if a `goto` or `case` can enter the loop from outside. */
  preheader?: Block;
  readonly parent?: Loop;
}

export interface Block {
  readonly label: string;
  instructions: Instruction[];
  successors: Block[];
  predecessors: Block[];
  /** A guess at how often it runs for each call of the function. */
  weight: number;
  /** The program uses its label as a value, so no jump may be sent round it. */
  readonly isAddressed?: boolean;
  /** The innermost loop around it. */
  loop?: Loop;
}

/** A name for the debugger. */
export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly home?: { register: Reg } | { offset: number } | { global: Global };
  readonly isParameter: boolean;
  /** The machine register in which a parameter arrives. */
  readonly incoming?: Reg;
  /** The ticks between which it is in scope. Without `to`, that lasts until the function returns. */
  readonly from: number;
  to?: number;
}

/** What a function needs on the stack, in bytes, before the allocator has added to it. */
export interface FrameNeeds {
  locals: number;
  /** Arguments that it passes on the stack. */
  outgoing: number;
  /** Argument registers that a variadic function stores next to its stack arguments. */
  varargs: number;
  /** It moves `sp` as it runs. */
  isDynamic: boolean;
  framePointer: boolean;
}

export interface IrFunction {
  readonly source: GlobalFunction;
  blocks: Block[];
  readonly registerCount: number;
  /** Registers that are variables of the program. Every assignment to one is kept, so a debugger can trust them. */
  readonly named: ReadonlySet<Reg>;
  /** Operands of assembly that cannot make do with the stack. */
  readonly unspillable: ReadonlySet<Reg>;
  readonly variables: Variable[];
  readonly frame: FrameNeeds;
}

export function terminatorOf(block: Block): Instruction {
  return block.instructions[block.instructions.length - 1];
}

export function isInvariant(instruction: Instruction): instruction is Invariant {
  return instruction.op === 'constant' || instruction.op === 'symbol' || instruction.op === 'frame';
}

/** It does nothing but compute its result. Loads do not count: each read in the source is a read in the code. */
export function isPure(instruction: Instruction): boolean {
  const { op } = instruction;
  return op === 'copy' || op === 'binary' || op === 'extend' || isInvariant(instruction);
}

/** Equal for two pure instructions that compute the same from the same registers. */
export function computationKey(instruction: Instruction): string | undefined {
  const { uses } = instruction;
  switch (instruction.op) {
    case 'constant':
      return `#${instruction.value}`;
    case 'symbol':
      return `&${instruction.symbol.label} ${instruction.offset}`;
    case 'frame':
      return `${instruction.area} ${instruction.offset}`;
    case 'binary':
      return `${instruction.operator} ${instruction.word} ${uses[0]} ${uses[1]} ${instruction.immediate}`;
    case 'extend':
      return `extend ${uses[0]} ${instruction.size} ${instruction.signed} ${instruction.shift}`;
    default:
      return undefined;
  }
}
