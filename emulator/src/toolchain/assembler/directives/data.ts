import { BACKEND_LIMITS } from '../../backend-limits.ts';
import { fitsBits, writeInteger } from '../../object/relocations.ts';
import type { Assembly } from '../assembly.ts';
import { Mistake } from '../messages.ts';
import type { Stretch } from '../section.ts';
import type { Span } from '../statements.ts';
import { stringsOf } from '../strings.ts';
import { type Directive, type Directives, directive, given, MANY } from './directive.ts';

export function storeInteger(assembly: Assembly, bytes: Uint8Array, value: bigint): void {
  const bits = 8 * bytes.length;
  if (bits < 64 && !fitsBits(value, bits)) assembly.warn('asm-truncated', { value: String(value), bits });
  writeInteger(bytes, 0, bytes.length, value);
}

function integers(size: number): Directive {
  return directive(0, MANY, (assembly, operands) => {
    const { section, origin } = assembly;
    for (const operand of operands) {
      const expression = assembly.expression(operand);
      const position = section.here();
      if (expression === 0n) section.appendZeros(size);
      else if (typeof expression === 'bigint') storeInteger(assembly, section.reserve(size), expression);
      else {
        section.reserve(size);
        section.fixups.push({ position, origin, expression, size });
      }
    }
  });
}

function strings(terminated: boolean): Directive {
  return directive(0, MANY, ({ section }, operands) => {
    for (const operand of operands) {
      for (const bytes of stringsOf(operand)) section.append(bytes);
      if (terminated) section.appendZeros(1);
    }
  });
}

/** Seven bits to a byte, in at least `length` bytes. */
function encodeLeb128(value: bigint, signed: boolean, length = 1): Uint8Array {
  const fits = (bits: number) => (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value)) === value;
  let count = length;
  while (!fits(7 * count)) count++;
  return Uint8Array.from(
    { length: count },
    (_, i) => Number((value >> BigInt(7 * i)) & 0x7fn) | (i < count - 1 ? 0x80 : 0),
  );
}

function leb128(signed: boolean): Directive {
  return directive(1, MANY, (assembly, operands) => {
    for (const operand of operands) {
      const expression = assembly.expression(operand);
      const encoded = (length?: number) => {
        const value = assembly.evaluator.constant(expression);
        if (value === undefined) throw new Mistake('asm-not-constant', { text: operand.text }, operand);
        return encodeLeb128(signed ? value : BigInt.asUintN(64, value), signed, length);
      };
      if (typeof expression === 'bigint') {
        assembly.section.append(encoded());
        continue;
      }
      const stretch: Stretch = {
        position: assembly.here(),
        origin: assembly.origin,
        size: 1,
        measure: () => encoded(stretch.size).length,
        write: (bytes) => bytes.set(encoded(bytes.length)),
      };
      assembly.section.appendStretch(stretch);
    }
  });
}

function fill(assembly: Assembly, [repeats, width, pattern]: Span[]): void {
  const size = given(width) ? assembly.number(width, 0, 8) : 1;
  const total = size * assembly.number(repeats, 0, BACKEND_LIMITS.zeroBytes);
  // As in GNU as, the pattern is four bytes wide whatever the size.
  const value = given(pattern) ? BigInt.asUintN(32, assembly.constant(pattern)) : 0n;
  if (value === 0n || total === 0) {
    assembly.section.appendZeros(total);
    return;
  }
  const bytes = assembly.section.reserve(total);
  writeInteger(bytes, 0, size, value);
  for (let done = size; done < total; done *= 2) bytes.copyWithin(done, 0, done);
}

function includeBinary(assembly: Assembly, [path, skip, count]: Span[]): void {
  const { contents } = assembly.open(path);
  const bytes = typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
  const start = given(skip) ? assembly.number(skip, 0, bytes.length) : 0;
  const rest = bytes.length - start;
  assembly.section.append(bytes.subarray(start, start + (given(count) ? assembly.number(count, 0, rest) : rest)));
}

export const DATA_DIRECTIVES: Directives = {
  '.byte': integers(1),
  '.2byte .half .hword .short': integers(2),
  '.4byte .word .int .long': integers(4),
  '.8byte .dword .quad': integers(8),
  '.ascii': strings(false),
  '.asciz .string': strings(true),
  '.uleb128': leb128(false),
  '.sleb128': leb128(true),
  '.fill': directive(1, 3, fill),
  '.incbin': directive(1, 3, includeBinary),
};
