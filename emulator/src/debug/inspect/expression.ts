import type { Scope } from './scope.ts';
import { elementOf, membersOf, scalarOf, type Value } from './values.ts';

/** Why an expression has no value, with the piece of it that is at fault. */
export interface Problem {
  problem: 'syntax' | 'unknown-name' | 'unknown-member' | 'not-a-pointer' | 'not-in-memory' | 'no-code';
  text: string;
}

const TOKEN = /\$?\w+|->|\S/g;
const LONGEST = 200;

class Stop extends Error {
  readonly found: Problem;

  constructor(problem: Problem['problem'], text: string) {
    super(problem);
    this.found = { problem, text };
  }
}

/** The object that a C expression names, such as `cons.buf[cons.r]` or `*p->lock.name`. It never changes the machine. */
export function evaluate(scope: Scope, text: string): Value | Problem {
  if (text.length > LONGEST) return { problem: 'syntax', text: text.slice(0, LONGEST) };
  try {
    return new Reader(scope, text).whole();
  } catch (error) {
    if (error instanceof Stop) return error.found;
    throw error;
  }
}

class Reader {
  private readonly scope: Scope;
  private readonly text: string;
  private readonly tokens: string[];

  constructor(scope: Scope, text: string) {
    this.scope = scope;
    this.text = text;
    this.tokens = text.match(TOKEN) ?? [];
  }

  whole(): Value {
    const value = this.unary();
    if (this.tokens.length > 0) throw new Stop('syntax', this.text);
    return value;
  }

  /** unary = "*" unary | primary ("." name | "->" name | "[" index "]")* */
  private unary(): Value {
    if (this.accept('*')) return this.element(this.unary(), 0n);
    let value = this.primary();
    for (;;) {
      if (this.accept('.')) value = this.member(value);
      else if (this.accept('->')) value = this.member(this.element(value, 0n));
      else if (this.accept('[')) value = this.element(value, this.index());
      else return value;
    }
  }

  /** primary = "(" unary ")" | name */
  private primary(): Value {
    if (this.accept('(')) {
      const value = this.unary();
      this.take(/^\)$/);
      return value;
    }
    const name = this.take(/^[$A-Za-z_]/);
    const value = this.scope.find(name);
    if (!value) throw new Stop('unknown-name', name);
    return value;
  }

  /** index = (number | unary) "]" */
  private index(): bigint {
    const index = /^\d/.test(this.tokens[0] ?? '') ? BigInt(this.take(/^(0x[\da-f]+|\d+)$/i)) : scalarOf(this.unary());
    this.take(/^]$/);
    if (index === undefined) throw new Stop('not-in-memory', this.text);
    return index;
  }

  private member(value: Value): Value {
    const name = this.take(/^\w/);
    const member = membersOf(value).find(([other]) => other === name);
    if (!member) throw new Stop('unknown-member', name);
    return member[1];
  }

  private element(value: Value, index: bigint): Value {
    const element = elementOf(value, index);
    if (!element) throw new Stop('not-a-pointer', this.text);
    return element;
  }

  private accept(token: string): boolean {
    return this.tokens[0] === token && this.tokens.shift() !== undefined;
  }

  private take(pattern: RegExp): string {
    const token = this.tokens.shift() ?? '';
    if (!pattern.test(token)) throw new Stop('syntax', this.text);
    return token;
  }
}
