/**
 * The typed tree that the front end hands to the back end. It is fully checked and has nothing left implicit:
 * conversions are nodes, pointer arithmetic is in bytes, members are offsets and initialisers are flat lists.
 * `a[i]` is `deref(a + i * size)`, `p->m` is `member(deref(p))`, and an array or function decays through `address`.
 *
 * The back end walks chains on the left of `binary`, `logical` and `comma` (also through `convert`), and chains of
 * `else if`, without recursion. All other nesting is bounded by the front end's limits.
 */
import type { BitField, FunctionType, Type } from './types.ts';

/** 1-based. Code from a macro has the position of the macro's outermost use. Tokens fit this shape. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface TranslationUnit {
  readonly file: string;
  /** One entry per function and object with static storage (declared or defined; also string literals and static locals). */
  readonly globals: Global[];
  /** The text of each `asm("...")` outside a function. */
  readonly assembly: { readonly text: string; readonly at: Position }[];
}

// Symbols

export interface Attributes {
  /** From `aligned` or `_Alignas`. */
  aligned?: number;
  section?: string;
  weak?: boolean;
  /** The label that this symbol is another name for. */
  alias?: string;
  /** Emitted even when it is static and nothing refers to it. */
  used?: boolean;
  noreturn?: boolean;
  naked?: boolean;
  noinline?: boolean;
  alwaysInline?: boolean;
  interrupt?: 'machine' | 'supervisor';
}

interface GlobalBase {
  /** As written in C; empty for string literals and compound literals. */
  readonly name: string;
  /** The assembler's name, unique in the unit: the C name, an `asm("name")`, `count.1` for a static local, `.LC1` for a literal. */
  label: string;
  isStatic: boolean;
  attributes: Attributes;
  at: Position;
}

export interface GlobalVariable extends GlobalBase {
  readonly kind: 'variable';
  type: Type;
  /** False when there are only `extern` declarations. */
  isDefined: boolean;
  /** Absent means all zero. It may reach past `sizeOf(type)` when it fills a flexible array member. */
  data?: StaticDatum[];
  /** A string literal, which is read-only whatever its type says. */
  isLiteral?: boolean;
  /** `register T x asm("tp")` at file scope. */
  register?: string;
}

export interface GlobalFunction extends GlobalBase {
  readonly kind: 'function';
  type: FunctionType;
  isInline: boolean;
  definition?: FunctionDefinition;
}

export type Global = GlobalVariable | GlobalFunction;

export interface FunctionDefinition {
  readonly parameters: Local[];
  readonly body: Block;
  /** The labels that `&&` is applied to, which are where a `computedGoto` may land. */
  readonly addressedLabels: Label[];
}

/** A parameter or automatic variable. The back end works out for itself whose address is taken. */
export interface Local {
  readonly kind: 'local';
  /** Empty for the front end's own temporaries, which need no `declare` and are hidden from the debugger. */
  readonly name: string;
  type: Type;
  readonly at: Position;
  aligned?: number;
  /** `register T x asm("a0")`: the register it is in when it is an operand of `asm`. */
  register?: string;
}

/** The target of `goto`, or of a `case` or `default`. Compared by identity. */
export interface Label {
  readonly name: string;
  /** Stands for the label in `&&name`, which is the `address` of this symbol. The function's code defines it. */
  symbol?: GlobalVariable;
  /** The innermost one in force at the label. */
  cleanup?: Cleanup;
}

/** From the `cleanup` attribute: a call to make whenever control leaves the scope of a local. */
export interface Cleanup {
  readonly call: Expression;
  /** The one that was in force before, which runs after this one. */
  readonly outer?: Cleanup;
  readonly depth: number;
}

// Initialisers. Whatever no entry covers is zero. Entries come in any order, and a later one overwrites an earlier one.

export type StaticDatum =
  | { kind: 'integer'; offset: number; size: number; value: bigint; bitField?: BitField }
  | { kind: 'bytes'; offset: number; bytes: Uint8Array }
  /** With `from`, the distance from that label, which may take fewer bytes than a pointer. */
  | { kind: 'address'; offset: number; size: number; target: Global; from?: Global; addend: bigint };

/** `value` already has the type of the part it fills: a scalar, a record, or the array of a string literal's variable. */
export interface Initializer {
  readonly offset: number;
  readonly value: Expression;
  readonly bitField?: BitField;
  /** Bytes to copy from an array, when fewer than it has (`char s[2] = "ab"`). */
  readonly size?: number;
}

// Expressions

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type MemoryOrder = 'relaxed' | 'consume' | 'acquire' | 'release' | 'acq_rel' | 'seq_cst';
export type AtomicOperator = 'exchange' | 'add' | 'sub' | 'and' | 'or' | 'xor' | 'nand';

/**
 * Built-ins that need code of their own. The front end folds the rest (`expect`, `constant_p`, `offsetof`…), makes
 * `va_copy` an assignment and `va_end` nothing, and turns `__builtin_memcpy` and its like into calls.
 * The bit operations work at the width of their argument's type. `va_start` takes nothing and gives the first value of a
 * `va_list`. The overflow checks take two integers of any types and a pointer to the result.
 */
export type BuiltinName =
  | 'va_start'
  | 'alloca'
  | 'unreachable'
  | 'trap'
  | 'return_address'
  | 'frame_address'
  | 'clz'
  | 'ctz'
  | 'ffs'
  | 'popcount'
  | 'parity'
  | 'bswap'
  | 'add_overflow'
  | 'sub_overflow'
  | 'mul_overflow';

type Node<Kind extends string, Fields> = { readonly kind: Kind; readonly at: Position } & Readonly<Fields>;
type Typed<Kind extends string, Fields> = Node<Kind, Fields & { type: Type }>;

/**
 * `variable`, `deref`, `member` and `compoundLiteral` are lvalues, and are read wherever a value is wanted; their `type`
 * keeps its qualifiers. Conditions and the operands of `!`, `&&` and `||` may be any scalar.
 */
export type Expression =
  /** An integer or pointer, within the range of its type. */
  | Typed<'constant', { value: bigint }>
  | Typed<'variable', { symbol: Local | Global }>
  | Typed<'deref', { pointer: Expression }>
  /** `record` may be an rvalue, such as a call. A bit-field has its declared type. */
  | Typed<'member', { record: Expression; offset: number; bitField?: BitField }>
  /** Inside a function. At file scope it is a nameless global. */
  | Typed<'compoundLiteral', { local: Local; initializers: Initializer[] }>
  | Typed<'address', { operand: Expression }>
  /** Between any two scalar types, or from anything to `void`. */
  | Typed<'convert', { operand: Expression }>
  | Typed<'unary', { operator: '-' | '~' | '!'; operand: Expression }>
  /**
   * Operands are promoted and have one type (pointers and 64-bit integers mix freely), but for a shift's count.
   * `p + i` comes with `i` as a `long` number of bytes; `p - q` is a difference in bytes, which the front end divides.
   */
  | Typed<'binary', { operator: ArithmeticOperator | ComparisonOperator; left: Expression; right: Expression }>
  | Typed<'logical', { operator: '&&' | '||'; left: Expression; right: Expression }>
  | Typed<'conditional', { condition: Expression; whenTrue: Expression; whenFalse: Expression }>
  | Typed<'comma', { left: Expression; right: Expression }>
  /** `value` has the target's type, which may be a record. */
  | Typed<'assign', { target: Expression; value: Expression }>
  /**
   * `target op= value`, `++` and `--`: converts the target to `operationType`, applies the operator as `binary` does, and
   * converts back. Atomic if the target's type is. `yieldsOld` marks the postfix forms.
   */
  | Typed<
      'modify',
      { operator: ArithmeticOperator; target: Expression; value: Expression; operationType: Type; yieldsOld: boolean }
    >
  /** `callee` is a pointer to a function: for a direct call, the `address` of a `variable`. Arguments are converted or promoted. */
  | Typed<'call', { callee: Expression; args: Expression[] }>
  /** `({ ...body; result; })`, or without `result` when it is void. */
  | Typed<'statements', { body: Statement[]; result?: Expression }>
  /** `list` is the `va_list` lvalue. */
  | Typed<'vaArg', { list: Expression }>
  | Typed<'builtin', { name: BuiltinName; args: Expression[] }>
  // `__sync_*` and `__atomic_*`, on scalars of 1, 2, 4 or 8 bytes. Values have the type that `pointer` points to.
  | Typed<'atomicLoad', { pointer: Expression; order: MemoryOrder }>
  | Typed<'atomicStore', { pointer: Expression; value: Expression; order: MemoryOrder }>
  | Typed<
      'atomicModify',
      { operator: AtomicOperator; pointer: Expression; value: Expression; yieldsOld: boolean; order: MemoryOrder }
    >
  /**
   * `old` and `success` are the two `__sync` forms, where `expected` is a value. In the `update` form it is a pointer,
   * through which a failure writes what was found, and the result is success.
   */
  | Typed<
      'atomicCompareExchange',
      {
        form: 'old' | 'success' | 'update';
        pointer: Expression;
        expected: Expression;
        desired: Expression;
        order: MemoryOrder;
      }
    >
  | Typed<'fence', { order: MemoryOrder }>;

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

// Statements

export interface AsmOperand {
  readonly name?: string;
  /** As written, such as `=r`, `+A` or `rK`. The back end checks it. */
  readonly constraint: string;
  /** An lvalue for outputs and memory operands. An integer constant expression comes folded to a `constant`. */
  readonly value: Expression;
}

/** `low` and `high` are equal but for GNU's `case 1 ... 5`, and lie in the range of the switch's promoted type. */
export interface SwitchCase {
  readonly low: bigint;
  readonly high: bigint;
  readonly label: Label;
}

/** `end` is the closing brace. */
export type Block = Node<'block', { body: Statement[]; end: Position }>;

export type Statement =
  | Block
  | Node<'expression', { expression: Expression }>
  /** The local is in scope from here to the end of the enclosing block. A scalar has one initialiser, at offset 0. */
  | Node<'declare', { local: Local; initializers?: Initializer[]; cleanup?: Cleanup }>
  /** A variable-length array: takes `size` bytes of stack until its block ends. `local` is a pointer to them, through which the front end reaches the array. */
  | Node<'allocate', { local: Local; size: Expression; cleanup?: Cleanup }>
  /** Only tells the debugger that a static local is in scope. */
  | Node<'declareStatic', { variable: GlobalVariable }>
  | Node<'if', { condition: Expression; whenTrue: Statement; whenFalse?: Statement }>
  /** `while` and `for`. The first clause of a `for` comes before the loop, in a block around both. */
  | Node<'loop', { condition?: Expression; step?: Expression; body: Statement }>
  | Node<'doWhile', { body: Statement; condition: Expression }>
  /** Each label appears as a `label` statement somewhere in `body`. */
  | Node<'switch', { value: Expression; cases: SwitchCase[]; defaultLabel?: Label; body: Statement }>
  /** Marks a place; the labelled statement follows as a sibling. */
  | Node<'label', { label: Label }>
  | Node<'goto', { label: Label }>
  /** `goto *target` */
  | Node<'computedGoto', { target: Expression }>
  | Node<'break', object>
  | Node<'continue', object>
  | Node<'return', { value?: Expression }>
  /** In basic asm (`isExtended` false), `%` has no special meaning. `labels` are those of `asm goto`. */
  | Node<
      'asm',
      {
        template: string;
        isExtended: boolean;
        outputs: AsmOperand[];
        inputs: AsmOperand[];
        clobbers: string[];
        labels?: Label[];
      }
    >;

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;
