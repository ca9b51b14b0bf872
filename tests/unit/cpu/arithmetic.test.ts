import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, machineFor } from './engines.ts';

const s = (value) => BigInt.asIntN(64, value);
const u32 = (value) => BigInt.asUintN(32, value);
const s32 = (value) => BigInt.asIntN(32, value);
const divide = (a, b) => (b === 0n ? -1n : a / b);
const remainder = (a, b) => (b === 0n ? a : a % b);

/** The specification's definitions, on unsigned operands. */
const DEFINITIONS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  sll: (a, b) => a << (b & 63n),
  srl: (a, b) => a >> (b & 63n),
  sra: (a, b) => s(a) >> (b & 63n),
  slt: (a, b) => BigInt(s(a) < s(b)),
  sltu: (a, b) => BigInt(a < b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  addw: (a, b) => s32(a + b),
  subw: (a, b) => s32(a - b),
  sllw: (a, b) => s32(a << (b & 31n)),
  srlw: (a, b) => s32(u32(a) >> (b & 31n)),
  sraw: (a, b) => s32(a) >> (b & 31n),
  mul: (a, b) => a * b,
  mulh: (a, b) => (s(a) * s(b)) >> 64n,
  mulhsu: (a, b) => (s(a) * b) >> 64n,
  mulhu: (a, b) => (a * b) >> 64n,
  div: (a, b) => divide(s(a), s(b)),
  divu: divide,
  rem: (a, b) => remainder(s(a), s(b)),
  remu: remainder,
  mulw: (a, b) => s32(a * b),
  divw: (a, b) => s32(divide(s32(a), s32(b))),
  divuw: (a, b) => s32(divide(u32(a), u32(b))),
  remw: (a, b) => s32(remainder(s32(a), s32(b))),
  remuw: (a, b) => s32(remainder(u32(a), u32(b))),
};

const EDGES = [0n, 1n, 2n, 31n, 32n, 63n, 1n << 31n, 1n << 32n, 1n << 53n, 1n << 63n]
  .flatMap((value) => [value, value - 1n, -value])
  .map((value) => BigInt.asUintN(64, value));
const anyWidth = fc.tuple(fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(0n, 63n)).map(([value, shift]) => value >> shift);
const PAIRS = [
  ...EDGES.flatMap((a) => EDGES.map((b) => [a, b])),
  ...fc.sample(fc.tuple(anyWidth, anyWidth), { seed: 1, numRuns: 1500 }),
];

describe.each(ENGINES)('%s arithmetic', (_, engine) => {
  it.each(Object.entries(DEFINITIONS))('%s gives what the specification defines', (name, definition) => {
    const { machine, labels } = machineFor(
      `la s0, pairs; li s1, ${PAIRS.length}
       1: ld a0, 0(s0); ld a1, 8(s0); ${name} a0, a0, a1; sd a0, 0(s0)
          addi s0, s0, 16; addi s1, s1, -1; bnez s1, 1b
       wfi
       .balign 4096; pairs: .skip ${16 * PAIRS.length}`,
      engine,
    );
    machine.ram.writeBytes(labels.pairs, new Uint8Array(BigUint64Array.from(PAIRS.flat()).buffer));
    expect(machine.run()).toBe('idle');
    const results = new BigUint64Array(machine.ram.readBytes(labels.pairs, 16 * PAIRS.length).buffer);
    expect(PAIRS.filter(([a, b], i) => results[2 * i] !== BigInt.asUintN(64, definition(a, b)))).toEqual([]);
  });
});
