import type { Instruction, Mnemonic } from '../isa/instructions.ts';
import type { Emitter } from './emitter.ts';
import type { PlainOp, ValueType } from './opcodes.ts';
import type { WasmFunction } from './wasm-function.ts';

export type Emit = (out: Emitter, instruction: Instruction) => void;

const LOW_HALF = 0xffff_ffff;

/** Wraps what pushes the result of an instruction that has no other effect. */
function result(push: Emit): Emit {
  return (out, instruction) => {
    push(out, instruction);
    out.write(instruction.rd);
  };
}

/** `op` takes and gives the type that its name starts with, but a comparison gives an i32. */
function binary(op: PlainOp, second: 'register' | 'immediate'): Emit {
  const type = op.slice(0, 3) as ValueType;
  return result((out, { rs1, rs2, imm }) => {
    read(out, type, rs1);
    if (second === 'register') read(out, type, rs2);
    else out.wasm[type](imm);
    out.wasm.op(op);
    if (type === 'i32') out.wasm.op('i64.extend_i32_s');
    if (op.startsWith('i64.lt')) out.wasm.op('i64.extend_i32_u');
  });
}

const read = (out: Emitter, type: ValueType, register: number): WasmFunction =>
  type === 'i32' ? out.read32(register) : out.read(register);

/** WebAssembly traps where RISC-V gives an answer: on a zero divisor, and on the signed quotient that overflows. */
function division(type: ValueType, op: 'div_s' | 'div_u' | 'rem_s' | 'rem_u'): Emit {
  return result((out, { rs1, rs2 }) => {
    const { wasm } = out;
    out.preload((1 << rs1) | (1 << rs2));
    read(out, type, rs2).op(`${type}.eqz`).rarely().open('if', type);
    if (op.startsWith('div')) wasm[type](-1);
    else read(out, type, rs1);
    wasm.else();
    if (op === 'div_s') {
      read(out, type, rs2)[type](-1).op(`${type}.eq`).rarely().open('if', type);
      wasm[type](0);
      read(out, type, rs1).op(`${type}.sub`).else();
    }
    read(out, type, rs1);
    read(out, type, rs2).op(`${type}.${op}`).end();
    if (op === 'div_s') wasm.end();
    if (type === 'i32') wasm.op('i64.extend_i32_s');
  });
}

/** Long multiplication in 32-bit digits. A negative factor then takes the other one off the unsigned result. */
function highProduct(firstSigned: boolean, secondSigned: boolean): Emit {
  return result((out, { rs1, rs2 }) => {
    const { wasm } = out;
    const middle = out.local('middle', 'i64');
    const digit = (register: number, high: boolean) =>
      high ? out.read(register).i64(32).op('i64.shr_u') : out.read(register).i64(LOW_HALF).op('i64.and');
    const product = (firstHigh: boolean, secondHigh: boolean) => {
      digit(rs1, firstHigh);
      return digit(rs2, secondHigh).op('i64.mul');
    };
    const subtractIfNegative = (factor: number, other: number) => {
      out.read(factor).i64(63).op('i64.shr_s');
      out.read(other).op('i64.and').op('i64.sub');
    };
    product(false, false).i64(32).op('i64.shr_u');
    product(true, false).op('i64.add').tee(middle).i64(LOW_HALF).op('i64.and');
    product(false, true).op('i64.add').i64(32).op('i64.shr_u');
    wasm.get(middle).i64(32).op('i64.shr_u').op('i64.add');
    product(true, true).op('i64.add');
    if (firstSigned) subtractIfNegative(rs1, rs2);
    if (secondSigned) subtractIfNegative(rs2, rs1);
  });
}

export const integerEmitters = {
  lui: result((out, { imm }) => out.wasm.i64(imm)),
  auipc: result((out, { imm }) => out.address(out.offset + imm)),

  addi: binary('i64.add', 'immediate'),
  slti: binary('i64.lt_s', 'immediate'),
  sltiu: binary('i64.lt_u', 'immediate'),
  xori: binary('i64.xor', 'immediate'),
  ori: binary('i64.or', 'immediate'),
  andi: binary('i64.and', 'immediate'),
  slli: binary('i64.shl', 'immediate'),
  srli: binary('i64.shr_u', 'immediate'),
  srai: binary('i64.shr_s', 'immediate'),
  addiw: binary('i32.add', 'immediate'),
  slliw: binary('i32.shl', 'immediate'),
  srliw: binary('i32.shr_u', 'immediate'),
  sraiw: binary('i32.shr_s', 'immediate'),

  add: binary('i64.add', 'register'),
  sub: binary('i64.sub', 'register'),
  sll: binary('i64.shl', 'register'),
  slt: binary('i64.lt_s', 'register'),
  sltu: binary('i64.lt_u', 'register'),
  xor: binary('i64.xor', 'register'),
  srl: binary('i64.shr_u', 'register'),
  sra: binary('i64.shr_s', 'register'),
  or: binary('i64.or', 'register'),
  and: binary('i64.and', 'register'),
  addw: binary('i32.add', 'register'),
  subw: binary('i32.sub', 'register'),
  sllw: binary('i32.shl', 'register'),
  srlw: binary('i32.shr_u', 'register'),
  sraw: binary('i32.shr_s', 'register'),

  mul: binary('i64.mul', 'register'),
  mulh: highProduct(true, true),
  mulhsu: highProduct(true, false),
  mulhu: highProduct(false, false),
  div: division('i64', 'div_s'),
  divu: division('i64', 'div_u'),
  rem: division('i64', 'rem_s'),
  remu: division('i64', 'rem_u'),
  mulw: binary('i32.mul', 'register'),
  divw: division('i32', 'div_s'),
  divuw: division('i32', 'div_u'),
  remw: division('i32', 'rem_s'),
  remuw: division('i32', 'rem_u'),
} satisfies Partial<Record<Mnemonic, Emit>>;

export const branchConditions: Partial<Record<Mnemonic, PlainOp>> = {
  beq: 'i64.eq',
  bne: 'i64.ne',
  blt: 'i64.lt_s',
  bge: 'i64.ge_s',
  bltu: 'i64.lt_u',
  bgeu: 'i64.ge_u',
};
