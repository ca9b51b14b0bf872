import type { SourceLocation } from '../../diagnostics.ts';
import { asciiLookalike, codePointName, isOddSpace } from '../../source.ts';
import type { LinkReporter } from '../messages.ts';

export const SYMBOL = /[A-Za-z_.$][\w.$]*|"[^"\n\0]*"/y;
/** A file or section name, perhaps with wildcards. */
export const PATTERN = /[\w.$/\\*?[\]!^~+-]+|"[^"\n\0]*"/y;

/** What a word is depends on where it stands (`*` and `-` may be part of a name), so the parser says what to read. */
export class Scanner {
  readonly reporter: LinkReporter;
  private readonly text: string;
  private readonly file: string;
  private at = 0;
  private line = 1;
  private lineStart = 0;

  constructor(text: string, file: string, reporter: LinkReporter) {
    this.text = text;
    this.file = file;
    this.reporter = reporter;
    this.skipBlanks();
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  here(): SourceLocation {
    return { file: this.file, line: this.line, column: this.at - this.lineStart + 1 };
  }

  peek(wanted: string | RegExp): string | undefined {
    if (typeof wanted === 'string') return this.text.startsWith(wanted, this.at) ? wanted : undefined;
    wanted.lastIndex = this.at;
    return wanted.exec(this.text)?.[0];
  }

  /** Moves past what is wanted, if it comes next. */
  accept(wanted: string | RegExp): string | undefined {
    const found = this.peek(wanted);
    if (found === undefined) return undefined;
    this.moveTo(this.at + found.length);
    this.skipBlanks();
    return found;
  }

  /** Accepts a whole word from a list. */
  keyword<Word extends string>(...words: Word[]): Word | undefined {
    const word = this.peek(SYMBOL) as Word;
    return words.includes(word) ? (this.accept(word) as Word) : undefined;
  }

  expect(text: string): void {
    if (this.accept(text) === undefined) this.fail(text);
  }

  /** A name, without any quotes. */
  name(kind: RegExp): string {
    return (this.accept(kind) ?? this.fail()).replaceAll('"', '');
  }

  parenthesised<Result>(read: () => Result): Result {
    this.expect('(');
    const result = read();
    this.expect(')');
    return result;
  }

  /** Reads items up to and including `closer`. Commas and semicolons between them mean nothing. */
  list<Item>(closer: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(closer)) if (!this.accept(/[,;]/y)) items.push(read());
    return items;
  }

  fail(expected?: string): never {
    const at = this.here();
    if (this.done) this.reporter.fatal('script-cut-off', at);
    const found = this.peek(/[\w.]+|[\s\S]/uy) as string;
    const ascii = asciiLookalike(found);
    if (ascii)
      this.reporter.fatal('script-lookalike', at, { character: found, codePoint: codePointName(found), ascii });
    if (expected) this.reporter.fatal('script-expected', at, { expected, found });
    this.reporter.fatal('script-unexpected', at, { found });
  }

  private skipBlanks(): void {
    const { text } = this;
    while (!this.done) {
      if (text[this.at] <= ' ' || isOddSpace(text[this.at])) this.moveTo(this.at + 1);
      else if (text[this.at] === '#') this.moveTo(this.at + (this.peek(/[^\n]*/y) as string).length);
      else if (text.startsWith('/*', this.at)) {
        const close = text.indexOf('*/', this.at + 2);
        if (close < 0) this.reporter.fatal('script-cut-off', this.here());
        this.moveTo(close + 2);
      } else return;
    }
  }

  private moveTo(end: number): void {
    while (this.at < end) {
      if (this.text[this.at++] !== '\n') continue;
      this.line++;
      this.lineStart = this.at;
    }
  }
}
