/** The values of number, character and string tokens. `#if` and the parser must agree on them. */
import type { Params } from '../diagnostics.ts';
import type { LiteralCode } from './messages.ts';
import type { Token } from './token.ts';

interface LiteralReporter {
  error(code: LiteralCode, at: Token, params?: Params): void;
  warning(code: LiteralCode, at: Token, params?: Params): void;
}

interface IntegerLiteral {
  value: bigint;
  decimal: boolean;
  unsigned: boolean;
  /** How many times the suffix says `l`. */
  longs: number;
}

const INTEGER = /^(0[xX][\da-fA-F]+|0[bB][01]+|\d+)(.*)$/;
const SUFFIX = /^(?:[uU](?:ll|LL|[lL])?|(?:ll|LL|[lL])[uU]?|)$/;
const FLOATING = /^(?:\d*\.|\d+[eE][+-]?\d|0[xX][\da-fA-F]*[.pP])/;
const ZERO: IntegerLiteral = { value: 0n, decimal: true, unsigned: false, longs: 0 };

export function readInteger(token: Token, reporter: LiteralReporter): IntegerLiteral {
  const { text } = token;
  const refuse = (code: LiteralCode): IntegerLiteral => {
    reporter.error(code, token, { text });
    return ZERO;
  };
  if (FLOATING.test(text)) return refuse(text.includes('...') ? 'literal.range-spacing' : 'literal.floating-point');
  const [, digits, suffix] = INTEGER.exec(text) ?? [];
  if (digits === undefined || !SUFFIX.test(suffix)) return refuse('literal.bad-number');
  const octal = /^0\d/.test(digits);
  if (octal && /[89]/.test(digits)) return refuse('literal.bad-octal');
  const value = BigInt(octal ? `0o${digits}` : digits);
  if (value >> 64n) return refuse('literal.too-large');
  const unsigned = /u/i.test(suffix);
  return { value, decimal: digits[0] !== '0', unsigned, longs: suffix.length - Number(unsigned) };
}

/** '', 'u8', 'u', 'U' or 'L'. */
export function prefixOf(token: Token): string {
  return token.text.slice(0, token.text.search(/['"]/));
}

/** Bytes in one element of a literal with this prefix. */
export function unitSize(prefix: string): 1 | 2 | 4 {
  if (prefix === 'u') return 2;
  return prefix === 'U' || prefix === 'L' ? 4 : 1;
}

const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };
const PIECE = /\\(?:([0-7]{1,3})|x([\da-fA-F]*)|(u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8})|(.))|[^\\]+/gsu;
const utf8 = new TextEncoder();

function encode(text: string, size: number): Iterable<number> {
  if (size === 1) return utf8.encode(text);
  return (size === 2 ? text.split('') : [...text]).map((character) => character.codePointAt(0) ?? 0);
}

function universalCharacter(name: string): string | undefined {
  const code = Number.parseInt(name.slice(1), 16);
  const complete = name.length === (name[0] === 'u' ? 5 : 9);
  return complete && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? String.fromCodePoint(code) : undefined;
}

/** Appends the elements between the token's quotes, as UTF-8, UTF-16 or UTF-32 according to `size`. */
export function readUnits(token: Token, size: number, reporter: LiteralReporter, units: number[] = []): number[] {
  const body = token.text.slice(prefixOf(token).length + 1, -1);
  for (const [text, octal, hex, universal, letter] of body.matchAll(PIECE)) {
    const character = universal ? universalCharacter(universal) : (letter ?? text);
    if (hex === '' || character === undefined) {
      reporter.error('literal.bad-escape', token, { text });
    } else if (octal ?? hex) {
      const value = octal ? BigInt(`0o${octal}`) : BigInt(`0x${hex}`);
      if (value >> BigInt(size * 8)) reporter.warning('literal.escape-range', token, { text });
      units.push(Number(BigInt.asUintN(size * 8, value)));
    } else if (letter && letter in ESCAPES) {
      units.push(ESCAPES[letter]);
    } else {
      if (letter && !'\\\'"?([{%'.includes(letter)) reporter.warning('literal.unknown-escape', token, { text });
      for (const unit of encode(character, size)) units.push(unit);
    }
  }
  return units;
}

/** Plain `char` is unsigned on RISC-V, so '\377' is 255. */
export function readCharacter(token: Token, reporter: LiteralReporter): bigint {
  const prefix = prefixOf(token);
  const units = readUnits(token, unitSize(prefix), reporter);
  if (token.text.length === prefix.length + 2) reporter.error('literal.empty-character', token);
  if (units.length > 1) {
    const { text } = token;
    if (/^'\/[0abnrt]'$/.test(text))
      reporter.warning('literal.wrong-slash', token, { text, suggestion: text.replace('/', '\\') });
    else reporter.warning('literal.multi-character', token, { text });
  }
  if (prefix === '') return BigInt(units.reduce((value, unit) => (value << 8) | unit, 0));
  const last = units.at(-1) ?? 0;
  return BigInt(prefix === 'L' ? last | 0 : last);
}
