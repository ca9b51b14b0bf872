import { LIMITS } from '../limits.ts';
import { asciiLookalike, isOddSpace } from '../source.ts';
import { Token, type TokenKind } from './token.ts';

const PUNCTUATORS =
  '%:%: <<= >>= ... -> ++ -- << >> <= >= == != && || *= /= %= += -= &= ^= |= ## <: :> <% %> %: ' +
  '[ ] ( ) { } . & * + - ~ ! / % < > ^ | ? : ; = , #';
const DIGRAPHS: Record<string, string> = { '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' };

/** For each ASCII code, the punctuators that start with it, longest first. */
const PUNCTUATORS_BY_START = Array.from({ length: 128 }, (_, code) =>
  PUNCTUATORS.split(' ').filter((text) => text.charCodeAt(0) === code),
);
const IS_WORD_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w$]/.test(String.fromCharCode(code))),
);

const UNICODE_WORD = /(?:[\w$\p{L}\p{M}\p{Nd}]|\\u[\da-fA-F]{4}|\\U000[\da-fA-F]{5}){1,1024}/uy;
const NUMBER = /\.?\d(?:[eEpP][+-]|[\w.]){0,1024}/y;
const CURLY_STRING = /[“”„"]([^“”"\n]{0,1024})[“”"]/y;
const CURLY_CHARACTER = /[‘’']([^‘’'\n]{0,8})[‘’']/y;
const STRING_PREFIXES = new Set(['L', 'u', 'U', 'u8']);
const [TAB, NEWLINE, RETURN, SPACE, QUOTE, APOSTROPHE, STAR, DOT, SLASH, ZERO, NINE, BACKSLASH] = Array.from(
  '\t\n\r "\'*./09\\',
  (character) => character.charCodeAt(0),
);

function isBlank(text: string, index: number): boolean {
  const code = text.charCodeAt(index);
  return code === SPACE || (code >= TAB && code <= RETURN) || (code > 127 && isOddSpace(text[index]));
}

/** Joins lines that end in a backslash, and notes where each line of the file now starts. */
function spliceLines(source: string): { text: string; lineStarts: number[] } {
  const lineStarts = [0];
  let text = '';
  let copied = 0;
  for (let end = source.indexOf('\n'); end >= 0; end = source.indexOf('\n', end + 1)) {
    let last = end - 1;
    while (source.charCodeAt(last) !== NEWLINE && isBlank(source, last)) last--;
    if (source.charCodeAt(last) === BACKSLASH) {
      text += source.slice(copied, last);
      copied = end + 1;
    }
    lineStarts.push(text.length + end + 1 - copied);
  }
  lineStarts.push(Number.MAX_SAFE_INTEGER);
  return { text: text + source.slice(copied), lineStarts };
}

class Lexer {
  private readonly text: string;
  private readonly lineStarts: number[];
  private readonly file: string;
  private readonly assembly: boolean;
  private position = 0;
  private start = 0;
  private line = 1;
  private startsLine = true;

  constructor(source: string, file: string, assembly: boolean) {
    ({ text: this.text, lineStarts: this.lineStarts } = spliceLines(source));
    this.file = file;
    this.assembly = assembly;
  }

  next(): Token {
    const before = this.position;
    this.skipBlanks();
    this.start = this.position;
    const token = this.scan();
    token.startsLine = this.startsLine || token.kind === 'end';
    token.spaceBefore = this.start > before;
    this.startsLine = false;
    return token;
  }

  private skipBlanks(): void {
    const { text } = this;
    for (;;) {
      const code = text.charCodeAt(this.position);
      if (code === NEWLINE) this.startsLine = true;
      if (isBlank(text, this.position)) this.position++;
      else if (code !== SLASH || !this.skipComment()) return;
    }
  }

  private skipComment(): boolean {
    const { text, position } = this;
    const second = text.charCodeAt(position + 1);
    if (second === SLASH) {
      const end = text.indexOf('\n', position);
      this.position = end < 0 ? text.length : end;
    } else if (second === STAR) {
      const end = text.indexOf('*/', position + 2);
      if (end >= 0) this.position = end + 2;
    }
    return this.position > position;
  }

  private scan(): Token {
    const { text, start } = this;
    if (start >= text.length) return this.take('end', start, '');
    const code = text.charCodeAt(start);
    if (code > 127 || code === BACKSLASH) return this.scanUnusual();
    if (code === DOT || (code >= ZERO && code <= NINE)) {
      const number = this.match(NUMBER);
      if (number) return this.take('number', start + number[0].length, number[0]);
    }
    if (IS_WORD_CHARACTER[code]) return this.scanWord();
    if (code === QUOTE || code === APOSTROPHE) return this.scanQuoted(start);
    // Only a comment that never ends gets this far.
    if (code === SLASH && text.charCodeAt(start + 1) === STAR) return this.takeUnfinishedComment();
    for (const punctuator of PUNCTUATORS_BY_START[code]) {
      if (!text.startsWith(punctuator, start)) continue;
      const meaning = punctuator.length > 1 && !this.assembly ? (DIGRAPHS[punctuator] ?? punctuator) : punctuator;
      return this.take('punctuator', start + punctuator.length, meaning);
    }
    return this.take('other', start + 1);
  }

  private takeUnfinishedComment(): Token {
    const token = this.take('other', this.start + 2);
    this.position = this.text.length;
    return token;
  }

  private scanWord(): Token {
    const { text, start } = this;
    let end = start + 1;
    let code = text.charCodeAt(end);
    while (code < 128 && IS_WORD_CHARACTER[code]) code = text.charCodeAt(++end);
    if ((code > 127 || code === BACKSLASH) && !this.assembly && end - start < 1024) return this.scanUnusual();
    const word = text.slice(start, end);
    if ((code === QUOTE || code === APOSTROPHE) && STRING_PREFIXES.has(word)) return this.scanQuoted(end);
    return this.take('identifier', end, word);
  }

  private scanQuoted(open: number): Token {
    const { text } = this;
    const delimiter = text.charCodeAt(open);
    // In assembly, 'a is a whole character constant, so a closing quote is either near or absent.
    const mayBeLone = this.assembly && delimiter === APOSTROPHE;
    const limit = mayBeLone ? Math.min(open + 6, text.length) : text.length;
    let end = open + 1;
    for (; end < limit && text.charCodeAt(end) !== NEWLINE; end++) {
      const code = text.charCodeAt(end);
      if (code === delimiter) return this.take(code === QUOTE ? 'string' : 'character', end + 1);
      if (code === BACKSLASH && text.charCodeAt(end + 1) !== NEWLINE) end++;
    }
    if (mayBeLone) return this.take('other', open + 1);
    return this.scanCurlyQuoted() ?? this.take('other', Math.min(end, text.length));
  }

  private scanCurlyQuoted(): Token | undefined {
    if (this.assembly) return undefined;
    const string = this.match(CURLY_STRING);
    const found = string ?? this.match(CURLY_CHARACTER);
    const curly = found && /[“”„‘’]/.exec(found[0]);
    if (!found || !curly) return undefined;
    const end = this.start + found[0].length;
    const token = string ? this.take('string', end, `"${found[1]}"`) : this.take('character', end, `'${found[1]}'`);
    token.mistyped = curly[0];
    token.column += curly.index;
    return token;
  }

  /** Names in other scripts, and the characters that input methods and word processors put in place of ASCII. */
  private scanUnusual(): Token {
    const word = this.assembly ? undefined : this.match(UNICODE_WORD)?.[0];
    if (word) return this.takeUnicodeWord(word);
    const quoted = this.scanCurlyQuoted();
    if (quoted) return quoted;
    const character = String.fromCodePoint(this.text.codePointAt(this.start) ?? 0);
    const meant = this.assembly ? undefined : asciiLookalike(character);
    const token = this.take(meant ? 'punctuator' : 'other', this.start + character.length, meant);
    if (meant) token.mistyped = character;
    return token;
  }

  private takeUnicodeWord(word: string): Token {
    const mistyped = /[\uff10-\uff5a]/.exec(word)?.[0];
    const name = word.replace(/\\u(.{4})|\\U(.{8})/g, (_, short, long) =>
      String.fromCodePoint(Number.parseInt(short ?? long, 16)),
    );
    const text = mistyped ? name.normalize('NFKC') : name;
    const token = this.take(/^\d/.test(text) ? 'number' : 'identifier', this.start + word.length, text);
    token.mistyped = mistyped;
    return token;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.start;
    return pattern.exec(this.text);
  }

  private take(kind: TokenKind, end: number, text: string = this.text.slice(this.start, end)): Token {
    while (this.lineStarts[this.line] <= this.start) this.line++;
    const column = this.start - this.lineStarts[this.line - 1] + 1;
    this.position = end;
    return new Token(kind, text, this.file, this.line, column, column + end - this.start);
  }
}

/** Splits text into preprocessing tokens, the last of kind `end`. It stops early once past the token limit. */
export function tokenize(text: string, file: string, assembly = false): Token[] {
  const lexer = new Lexer(text, file, assembly);
  const tokens: Token[] = [];
  for (;;) {
    const token = lexer.next();
    tokens.push(token);
    if (token.kind === 'end' || tokens.length > LIMITS.tokens) return tokens;
  }
}
