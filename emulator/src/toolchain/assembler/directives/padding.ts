import { alignUp } from '../../../numbers.ts';
import { BACKEND_LIMITS } from '../../backend-limits.ts';
import { fillWithNops, isPowerOfTwo } from '../../object/model.ts';
import type { Assembly } from '../assembly.ts';
import { offsetWithin } from '../emit.ts';
import { Mistake } from '../messages.ts';
import type { Section } from '../section.ts';
import type { Span } from '../statements.ts';
import { type Directive, type Directives, directive, given } from './directive.ts';

/** A byte to repeat, or instructions that do nothing. */
type Filler = number | 'nops';

function fillerOf(assembly: Assembly, span: Span | undefined): number {
  return given(span) ? Number(assembly.constant(span) & 0xffn) : 0;
}

function write(bytes: Uint8Array, filler: Filler): void {
  if (filler === 'nops') fillWithNops(bytes);
  else bytes.fill(filler);
}

function pad(section: Section, count: number, filler: Filler): void {
  if (filler === 0) section.appendZeros(count);
  else write(section.reserve(count), filler);
}

function checkedCount(count: number): number {
  if (count < 0) throw new Mistake('asm-backwards');
  if (count > BACKEND_LIMITS.zeroBytes)
    throw new Mistake('asm-too-much-data', { limit: BACKEND_LIMITS.dataBytes >> 20 });
  return count;
}

function padLater(assembly: Assembly, section: Section, filler: Filler, measure: (offset: number) => number): void {
  const { origin } = assembly;
  section.appendStretch({
    position: section.here(),
    origin,
    size: 0,
    padding: true,
    measure,
    write: (bytes) => write(bytes, filler),
  });
}

/** Pads to a multiple of `alignment`, unless that takes more than `most` bytes. */
export function align(
  assembly: Assembly,
  section: Section,
  alignment: number,
  filler?: Filler,
  most = alignment,
): void {
  section.alignment = Math.max(section.alignment, alignment);
  const gap = (offset: number) => {
    const count = alignUp(offset, alignment) - offset;
    return count <= most ? count : 0;
  };
  const chosen = filler ?? (section.isCode && !section.onlyZeros ? 'nops' : 0);
  if (section.stretches.length === 0) pad(section, gap(section.here().fixed), chosen);
  else padLater(assembly, section, chosen, gap);
}

export function byteAlignment(assembly: Assembly, span: Span): number {
  const value = assembly.number(span, 0, BACKEND_LIMITS.alignment) || 1;
  if (!isPowerOfTwo(value)) throw new Mistake('asm-bad-alignment', { value }, span);
  return value;
}

function powerAlignment(assembly: Assembly, span: Span): number {
  return 2 ** assembly.number(span, 0, Math.log2(BACKEND_LIMITS.alignment));
}

function alignment(read: (assembly: Assembly, span: Span) => number): Directive {
  return directive(1, 3, (assembly, [amount, filler, most]) => {
    const limit = given(most) ? assembly.number(most, 0, BACKEND_LIMITS.alignment) || undefined : undefined;
    align(
      assembly,
      assembly.section,
      read(assembly, amount),
      given(filler) ? fillerOf(assembly, filler) : undefined,
      limit,
    );
  });
}

function space(assembly: Assembly, [size, filler]: Span[]): void {
  const { section, evaluator } = assembly;
  const expression = assembly.expression(size);
  const measure = () => {
    const count = evaluator.constant(expression);
    if (count === undefined) throw new Mistake('asm-not-constant', { text: size.text }, size);
    return checkedCount(Number(count));
  };
  if (evaluator.constant(expression) === undefined) padLater(assembly, section, fillerOf(assembly, filler), measure);
  else pad(section, measure(), fillerOf(assembly, filler));
}

/** `.org` and `. =`: pads up to an offset in the section, or up to a place in it. */
export function moveTo(assembly: Assembly, [target, filler]: Span[]): void {
  const { section, evaluator } = assembly;
  const expression = assembly.expression(target);
  padLater(assembly, section, fillerOf(assembly, filler), (offset) => {
    const wanted = evaluator.constant(expression) ?? offsetWithin(section, evaluator.evaluate(expression));
    if (wanted === undefined) throw new Mistake('asm-not-constant', { text: target.text }, target);
    return checkedCount(Number(wanted) - offset);
  });
}

export const PADDING_DIRECTIVES: Directives = {
  '.align .p2align': alignment(powerAlignment),
  '.balign': alignment(byteAlignment),
  '.zero .space .skip': directive(1, 2, space),
  '.org': directive(1, 2, moveTo),
};
