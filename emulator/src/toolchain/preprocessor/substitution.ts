import { tokenize } from './lexer.ts';
import { closingParenthesis, type Macro } from './macro.ts';
import type { Session } from './session.ts';
import { quote, type Token } from './token.ts';

interface MacroCall {
  macro: Macro;
  use: Token;
  /** As written. The variable arguments are missing, not empty, when no comma introduces them. */
  args: Token[][];
  expand(argument: Token[]): Token[];
}

function stringify(tokens: readonly Token[]): string {
  const pieces = tokens.map(({ kind, text, spaceBefore }, i) => {
    const piece = kind === 'string' || kind === 'character' ? quote(text).slice(1, -1) : text;
    return i > 0 && spaceBefore ? ` ${piece}` : piece;
  });
  return `"${pieces.join('')}"`;
}

/** Puts the arguments of one macro call into the macro's body, and applies `#`, `##` and `__VA_OPT__`. */
export class Substitution {
  private readonly session: Session;
  private readonly call: MacroCall;
  private readonly expanded: Token[][] = [];
  private position = 0;

  constructor(session: Session, call: MacroCall) {
    this.session = session;
    this.call = call;
  }

  upTo(end: number): Token[] {
    const { body } = this.call.macro;
    const result: Token[] = [];
    let leftIsEmpty = true;
    let owesSpace = false;
    while (this.position < end) {
      const pasted: boolean = body[this.position].text === '##';
      if (pasted && ++this.position === end) break;
      const first = body[this.position];
      const operand = this.operand(pasted);
      this.charge(operand);
      owesSpace ||= first.spaceBefore && !pasted;
      let from = 0;
      if (pasted && !leftIsEmpty && this.isVariadic(first) && result.at(-1)?.text === ',') {
        // GNU: `, ## __VA_ARGS__` drops the comma when there are no variable arguments.
        if (this.call.args.length < (this.call.macro.parameters?.size ?? 0)) result.pop();
      } else if (operand.length > 0) {
        if (pasted && !leftIsEmpty) result.push(...this.paste(result.pop() ?? first, operand[0]));
        else result.push(spaced(operand[0], owesSpace));
        owesSpace = false;
        from = 1;
      }
      for (let i = from; i < operand.length; i++) result.push(operand[i]);
      leftIsEmpty = operand.length === 0 && (leftIsEmpty || !pasted);
    }
    return result;
  }

  private charge(tokens: readonly Token[]): void {
    let length = 0;
    for (const token of tokens) length += token.text.length;
    this.session.spendTokens(tokens.length + 1, this.call.use);
    this.session.spendText(length, this.call.use);
  }

  private operand(unexpanded: boolean): Token[] {
    const { macro, args } = this.call;
    const token = macro.body[this.position++];
    if (!macro.parameters) return [this.atUse(token)];
    const next: Token | undefined = macro.body[this.position];
    if (token.text === '#' && next && (macro.parameters.has(next.text) || this.isOptional(next))) {
      return [this.atUse(token).replacedBy('string', stringify(this.operand(true)))];
    }
    if (this.isOptional(token)) return this.optional();
    const index = token.kind === 'identifier' ? macro.parameters.get(token.text) : undefined;
    if (index === undefined) return [this.atUse(token)];
    return unexpanded || next?.text === '##' ? (args[index] ?? []) : this.expandedArgument(index);
  }

  private optional(): Token[] {
    const { body, parameters } = this.call.macro;
    const end = closingParenthesis(body, this.position++);
    const tokens = this.expandedArgument((parameters?.size ?? 0) - 1).length > 0 ? this.upTo(end) : [];
    this.session.spendTokens(Math.max(0, end - this.position), this.call.use);
    this.position = end + 1;
    return tokens;
  }

  private expandedArgument(index: number): Token[] {
    this.expanded[index] ??= this.call.expand(this.call.args[index] ?? []);
    return this.expanded[index];
  }

  private isOptional(token: Token): boolean {
    return this.call.macro.variadic && token.text === '__VA_OPT__';
  }

  private isVariadic(token: Token): boolean {
    const { variadic, parameters } = this.call.macro;
    return variadic && parameters?.get(token.text) === (parameters?.size ?? 0) - 1;
  }

  private atUse(token: Token): Token {
    const moved = this.call.use.replacedBy(token.kind, token.text);
    moved.spaceBefore = token.spaceBefore;
    moved.macro = this.call.macro.name;
    return moved;
  }

  private paste(left: Token, right: Token): Token[] {
    const { session, call } = this;
    const text = left.text + right.text;
    session.spendText(text.length, call.use);
    const [joined, rest] = tokenize(text, left.file, session.assembly);
    if (rest?.kind === 'end' && joined.kind !== 'other') return [this.atUse(left.replacedBy(joined.kind, joined.text))];
    if (!session.assembly) session.reporter.error('pp.bad-paste', call.use, { left: left.text, right: right.text });
    return [left, spaced(right, false)];
  }
}

export function spaced(token: Token, spaceBefore: boolean): Token {
  if (token.spaceBefore === spaceBefore) return token;
  const copy = token.copy();
  copy.spaceBefore = spaceBefore;
  return copy;
}
