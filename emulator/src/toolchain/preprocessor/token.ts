import type { SourceLocation } from '../diagnostics.ts';

/** `other` is anything that is not C: an error, if it reaches the parser. Only the parser tells keywords from names. */
export type TokenKind =
  'identifier' | 'keyword' | 'number' | 'string' | 'character' | 'punctuator' | 'other' | 'pragma' | 'end';

/** A token from a macro's body is located at the macro's use, which is where the reader is looking. */
export class Token implements SourceLocation {
  kind: TokenKind;
  text: string;
  file: string;
  line: number;
  column: number;
  endColumn: number;
  startsLine = false;
  spaceBefore = false;
  /** A macro's name met inside its own expansion. It is never expanded again. */
  frozen = false;
  /** For a token from a macro's body: the macro's name in its `#define`. */
  macro: Token | undefined = undefined;
  /** The full-width or typographic character that was typed, where `text` holds what was meant. */
  mistyped: string | undefined = undefined;

  constructor(kind: TokenKind, text: string, file: string, line: number, column: number, endColumn: number) {
    this.kind = kind;
    this.text = text;
    this.file = file;
    this.line = line;
    this.column = column;
    this.endColumn = endColumn;
  }

  /** A different token in this one's place. */
  replacedBy(kind: TokenKind, text: string): Token {
    const token = new Token(kind, text, this.file, this.line, this.column, this.endColumn);
    token.spaceBefore = this.spaceBefore;
    token.macro = this.macro;
    return token;
  }

  copy(): Token {
    const token = this.replacedBy(this.kind, this.text);
    token.frozen = this.frozen;
    token.startsLine = this.startsLine;
    return token;
  }
}

/** The tokens as text, with one space wherever the source had any. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, i) => (i > 0 && token.spaceBefore ? ` ${token.text}` : token.text)).join('');
}

export function quote(text: string): string {
  return `"${text.replace(/[\\"]/g, '\\$&')}"`;
}

/** The inverse of `quote`, for any string token. */
export function unquote(token: Token): string {
  return token.text.slice(token.text.indexOf('"') + 1, -1).replace(/\\([\\"])/g, '$1');
}
