import { csrNumbers } from '../../isa/csr-numbers.ts';
import { registerNumbers } from '../../isa/registers.ts';
import { R } from '../object/relocations.ts';
import { suggest } from '../suggest.ts';
import type { Assembly } from './assembly.ts';
import type { Pending } from './emit.ts';
import { Mistake } from './messages.ts';
import { matchAt, NAME, type Span, slice } from './statements.ts';

export function isRegister({ text }: Span): boolean {
  return registerNumbers.has(text);
}

export function register(span: Span): number {
  const number = registerNumbers.get(span.text);
  if (number !== undefined) return number;
  throw new Mistake(span.text === '' ? 'asm-missing-operand' : 'asm-expected-register', { text: span.text }, span);
}

/** Takes apart `offset(base)`. Gives undefined for anything else, such as a symbol. */
export function addressParts(span: Span): { offset: Span; base: number } | undefined {
  const open = span.text.endsWith(')') ? span.text.lastIndexOf('(') : -1;
  const base = open < 0 ? undefined : registerNumbers.get(span.text.slice(open + 1, -1).trim());
  if (base === undefined) return undefined;
  const offset = slice(span, 0, open);
  return { offset: offset.text === '' ? { ...span, text: '0' } : offset, base };
}

export function address(span: Span): { offset: Span; base: number } {
  const parts = addressParts(span);
  if (!parts) throw new Mistake('asm-expected-address', { text: span.text }, span);
  return parts;
}

/** The kinds of immediate field, with the relocation that each `%modifier` means in one. */
const FIELDS = {
  load: { min: -2048, max: 2047, scale: 1, modifiers: { lo: R.LO12_I, pcrel_lo: R.PCREL_LO12_I } },
  store: { min: -2048, max: 2047, scale: 1, modifiers: { lo: R.LO12_S, pcrel_lo: R.PCREL_LO12_S } },
  upper: {
    min: 0,
    max: 0xfffff,
    scale: 4096,
    modifiers: { hi: R.HI20, pcrel_hi: R.PCREL_HI20, got_pcrel_hi: R.GOT_HI20 },
  },
};

export function immediate(assembly: Assembly, span: Span, field: keyof typeof FIELDS): number | Pending {
  const { min, max, scale, modifiers } = FIELDS[field];
  // A compiler may put the whole operand in parentheses.
  const modified = span.text.includes('%') && /^[( ]*%(\w+)/.exec(span.text);
  if (!modified) return (assembly.number(span, min, max) * scale) | 0;
  const [prefix, name] = modified;
  if (!Object.hasOwn(modifiers, name)) throw new Mistake('asm-bad-modifier', { name }, span);
  const text = span.text.slice(0, prefix.indexOf('%')).padEnd(prefix.length) + span.text.slice(prefix.length);
  return {
    type: modifiers[name as keyof typeof modifiers],
    expression: assembly.expression(slice({ ...span, text }, 0)),
  };
}

/** Names from older editions of the specification, and registers that programs probe for although we lack them. */
const OTHER_CSRS = new Map(
  Object.entries({ fflags: 1, frm: 2, fcsr: 3, sbadaddr: 0x143, sptbr: 0x180, mbadaddr: 0x343, tcontrol: 0x7a5 }),
);

export function csr(assembly: Assembly, span: Span): number {
  const name = span.text;
  const number = csrNumbers.get(name) ?? OTHER_CSRS.get(name);
  if (number !== undefined) return number;
  if (matchAt(NAME, name, 0) !== name || assembly.symbols.named.get(name)?.definedAt)
    return assembly.number(span, 0, 0xfff);
  const suggestion = suggest(name, csrNumbers.keys());
  if (suggestion) throw new Mistake('asm-unknown-csr-suggest', { name, suggestion }, span);
  throw new Mistake('asm-unknown-csr', { name }, span);
}

/** One side of a fence, such as `rw`. */
export function accessSet(span: Span): number {
  const { text } = span;
  if (!/^(?=.)i?o?r?w?$/.test(text))
    throw new Mistake('asm-expected-choice', { choices: 'iorw, rw, r, w', text }, span);
  return [...'iorw'].reduce((bits, letter) => (bits << 1) | Number(text.includes(letter)), 0);
}
