import type { SourceLocation } from '../diagnostics.ts';
import { asciiLookalike, codePointName, isOddSpace } from '../source.ts';
import { Mistake } from './messages.ts';

/** A piece of source text that knows where it stands. */
export interface Span extends SourceLocation {
  text: string;
}

/** One label (with its colon), instruction or directive, without comments. */
export interface Statement extends Span {
  /** Where the outermost macro that made this statement is used. */
  usedAt?: SourceLocation;
  /** What was wrong with its characters. It is reported only if the statement is assembled. */
  mistake?: Mistake;
}

export const NAME = /[A-Za-z_.$\u0080-\uffff][\w.$\u0080-\uffff]*/y;
/** Backslashes are let in, so that `\name\()_end:` in the body of a macro is a label too. */
const LABEL = /(?:\\\(\)|\\@|[\w.$\\\u0080-\uffff]){1,1024} *:/y;
const CHARACTER = /'(?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|.)|[^\\\n])'?/y;
const LINE_MARKER = /# *(?:line +)?(\d{1,9}) +"(.*)"[ \d]*$/my;
const ORDINARY = /[^\n\t\f\v;#"'/\u0080-\uffff]*/y;

export function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : undefined;
}

/** The end of the string or character constant that opens at `start`, or -1 if a string is not closed on its line. */
export function skipQuoted(text: string, start: number): number {
  if (text[start] === "'") return start + (matchAt(CHARACTER, text, start)?.length ?? 1);
  for (let i = start + 1; i < text.length && text[i] !== '\n'; i++) {
    if (text[i] === '"') return i + 1;
    if (text[i] === '\\' && text[i + 1] !== '\n') i++;
  }
  return -1;
}

/** Part of a span, without the blanks around it. */
export function slice({ text, file, line, column }: Span, start: number, end = text.length): Span {
  let [from, to] = [start, end];
  while (from < to && text[from] === ' ') from++;
  while (to > from && text[to - 1] === ' ') to--;
  return { text: text.slice(from, to), file, line, column: column + from, endColumn: column + to };
}

/** Cuts assembly into statements, following the `# 12 "file"` markers that a preprocessor leaves. */
export function splitStatements(text: string, start: SourceLocation): Statement[] {
  return new Splitter(text, start).split();
}

class Splitter {
  private readonly statements: Statement[] = [];
  private readonly text: string;
  private file: string;
  private line: number;
  private at = 0;
  /** Where column 1 of this line is in the text. */
  private lineStart: number;
  private current: Statement;
  /** The last statement found to have a comment inside it, and not just before it. */
  private begun?: Statement;

  constructor(text: string, { file, line, column }: SourceLocation) {
    this.text = text;
    this.file = file;
    this.line = line;
    this.lineStart = 1 - column;
    this.current = this.here();
  }

  split(): Statement[] {
    while (this.at < this.text.length) {
      this.keep((matchAt(ORDINARY, this.text, this.at) as string).length);
      if (this.at < this.text.length) this.special(this.text[this.at]);
    }
    this.finish();
    return this.statements;
  }

  private special(char: string): void {
    const pair = char === '/' ? this.text.slice(this.at, this.at + 2) : '';
    if (char === '\n' || char === ';') {
      this.finish();
      this.skipTo(this.at + 1);
      this.current = this.here();
    } else if (char === '#' || pair === '//') this.lineComment();
    else if (pair === '/*') this.blockComment();
    else if (char === '"' || char === "'") this.quoted();
    else if (char < ' ' || isOddSpace(char)) this.blank();
    else {
      const ascii = asciiLookalike(char);
      if (ascii) this.complain('asm-lookalike', { character: char, codePoint: codePointName(char), ascii });
      this.keep(1);
    }
  }

  private lineComment(): void {
    LINE_MARKER.lastIndex = this.at;
    const marker = this.at === this.lineStart && LINE_MARKER.exec(this.text);
    if (marker) [this.line, this.file] = [Number(marker[1]) - 1, marker[2].replace(/\\(.)/g, '$1')];
    this.at = this.endOfLine();
  }

  private blockComment(): void {
    const close = this.text.indexOf('*/', this.at + 2);
    if (close < 0) this.complain('asm-unterminated-comment');
    const end = close < 0 ? this.text.length : close + 2;
    if (this.current !== this.begun && (this.current.text.trim() !== '' || this.current.mistake))
      this.begun = this.current;
    const within = this.current === this.begun;
    if (within) this.current.text += ' '.repeat(end - this.at);
    this.skipTo(end);
    if (!within) this.current = this.here();
  }

  private quoted(): void {
    const end = skipQuoted(this.text, this.at);
    if (end < 0) this.complain('asm-unterminated-string');
    this.keep((end < 0 ? this.endOfLine() : end) - this.at);
  }

  private finish(): void {
    const { current } = this;
    if (current.text === '' && !current.mistake) return;
    let rest: Statement = slice(current, 0);
    for (let label = this.labelOf(rest); label; label = this.labelOf(rest)) {
      this.statements.push(slice(rest, 0, label.length));
      rest = slice(rest, label.length);
    }
    if (current.mistake) rest.mistake = current.mistake;
    if (rest.text !== '' || rest.mistake) this.statements.push(rest);
  }

  private labelOf({ text }: Span): string | undefined {
    return text.includes(':') ? matchAt(LABEL, text, 0) : undefined;
  }

  private complain(code: Mistake['code'], params?: Mistake['params']): void {
    this.current.mistake ??= new Mistake(code, params, this.here());
  }

  private keep(length: number): void {
    this.current.text += this.text.slice(this.at, this.at + length);
    this.at += length;
  }

  private blank(): void {
    this.current.text += ' ';
    this.at++;
  }

  private skipTo(end: number): void {
    while (this.at < end) {
      if (this.text[this.at++] !== '\n') continue;
      this.line++;
      this.lineStart = this.at;
    }
  }

  private endOfLine(): number {
    const end = this.text.indexOf('\n', this.at);
    return end < 0 ? this.text.length : end;
  }

  private here(): Statement {
    return { text: '', file: this.file, line: this.line, column: this.at - this.lineStart + 1 };
  }
}

/** The instruction or directive that a statement begins with, in lower case, and the rest of it. */
export function headOf(statement: Span): { name: string; rest: Span } {
  const name = matchAt(NAME, statement.text, 0) ?? '';
  return { name: name.toLowerCase(), rest: slice(statement, name.length) };
}

/** Where any of the `separators` stands outside quotes and parentheses. */
export function outermost(text: string, separators: string): number[] {
  const places: number[] = [];
  let depth = 0;
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (char === '"' || char === "'") i = Math.max(i, skipQuoted(text, i) - 1);
    else if (char === '(') depth++;
    else if (char === ')') depth--;
    else if (depth <= 0 && separators.includes(char)) places.push(i);
  }
  return places;
}

export function splitOperands(span: Span): Span[] {
  if (span.text === '') return [];
  const ends = [...outermost(span.text, ','), span.text.length];
  return ends.map((end, i) => slice(span, i === 0 ? 0 : ends[i - 1] + 1, end));
}
