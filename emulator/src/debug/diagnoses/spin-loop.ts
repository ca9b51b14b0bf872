import type { Hart } from '../../cpu/hart.ts';
import { peekBytes } from '../../cpu/peek.ts';
import { decode, instructionLength } from '../../isa/codec.ts';
import { type Instruction, instructions } from '../../isa/instructions.ts';

/** No spin loop is longer than this, even without optimisation. */
const LONGEST_LOOP = 96;

/** A short loop that changes nothing in memory, except by trying for a lock. */
export interface SpinLoop {
  /** The address of the atomic instruction's operand, if the loop has one. */
  lock?: bigint;
}

interface Located extends Instruction {
  address: bigint;
  /** Where it goes, if it is a branch or a plain jump. */
  target?: bigint;
}

/** The loop that the hart's pc is in. One that reads the lock until it is free lies inside the one that takes it. */
export function spinLoopAt(hart: Hart): SpinLoop | undefined {
  const { pc } = hart;
  let found: SpinLoop | undefined;
  for (const { address, target, name } of codeFrom(hart, pc, pc + BigInt(LONGEST_LOOP))) {
    if (name === 'jalr') break;
    if (target === undefined || target > pc || address - target > LONGEST_LOOP) continue;
    const body = [...codeFrom(hart, target, address + 1n)];
    if (body.some(doesWork)) break;
    const atomic = body.findIndex(({ name }) => /^(amo|lr\.)/.test(name));
    if (atomic >= 0) return { lock: valueAfter(hart, body.slice(0, atomic), body[atomic].rs1) };
    found = {};
  }
  return found;
}

/** A store, a call, or a look at a CSR such as `time`. */
function doesWork({ name, rd }: Instruction): boolean {
  const { format } = instructions[name];
  return format === 'rs2,imm(rs1)' || format.includes('csr') || name === 'jalr' || (name === 'jal' && rd !== 0);
}

/** What a register holds after some code, for a loop that works out the lock's address each time round. */
function valueAfter(hart: Hart, code: Located[], register: number): bigint {
  const index = code.findLastIndex(({ rd }) => rd === register);
  if (register === 0 || index < 0) return hart.register(register);
  const { name, rs1, rs2, imm, address } = code[index];
  const operand = (source: number): bigint => valueAfter(hart, code.slice(0, index), source);
  const sum = (a: bigint, b: bigint | number): bigint => BigInt.asUintN(64, a + BigInt(b));
  if (name === 'addi') return sum(operand(rs1), imm);
  if (name === 'add') return sum(operand(rs1), operand(rs2));
  if (name === 'auipc' || name === 'lui') return sum(name === 'lui' ? 0n : address, imm);
  const loaded = name === 'ld' ? peekBytes(hart, sum(operand(rs1), imm), 8) : undefined;
  return loaded ? new DataView(loaded.buffer).getBigUint64(0, true) : hart.register(register);
}

function* codeFrom(hart: Hart, start: bigint, end: bigint): Generator<Located> {
  const length = Number(end - start);
  const bytes = peekBytes(hart, start, length + 4);
  if (!bytes) return;
  const view = new DataView(bytes.buffer);
  for (let offset = 0; offset < length; ) {
    const word = view.getInt32(offset, true);
    const instruction = decode(word);
    if (!instruction) return;
    const { name, rd, imm } = instruction;
    const address = start + BigInt(offset);
    const jumps = instructions[name].format.endsWith('target') && rd === 0;
    yield { ...instruction, address, target: jumps ? address + BigInt(imm) : undefined };
    offset += instructionLength(word);
  }
}
