import { LIMITS } from '../limits.ts';
import type { Macro } from './macro.ts';
import type { Session } from './session.ts';
import { Substitution, spaced } from './substitution.ts';
import type { Token } from './token.ts';

/** Tokens waiting to be read: a macro's expansion, or a token that was looked at and put back. */
interface Pending {
  tokens: readonly Token[];
  position: number;
  macro: Macro | undefined;
}

/** Expands the macros in a stream of tokens. A stack of pending expansions stands in for recursion. */
export class Expander {
  private readonly session: Session;
  private readonly source: () => Token;
  private readonly depth: number;
  private readonly stack: Pending[] = [];
  /** The space or new line before a macro passes to whichever token comes out next. */
  private owesSpace = false;
  private owesLine = false;

  constructor(session: Session, source: () => Token, depth = 0) {
    this.session = session;
    this.source = source;
    this.depth = depth;
  }

  /** An expander for a list of tokens on its own, such as an argument or a directive's line. */
  static over(session: Session, tokens: readonly Token[], at: Token, depth = 0): Expander {
    if (depth > LIMITS.macroDepth) session.reporter.fatal('pp.limit-nesting', at, { limit: LIMITS.macroDepth });
    session.spendTokens(tokens.length, at);
    const end = (tokens.at(-1) ?? at).replacedBy('end', '');
    let position = 0;
    return new Expander(session, () => (position < tokens.length ? tokens[position++] : end), depth);
  }

  /** All the remaining tokens, without the `end`. */
  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token.kind !== 'end'; token = this.next()) tokens.push(token);
    return tokens;
  }

  next(): Token {
    for (;;) {
      const token = this.nextUnexpanded();
      const macro = token.kind === 'identifier' && !token.frozen ? this.session.macros.get(token.text) : undefined;
      if (macro && this.enter(macro, token)) continue;
      if (!this.owesSpace && !this.owesLine) return token;
      const first = token.copy();
      first.spaceBefore ||= this.owesSpace;
      first.startsLine ||= this.owesLine;
      this.owesSpace = this.owesLine = false;
      return first;
    }
  }

  nextUnexpanded(): Token {
    const token = this.read();
    const insideMacro = this.stack.length > 0 || this.depth > 0;
    if (!insideMacro || token.kind !== 'identifier' || !this.session.macros.get(token.text)?.active) return token;
    const frozen = token.copy();
    frozen.frozen = true;
    return frozen;
  }

  private read(): Token {
    const { stack } = this;
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      if (top.position < top.tokens.length) return top.tokens[top.position++];
      if (top.macro) top.macro.active = false;
      stack.pop();
    }
    return this.source();
  }

  private putBack(token: Token): void {
    this.stack.push({ tokens: [token], position: 0, macro: undefined });
  }

  /** False if this use of the name turns out not to be a call. */
  private enter(macro: Macro, name: Token): boolean {
    const use = macro.parameters ? name.copy() : name;
    const args = macro.parameters ? this.readArguments(macro, use, macro.parameters.size) : [];
    if (!args) return false;
    const expand = (argument: Token[]): Token[] => Expander.over(this.session, argument, use, this.depth + 1).rest();
    const tokens =
      macro.compute?.(use) ?? new Substitution(this.session, { macro, use, args, expand }).upTo(macro.body.length);
    if (tokens.length > 0) tokens[0] = spaced(tokens[0], false);
    this.owesSpace ||= use.spaceBefore;
    this.owesLine ||= use.startsLine;
    macro.active = true;
    this.stack.push({ tokens, position: 0, macro });
    return true;
  }

  private readArguments(macro: Macro, use: Token, expected: number): Token[][] | undefined {
    const open = this.read();
    if (open.text !== '(') {
      this.putBack(open);
      return undefined;
    }
    const args = this.splitArguments(use, macro.variadic ? expected : Number.POSITIVE_INFINITY);
    if (args.length === 1 && args[0].length === 0 && expected <= Number(macro.variadic)) return [];
    if (args.length !== expected && !(macro.variadic && args.length === expected - 1)) {
      const params = { name: use.text, expected: expected - Number(macro.variadic), given: args.length };
      this.session.reporter.error('pp.argument-count', use, params);
      this.session.reporter.note('pp.defined-here', macro.name, { name: use.text });
      return undefined;
    }
    return args;
  }

  /** Also stretches `use` over the arguments, so that messages mark the whole call. */
  private splitArguments(use: Token, most: number): Token[][] {
    const args: Token[][] = [[]];
    for (let depth = 0; ; ) {
      let token = this.nextUnexpanded();
      // A call that spans lines expands on one line: in assembly, a new line would end the statement.
      if (token.startsLine) token = Object.assign(token.copy(), { startsLine: false });
      if (token.kind === 'end') this.session.reporter.fatal('pp.unfinished-call', use, { name: use.text });
      if (token.line === use.line) use.endColumn = Math.max(use.endColumn, token.endColumn);
      if (token.text === '(') depth++;
      else if (token.text === ')' && depth-- === 0) return args;
      if (token.text === ',' && depth === 0 && args.length < most) args.push([]);
      else args[args.length - 1].push(token);
    }
  }
}
