import { asciiLookalike, codePointName } from '../source.ts';
import type { FoundFile, SourceFile } from './files.ts';
import type { Session } from './session.ts';
import type { Token } from './token.ts';

/** An `#if` whose `#endif` is still to come. */
interface Conditional {
  directive: Token;
  taken: boolean;
  sawElse: boolean;
}

const OPENERS = new Set(['if', 'ifdef', 'ifndef']);
const BRANCHES = new Set(['elif', 'elifdef', 'elifndef', 'else', 'endif']);

/** The reading position in one file of the include stack. */
export class OpenFile implements FoundFile {
  readonly file: SourceFile;
  readonly nextFolder: number;
  readonly conditionals: Conditional[] = [];
  /** Set by `#line`. */
  renamed: { file: string; lineOffset: number } | undefined;
  private readonly session: Session;
  private position = 0;

  constructor(session: Session, { file, nextFolder }: FoundFile) {
    this.session = session;
    this.file = file;
    this.nextFolder = nextFolder;
  }

  get atDirective(): boolean {
    return this.isDirective(this.position);
  }

  /** `prose` is text, such as the message of `#error`, where any character will do. */
  take(prose = false): Token {
    let token = this.file.tokens[this.position];
    if (token.kind === 'end') return token;
    this.position++;
    const { mistyped } = token;
    if (this.renamed) {
      token = token.copy();
      token.file = this.renamed.file;
      token.line += this.renamed.lineOffset;
    }
    this.session.spendTokens(1, token);
    this.session.spendText(token.text.length, token);
    if (mistyped && !prose) this.reportMistyped(token, mistyped);
    if (token.kind === 'other' && token.text === '/*') this.session.reporter.fatal('pp.unfinished-comment', token);
    if (!mistyped || !prose || token.kind !== 'punctuator') return token;
    return token.replacedBy('other', mistyped);
  }

  /** The next token, unless it is on another line. */
  takeOnLine(prose = false): Token | undefined {
    return this.file.tokens[this.position].startsLine ? undefined : this.take(prose);
  }

  restOfLine(prose = false): Token[] {
    const line: Token[] = [];
    for (let token = this.takeOnLine(prose); token; token = this.takeOnLine(prose)) line.push(token);
    return line;
  }

  /** Moves to the `#elif`, `#else` or `#endif` that ends the current group. */
  skipGroup(): void {
    let end = this.file.skips.get(this.position);
    if (end === undefined) {
      end = this.endOfGroup();
      this.file.skips.set(this.position, end);
      this.session.spendTokens(end - this.position, this.file.tokens[this.position]);
    }
    this.position = end;
  }

  private endOfGroup(): number {
    const { tokens } = this.file;
    let depth = 0;
    for (let i = this.position; i < tokens.length - 1; i++) {
      if (!this.isDirective(i) || tokens[i + 1].startsLine) continue;
      const name = tokens[i + 1].text;
      if (depth === 0 && BRANCHES.has(name)) return i;
      if (OPENERS.has(name)) depth++;
      if (name === 'endif') depth--;
    }
    return tokens.length - 1;
  }

  private isDirective(index: number): boolean {
    const token = this.file.tokens[index];
    return token.startsLine && token.text === '#';
  }

  private reportMistyped({ file, line, column }: Token, character: string): void {
    const params = { character, codePoint: codePointName(character), replacement: asciiLookalike(character) ?? '' };
    this.session.reporter.error('pp.mistyped', { file, line, column, endColumn: column + 1 }, params);
  }
}
