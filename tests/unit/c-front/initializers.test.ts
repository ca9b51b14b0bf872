import { describe, expect, it } from 'vitest';
import { sizeOf } from '#emulator/toolchain/c/types.ts';
import { parse } from './c-front.ts';
import { INITIALIZERS } from './c-initializer-cases.ts';

const variableX = (source) => parse(source).unit.globals.find(({ name }) => name === 'x');

function hexImage({ type, data }) {
  const bytes = Array(sizeOf(type)).fill(0);
  for (const { kind, offset, size, value, bitField, bytes: text } of data) {
    if (kind === 'bytes') bytes.splice(offset, text.length, ...text);
    const { bitOffset, width } = bitField ?? { bitOffset: 0, width: (size ?? 0) * 8 };
    for (let i = 0; i < width; i++) {
      const [index, bit] = [offset + ((bitOffset + i) >> 3), (bitOffset + i) & 7];
      bytes[index] = (bytes[index] & ~(1 << bit)) | (Number((value >> BigInt(i)) & 1n) << bit);
    }
  }
  return Buffer.from(bytes).toString('hex');
}

describe('a static initialiser', () => {
  it.each(INITIALIZERS)('%s gives %s', (source, hex) => expect(hexImage(variableX(source))).toBe(hex));

  it.each([
    ['int a[4], *x = &a[3] - 1;', 'a', 8n],
    ['struct { int a, b[2]; } s; int *x = s.b + 1;', 's', 8n],
    ['char end[1]; unsigned long x = (unsigned long)end - 16;', 'end', -16n],
    ['void f(void), (*x)(void) = 1 ? *f : 0;', 'f', 0n],
    ['extern int a asm("other"); int *const p = &a, *x = p;', 'other', 0n],
  ])('%s is left to the linker', (source, label, addend) => {
    expect(variableX(source).data).toMatchObject([{ kind: 'address', target: { label }, addend }]);
  });
});

it('evaluates the value of a range once', () => {
  const { globals } = parse('int next(void); int f(void) { int a[] = { [0 ... 2] = next() }; return a[0]; }').unit;
  const [first, ...rest] = globals[1].definition.body.body[0].initializers.map(({ value }) => value);
  expect(first).toMatchObject({ kind: 'assign', value: { kind: 'call' } });
  expect(rest.map(({ symbol }) => symbol === first.target.symbol)).toEqual([true, true]);
});
