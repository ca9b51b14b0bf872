import { MEMORY, type MemoryOp, OTHER, PLAIN, type PlainOp, TYPE, type ValueType } from './opcodes.ts';

export function pushUnsigned(bytes: number[], value: number): void {
  let rest = value >>> 0;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
}

/** Takes any safe integer. */
function pushSigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x40 || rest < -0x40; rest = Math.floor(rest / 0x80)) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
}

/** Names an open block, loop or if, so that a branch need not count how deep it is. */
export type Label = number;

/** Writes the body of one WebAssembly function. */
export class WasmFunction {
  readonly parameters: readonly ValueType[];
  readonly locals: ValueType[] = [];
  readonly code: number[] = [];
  /** Offsets in `code` of branches that are hardly ever taken. */
  readonly unlikely: number[] = [];
  callsHost = false;
  private depth = 0;

  constructor(parameters: readonly ValueType[]) {
    this.parameters = parameters;
  }

  local(type: ValueType): number {
    return this.parameters.length + this.locals.push(type) - 1;
  }

  op(name: PlainOp): this {
    this.code.push(PLAIN[name]);
    return this;
  }

  memory(name: MemoryOp, offset: number): this {
    this.code.push(MEMORY[name], 0);
    pushUnsigned(this.code, offset);
    return this;
  }

  i32(value: number): this {
    this.code.push(OTHER['i32.const']);
    pushSigned(this.code, value | 0);
    return this;
  }

  i64(value: number): this {
    this.code.push(OTHER['i64.const']);
    pushSigned(this.code, value);
    return this;
  }

  get(local: number): this {
    return this.indexed(OTHER['local.get'], local);
  }

  set(local: number): this {
    return this.indexed(OTHER['local.set'], local);
  }

  tee(local: number): this {
    return this.indexed(OTHER['local.tee'], local);
  }

  open(kind: 'block' | 'loop' | 'if', result: ValueType | 'none' = 'none'): Label {
    this.code.push(OTHER[kind], TYPE[result]);
    return ++this.depth;
  }

  else(): this {
    this.code.push(OTHER.else);
    return this;
  }

  end(): this {
    this.code.push(OTHER.end);
    this.depth--;
    return this;
  }

  br(label: Label): this {
    return this.indexed(OTHER.br, this.depth - label);
  }

  brIf(label: Label): this {
    return this.indexed(OTHER.br_if, this.depth - label);
  }

  /** Pops a number, and branches to that one of `labels`, or to the last. */
  brTable(labels: readonly Label[]): this {
    this.indexed(OTHER.br_table, labels.length - 1);
    for (const label of labels) pushUnsigned(this.code, this.depth - label);
    return this;
  }

  /** Marks the `br_if` or `if` that comes next. */
  rarely(): this {
    this.unlikely.push(this.code.length);
    return this;
  }

  /** Calls one of the functions that the module imports. */
  callHost(index: number): this {
    this.callsHost = true;
    return this.indexed(OTHER.call, index);
  }

  /** Calls through the module's one table. */
  callIndirect(type: number): this {
    this.indexed(OTHER.call_indirect, type).code.push(0);
    return this;
  }

  private indexed(opcode: number, index: number): this {
    this.code.push(opcode);
    pushUnsigned(this.code, index);
    return this;
  }
}
