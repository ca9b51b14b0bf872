import type { Assembly } from '../assembly.ts';
import { Mistake } from '../messages.ts';
import { matchAt, NAME, type Span } from '../statements.ts';

export interface Directive {
  /** The fewest and the most operands that it takes. */
  count: [min: number, max: number];
  run(assembly: Assembly, operands: Span[]): void;
}

/** By name. A key may give several names, with blanks between them. */
export type Directives = Record<string, Directive>;

export const MANY = Number.POSITIVE_INFINITY;

export function directive(min: number, max: number, run: Directive['run']): Directive {
  return { count: [min, max], run };
}

/** An operand that may be left out, or left empty as in `.p2align 4,,8`. */
export function given(span: Span | undefined): span is Span {
  return span !== undefined && span.text !== '';
}

export function nameOf(span: Span): string {
  const { text } = span;
  if (matchAt(NAME, text, 0) !== text) throw new Mistake('asm-expected-name', { text }, span);
  return text;
}

export function choose<Choice>(choices: Record<string, Choice>, span: Span, key = span.text): Choice {
  if (Object.hasOwn(choices, key)) return choices[key];
  throw new Mistake('asm-expected-choice', { choices: Object.keys(choices).join(', '), text: span.text }, span);
}
