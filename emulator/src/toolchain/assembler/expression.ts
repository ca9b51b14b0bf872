import { LIMITS } from '../limits.ts';
import { Mistake } from './messages.ts';
import type { Position } from './section.ts';
import { matchAt, NAME, type Span, skipQuoted } from './statements.ts';
import { unescapeBytes } from './strings.ts';
import { type AsmSymbol, anonymousLabel, type SymbolTable } from './symbols.ts';

export type Expression = bigint | AsmSymbol | { operator: Operator; left: Expression; right: Expression };

const truth = (holds: boolean): bigint => (holds ? -1n : 0n);
const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Mistake('asm-division-by-zero');
  return value;
}

/** GNU as ranks operators unlike C: `&` and `<<` bind tighter than `+`. A comparison that holds is -1. */
const OPERATORS = {
  '*': [6, (a, b) => a * b],
  '/': [6, (a, b) => a / divisor(b)],
  '%': [6, (a, b) => a % divisor(b)],
  '<<': [6, (a, b) => (unsigned(b) < 64n ? a << b : 0n)],
  '>>': [6, (a, b) => (unsigned(b) < 64n ? unsigned(a) >> b : 0n)],
  '|': [5, (a, b) => a | b],
  '&': [5, (a, b) => a & b],
  '^': [5, (a, b) => a ^ b],
  '!': [5, (a, b) => a | ~b],
  '+': [4, (a, b) => a + b],
  '-': [4, (a, b) => a - b],
  '==': [3, (a, b) => truth(a === b)],
  '!=': [3, (a, b) => truth(a !== b)],
  '<>': [3, (a, b) => truth(a !== b)],
  '<': [3, (a, b) => truth(a < b)],
  '>': [3, (a, b) => truth(a > b)],
  '<=': [3, (a, b) => truth(a <= b)],
  '>=': [3, (a, b) => truth(a >= b)],
  '&&': [2, (a, b) => BigInt(a !== 0n && b !== 0n)],
  '||': [1, (a, b) => BigInt(a !== 0n || b !== 0n)],
} satisfies Record<string, [rank: number, apply: (a: bigint, b: bigint) => bigint]>;

export type Operator = keyof typeof OPERATORS;

export function calculate(operator: Operator, a: bigint, b: bigint): bigint {
  return BigInt.asIntN(64, OPERATORS[operator][1](a, b));
}

function combine(operator: Operator, left: Expression, right: Expression): Expression {
  const known = typeof left === 'bigint' && typeof right === 'bigint';
  return known ? calculate(operator, left, right) : { operator, left, right };
}

const OPERATOR = /<<|>>|[=!<>]=|<>|&&|\|\||[-+*/%|&^!<>]/y;
const WORD = /\w+/y;
const INTEGER = /^(0x[\da-f]{1,80}|0b[01]{1,80}|0[0-7]{0,80}|[1-9]\d{0,80})u?l{0,2}$/i;
const SHORT_DECIMAL = /^-?(?:0|[1-9]\d{0,14})$/;

interface Scope {
  symbols: SymbolTable;
  here(): Position;
}

/** Whatever is already a number is worked out at once, since `.set` may give a name another value later. */
export function parseExpression(span: Span, scope: Scope): Expression {
  if (SHORT_DECIMAL.test(span.text)) return BigInt(span.text);
  if (span.text === '') throw new Mistake('asm-missing-operand', {}, span);
  return new Parser(span, scope).whole();
}

class Parser {
  private readonly span: Span;
  private readonly scope: Scope;
  private at = 0;
  private depth = 0;

  constructor(span: Span, scope: Scope) {
    this.span = span;
    this.scope = scope;
  }

  whole(): Expression {
    const expression = this.binary(1);
    if (this.peek() !== undefined) throw this.unreadable();
    return expression;
  }

  // binary = unary (operator unary)*
  private binary(lowestRank: number): Expression {
    let left = this.unary();
    while (this.peek() !== undefined) {
      const operator = matchAt(OPERATOR, this.span.text, this.at) as Operator | undefined;
      if (!operator || OPERATORS[operator][0] < lowestRank) break;
      this.at += operator.length;
      left = combine(operator, left, this.binary(OPERATORS[operator][0] + 1));
    }
    return left;
  }

  // unary = ("-" | "+" | "~" | "!") unary | "(" binary ")" | primary
  private unary(): Expression {
    const char = this.peek();
    if (char === undefined || !'-+~!('.includes(char)) return this.primary();
    if (++this.depth > LIMITS.nesting) throw new Mistake('asm-expression-too-large', {}, this.span);
    this.at++;
    const operand = char === '(' ? this.binary(1) : this.unary();
    if (char === '(' && this.span.text[this.at++] !== ')') throw this.unreadable();
    this.depth--;
    if (char === '-') return combine('-', 0n, operand);
    if (char === '~') return combine('^', operand, -1n);
    return char === '!' ? combine('&', combine('==', operand, 0n), 1n) : operand;
  }

  // primary = character | "." | name | number | number ("b" | "f")
  private primary(): Expression {
    const { text } = this.span;
    if (text[this.at] === "'") return this.character();
    const name = matchAt(NAME, text, this.at);
    const word = name ?? matchAt(WORD, text, this.at);
    if (word === undefined) throw this.unreadable();
    this.at += word.length;
    if (name === undefined) return this.number(word);
    if (name === '.') return anonymousLabel(this.scope.here());
    if (text.startsWith('@plt', this.at)) this.at += '@plt'.length;
    const symbol = this.scope.symbols.get(name);
    return typeof symbol.equals === 'bigint' ? symbol.equals : symbol;
  }

  private character(): bigint {
    const start = this.at + 1;
    this.at = skipQuoted(this.span.text, this.at);
    if (this.at === start) throw this.unreadable();
    return BigInt(unescapeBytes(this.span.text.slice(start, this.at))[0]);
  }

  private number(word: string): Expression {
    if (/^\d+[bf]$/.test(word)) return this.scope.symbols.nearest(word.slice(0, -1), word.at(-1) as 'b' | 'f');
    const digits = INTEGER.exec(word)?.[1];
    if (digits === undefined) throw this.unreadable();
    const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
    if (value !== unsigned(value)) throw new Mistake('asm-number-too-large', { text: word }, this.span);
    return BigInt.asIntN(64, value);
  }

  private peek(): string | undefined {
    while (this.span.text[this.at] === ' ') this.at++;
    return this.span.text[this.at];
  }

  private unreadable(): Mistake {
    return new Mistake('asm-bad-expression', { text: this.span.text }, this.span);
  }
}
