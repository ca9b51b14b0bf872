import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decode, encode } from '#emulator/isa/codec.ts';
import { compressAs, compressedInstructions, expand } from '#emulator/isa/compressed.ts';
import { instructions, mnemonics } from '#emulator/isa/instructions.ts';

describe('the instruction table', () => {
  it('decodes every instruction as itself, whatever its operands, and encodes it back', () => {
    fc.assert(
      fc.property(fc.integer(), (bits) => {
        for (const name of mnemonics) {
          const { match, mask } = instructions[name];
          const decoded = decode(match | (bits & ~mask));
          expect(decoded.name).toBe(name);
          expect(decode(encode(decoded))).toEqual(decoded);
        }
      }),
      { seed: 1 },
    );
  });

  it('spells every legal halfword again from its expansion', () => {
    const forms = Object.keys(compressedInstructions);
    const lost = [];
    for (let halfword = 0; halfword < 0x10000; halfword++) {
      const full = expand(halfword);
      if (full && !forms.some((form) => compressAs(form, full) === halfword)) lost.push(halfword);
    }
    expect(lost).toEqual([]);
  });

  it('takes all zeros and all ones as illegal', () => {
    expect([decode(0), decode(-1)]).toEqual([undefined, undefined]);
  });
});
