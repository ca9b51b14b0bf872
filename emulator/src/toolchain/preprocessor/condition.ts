/** Evaluates the condition of `#if` and `#elif`, in which every number is 64 bits wide. */
import { isKnownAttribute, isKnownBuiltin } from '../c/features.ts';
import { LIMITS } from '../limits.ts';
import { BINARY_PRECEDENCE, foldBinary } from '../operators.ts';
import { Expander } from './expander.ts';
import { readCharacter, readInteger } from './literals.ts';
import type { PreprocessorCode } from './messages.ts';
import type { Session } from './session.ts';
import type { Token } from './token.ts';

interface Value {
  value: bigint;
  unsigned: boolean;
}

type HeaderTest = (name: Token[], at: Token, next: boolean) => boolean;

const QUERIES = new Set(['__has_include', '__has_include_next', '__has_attribute', '__has_builtin']);
const COMPARISONS = new Set(['<', '>', '<=', '>=', '==', '!=', '&&', '||']);

const truth = (condition: boolean): Value => ({ value: BigInt(condition), unsigned: false });

function typed(value: bigint, unsigned: boolean): Value {
  return { value: unsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), unsigned };
}

export function isDefined(session: Session, name: string): boolean {
  return session.macros.get(name) !== undefined || QUERIES.has(name);
}

export class Condition {
  private readonly session: Session;
  private readonly input: Expander;
  private readonly hasHeader: HeaderTest;
  private token: Token;
  private depth = 0;
  private failed = false;

  constructor(session: Session, directive: Token, line: Token[], hasHeader: HeaderTest) {
    this.session = session;
    this.input = Expander.over(session, line, directive);
    this.hasHeader = hasHeader;
    this.token = this.input.next();
  }

  /** Zero after an error. */
  value(): bigint {
    const { value } = this.expression(true);
    if (this.token.kind !== 'end') this.unexpected();
    this.input.rest();
    return this.failed ? 0n : value;
  }

  // expression: conditional (',' conditional)*
  private expression(live: boolean): Value {
    let result = this.conditional(live);
    while (this.accept(',')) result = this.conditional(live);
    return result;
  }

  // conditional: binary ('?' expression ':' conditional)?
  private conditional(live: boolean): Value {
    const test = this.binary(1, live);
    if (!this.accept('?')) return test;
    const chosen = test.value !== 0n;
    const yes = this.nested(() => this.expression(live && chosen));
    if (!this.accept(':')) return this.unexpected();
    const no = this.nested(() => this.conditional(live && !chosen));
    return typed((chosen ? yes : no).value, yes.unsigned || no.unsigned);
  }

  // binary: unary (operator unary)*
  private binary(lowest: number, live: boolean): Value {
    let left = this.unary(live);
    for (;;) {
      const operator = this.token;
      const precedence = BINARY_PRECEDENCE.get(operator.text) ?? 0;
      if (precedence < lowest) return left;
      this.advance();
      const skipped = operator.text === (left.value === 0n ? '&&' : '||');
      const right = this.nested(() => this.binary(precedence + 1, live && !skipped));
      const shift = operator.text === '<<' || operator.text === '>>';
      const unsigned = left.unsigned || (right.unsigned && !shift);
      const value = foldBinary(operator.text, typed(left.value, unsigned).value, typed(right.value, unsigned).value);
      if (value === undefined && live) this.fail('pp.division-by-zero', operator);
      left = typed(value ?? 0n, unsigned && !COMPARISONS.has(operator.text));
    }
  }

  // unary: ('+' | '-' | '~' | '!') unary | '(' expression ')' | number | character | name
  private unary(live: boolean): Value {
    const { token } = this;
    if (token.kind === 'identifier') return truth(this.name(token));
    if (token.kind === 'number' || token.kind === 'character') return this.literal(token);
    if (this.accept('(')) {
      const inner = this.nested(() => this.expression(live));
      return this.accept(')') ? inner : this.unexpected();
    }
    if (!['+', '-', '~', '!'].some((text) => this.accept(text))) return this.unexpected();
    const { value, unsigned } = this.nested(() => this.unary(live));
    if (token.text === '!') return truth(value === 0n);
    if (token.text === '~') return typed(~value, unsigned);
    return typed(token.text === '-' ? -value : value, unsigned);
  }

  private literal(token: Token): Value {
    const { reporter } = this.session;
    this.advance();
    if (token.kind === 'character') return typed(readCharacter(token, reporter), /^[uU]/.test(token.text));
    const { value, unsigned } = readInteger(token, reporter);
    return { value, unsigned: unsigned || value >> 63n !== 0n };
  }

  private name(token: Token): boolean {
    if (token.text === 'defined') return this.defined();
    this.advance();
    if (!QUERIES.has(token.text)) return false;
    const operand: Token[] = [];
    if (!this.accept('(')) this.unexpected();
    while (this.token.kind !== 'end' && this.token.text !== ')') operand.push(this.advance());
    if (operand.length === 0 || !this.accept(')')) this.unexpected();
    if (this.failed) return false;
    if (token.text === '__has_attribute') return isKnownAttribute(operand[0].text);
    if (token.text === '__has_builtin') return isKnownBuiltin(operand[0].text);
    return this.hasHeader(operand, token, token.text === '__has_include_next');
  }

  private defined(): boolean {
    this.token = this.input.nextUnexpanded();
    const parenthesised = this.token.text === '(';
    if (parenthesised) this.token = this.input.nextUnexpanded();
    if (this.token.kind !== 'identifier') this.unexpected();
    const result = isDefined(this.session, this.advance().text);
    if (parenthesised && !this.accept(')')) this.unexpected();
    return result;
  }

  private nested(parse: () => Value): Value {
    const limit = LIMITS.nesting;
    if (++this.depth > limit) this.session.reporter.fatal('pp.limit-nesting', this.token, { limit });
    const result = parse();
    this.depth--;
    return result;
  }

  private advance(): Token {
    const { token } = this;
    this.token = this.input.next();
    return token;
  }

  private accept(text: string): boolean {
    const found = this.token.text === text;
    if (found) this.advance();
    return found;
  }

  private unexpected(): Value {
    this.fail(this.token.kind === 'end' ? 'pp.condition-incomplete' : 'pp.condition-token', this.token);
    return truth(false);
  }

  private fail(code: PreprocessorCode, at: Token): void {
    if (!this.failed) this.session.reporter.error(code, at, { text: at.text });
    this.failed = true;
  }
}
