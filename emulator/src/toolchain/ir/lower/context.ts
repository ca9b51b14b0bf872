import { registerNumbers } from '../../../isa/registers.ts';
import { alignUp } from '../../../numbers.ts';
import type { Cleanup, FunctionDefinition, GlobalFunction, Label, Local, Position } from '../../c/ast.ts';
import { alignOf, fitsRegister, isBool, isSigned, sizeOf, type Type } from '../../c/types.ts';
import { GP, SP, STACK_ALIGNMENT, TP, WORD, ZERO } from '../abi.ts';
import { binary } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import type { Block, FrameNeeds, Loop, Reg, Value, Variable } from '../ir.ts';
import type { BackEndReporter } from '../messages.ts';
import { type Survey, survey } from './survey.ts';

/** What the functions of one translation unit share. */
export class UnitContext {
  readonly reporter: BackEndReporter;
  readonly inlineSizes = new Map<GlobalFunction, number>();
  private readonly surveys = new Map<FunctionDefinition, Survey>();
  private counter = 0;

  constructor(reporter: BackEndReporter) {
    this.reporter = reporter;
  }

  readonly nextNumber = (): number => ++this.counter;

  surveyOf(definition: FunctionDefinition): Survey {
    const found = this.surveys.get(definition) ?? survey(definition);
    this.surveys.set(definition, found);
    return found;
  }

  machineRegister(name: string, at: Position): Reg {
    return registerNumbers.get(name) ?? this.reporter.fatal('asm-unknown-register', at, { name });
  }
}

type Storage =
  | { kind: 'register'; register: Reg }
  /** A local that is more strictly aligned than the stack starts at the first suitable address from `offset`. */
  | { kind: 'frame'; offset: number; align: number }
  /** A parameter of an inlined function that was given a constant and never changes. */
  | { kind: 'constant'; value: bigint };

/** Registers that the allocator never hands out, so that a variable tied to one can simply be that register. */
const FIXED_REGISTERS = [ZERO, SP, GP, TP];

/** What a function shares with the functions that are inlined into it. */
export interface Shared {
  readonly unit: UnitContext;
  readonly code: Builder;
  readonly frame: FrameNeeds;
  /** Bytes of the frame taken by the locals now in scope. */
  localsInUse: number;
  /** A block's locals give their room to later ones. Not so with `goto`, which can return to it while they live. */
  readonly reusesRoom: boolean;
}

/** The state of lowering one function body. */
export class Context {
  readonly shared: Shared;
  readonly code: Builder;
  readonly unit: UnitContext;
  readonly survey: Survey;
  readonly storage = new Map<Local, Storage>();
  readonly variables: Variable[] = [];
  readonly exit: Block;
  /** An inlined body takes its caller's line, and has no names for the debugger. */
  readonly isInlined: boolean;
  /** This body, then those that it is being inlined into. */
  readonly bodies: readonly FunctionDefinition[];
  /** Where the result goes: its register if the body is inlined, or the address to copy a large struct to. */
  result?: Reg;
  returnAddress?: Reg;
  /** The first argument slot after the named parameters. */
  firstVariadicSlot = 0;
  breakTarget?: Block;
  continueTarget?: Block;
  /** `sp` below the variable-length arrays now in scope. */
  stackMark?: Reg;
  /** For each `case` label, the loop that its `switch` is in. */
  readonly caseLoops = new Map<Label, Loop | undefined>();
  /** The innermost cleanup in force here, and at each block that a statement can jump to. */
  cleanup?: Cleanup;
  readonly cleanupAt = new Map<Block, Cleanup | undefined>();
  /** Every `goto *` goes by way of this block, so that the graph has one edge for each, not one for each label too. */
  computedGoto?: { block: Block; address: Reg };
  private readonly labels = new Map<Label, Block>();
  private inScope: Variable[] = [];

  constructor(shared: Shared, definition: FunctionDefinition, caller?: Context) {
    this.shared = shared;
    this.code = shared.code;
    this.unit = shared.unit;
    this.survey = shared.unit.surveyOf(definition);
    this.exit = shared.code.newBlock();
    this.isInlined = caller !== undefined;
    this.bodies = [definition, ...(caller?.bodies ?? [])];
  }

  moveTo(position: Position): void {
    if (!this.isInlined) this.code.moveTo(position);
  }

  /** Gives the code that `lower` makes to another line, then comes back. */
  at<Result>(position: Position, lower: () => Result): Result {
    const outer = this.code.origin.position;
    this.moveTo(position);
    const result = lower();
    this.moveTo(outer);
    return result;
  }

  blockOf(label: Label): Block {
    let block = this.labels.get(label);
    if (block) return block;
    block = this.code.newBlock();
    if (label.symbol) block = { ...block, label: label.symbol.label, isAddressed: true };
    if (label.cleanup) this.cleanupAt.set(block, label.cleanup);
    this.labels.set(label, block);
    return block;
  }

  storageOf(local: Local): Storage {
    const storage = this.storage.get(local) ?? this.newStorage(local);
    this.storage.set(local, storage);
    return storage;
  }

  private newStorage(local: Local): Storage {
    const { type } = local;
    const pinned = local.register === undefined ? undefined : this.unit.machineRegister(local.register, local.at);
    if (pinned !== undefined && FIXED_REGISTERS.includes(pinned)) return { kind: 'register', register: pinned };
    if (!fitsRegister(type) || type.isVolatile || type.isAtomic || this.survey.addressed.has(local)) {
      return this.reserve(type, local.aligned);
    }
    const isNarrow = !isSigned(type) && sizeOf(type) < 4;
    const register = this.code.newRegister(isBool(type) ? 1 : isNarrow ? sizeOf(type) * 8 : 64);
    if (local.name && !this.isInlined) this.code.named.add(register);
    return { kind: 'register', register };
  }

  /** Takes room in the frame until the block ends. A struct gets whole words, so registers can be stored into it. */
  private reserve(type: Type, aligned = 1): Storage & { kind: 'frame' } {
    const { shared } = this;
    const align = Math.max(alignOf(type), aligned, fitsRegister(type) ? 1 : WORD);
    const offset = alignUp(shared.localsInUse, Math.min(align, STACK_ALIGNMENT));
    const size = fitsRegister(type) ? sizeOf(type) : alignUp(sizeOf(type), WORD);
    shared.localsInUse = offset + size + Math.max(align - STACK_ALIGNMENT, 0);
    shared.frame.locals = Math.max(shared.frame.locals, shared.localsInUse);
    return { kind: 'frame', offset, align };
  }

  addressOf({ offset, align }: Storage & { kind: 'frame' }): Value {
    if (align <= STACK_ALIGNMENT) return this.code.frame('locals', offset);
    return binary(this.code, 'and', this.code.frame('locals', offset + align - STACK_ALIGNMENT), BigInt(-align));
  }

  /** The address of nameless room for a value. */
  temporary(type: Type): Value {
    return this.addressOf(this.reserve(type));
  }

  /** Tells the debugger that a name is in scope from here to the end of the block. */
  announce(variable: Omit<Variable, 'from'>): void {
    if (!variable.name || this.isInlined) return;
    const announced = { ...variable, from: this.code.nextTick() };
    this.variables.push(announced);
    this.inScope.push(announced);
  }

  announceLocal(local: Local, isParameter = false, incoming?: Reg): void {
    const storage = this.storageOf(local);
    let home: Variable['home'];
    if (storage.kind === 'register') home = { register: storage.register };
    if (storage.kind === 'frame' && storage.align <= STACK_ALIGNMENT) home = { offset: storage.offset };
    this.announce({ name: local.name, type: local.type, home, isParameter, incoming });
  }

  /** Lowers a block. The names that it declares end with it. */
  scoped<Result>(lower: () => Result): Result {
    const { inScope, stackMark, cleanup } = this;
    this.inScope = [];
    const result = lower();
    const end = this.inScope.length > 0 ? this.code.nextTick() : undefined;
    for (const variable of this.inScope) variable.to = end;
    this.inScope = inScope;
    this.stackMark = stackMark;
    this.cleanup = cleanup;
    return result;
  }
}
