import { LIMITS } from '../limits.ts';
import { suggest } from '../suggest.ts';
import { Condition, isDefined } from './condition.ts';
import { Expander } from './expander.ts';
import { type Files, type FoundFile, type HeaderName, parseHeaderName } from './files.ts';
import { missingHeaderCode } from './headers.ts';
import { type Macro, parseDefinition, sameDefinition } from './macro.ts';
import type { PreprocessorReporter } from './messages.ts';
import { OpenFile } from './open-file.ts';
import type { Session } from './session.ts';
import { spell, type Token, unquote } from './token.ts';

const COMMON_DIRECTIVES = 'define undef include if ifdef ifndef elif else endif error warning pragma line'.split(' ');

/** Reads through the stack of included files, obeys the directives, and hands on every other token. */
export class Directives {
  private readonly session: Session;
  private readonly reporter: PreprocessorReporter;
  private readonly files: Files;
  private readonly stack: OpenFile[] = [];
  private readonly savedMacros = new Map<string, (Macro | undefined)[]>();
  private includes = 0;

  constructor(session: Session, files: Files) {
    this.session = session;
    this.reporter = session.reporter;
    this.files = files;
  }

  get includeLevel(): number {
    return this.stack.length - 1;
  }

  private get current(): OpenFile {
    return this.stack[this.stack.length - 1];
  }

  /** Reads this file before going on with the current one. */
  enter(found: FoundFile): void {
    if (!found.file.once) this.stack.push(new OpenFile(this.session, found));
  }

  next(): Token {
    for (;;) {
      const { current } = this;
      if (current.atDirective) {
        current.take();
        const name = current.takeOnLine(this.session.assembly);
        const pragma = name && this.obey(name);
        if (pragma) return pragma;
        continue;
      }
      const token = current.take();
      if (token.kind !== 'end') return token;
      for (const { directive } of current.conditionals.splice(0)) {
        this.reporter.error('pp.unfinished-if', directive, { name: directive.text });
      }
      if (this.stack.length === 1) return token;
      this.stack.pop();
    }
  }

  /** Acts on the pragmas that are the preprocessor's own, and returns any other as a token for the parser. */
  pragma(at: Token, line: Token[]): Token | undefined {
    const [name, , operand] = line;
    const macroName = operand?.kind === 'string' ? unquote(operand) : '';
    const saved = this.savedMacros.get(macroName) ?? [];
    if (name?.text === 'once') {
      this.current.file.once = true;
    } else if (name?.text === 'push_macro') {
      saved.push(this.session.macros.get(macroName));
      this.savedMacros.set(macroName, saved);
    } else if (name?.text === 'pop_macro') {
      if (saved.length > 0) this.session.macros.set(macroName, saved.pop());
    } else {
      return at.replacedBy('pragma', `#pragma ${spell(line)}`);
    }
    return undefined;
  }

  private obey(directive: Token): Token | undefined {
    const name = directive.text;
    const line = this.current.restOfLine(name === 'error' || name === 'warning' || name === 'pragma');
    if (name === 'pragma') return this.pragma(directive, line);
    if (name === 'define') this.define(directive, line);
    else if (name === 'undef') this.session.macros.set(this.onlyName(directive, line), undefined);
    else if (name === 'include' || name === 'include_next') this.include(directive, line);
    else if (name === 'if' || name === 'ifdef' || name === 'ifndef') this.openConditional(directive, line);
    else if (/^(elif(n?def)?|else|endif)$/.test(name)) this.branch(directive, line);
    else if (name === 'error') this.reporter.error('pp.error', directive, { text: spell(line) });
    else if (name === 'warning') this.reporter.warning('pp.warning', directive, { text: spell(line) });
    else if (name === 'line') this.renumber(directive, this.expand(directive, line));
    // In assembly, any other line that starts with '#' is a comment.
    else if (this.session.assembly || name === 'ident') return undefined;
    else if (directive.kind === 'number') this.renumber(directive, [directive, ...line]);
    else this.unknown(directive);
    return undefined;
  }

  private unknown(directive: Token): void {
    const name = directive.text;
    const suggestion = /^els(e?if)$/.test(name) ? 'elif' : suggest(name, COMMON_DIRECTIVES);
    if (suggestion) this.reporter.error('pp.unknown-directive-suggest', directive, { name, suggestion });
    else this.reporter.error('pp.unknown-directive', directive, { name });
  }

  private expand(directive: Token, line: Token[]): Token[] {
    return Expander.over(this.session, line, directive).rest();
  }

  private ignoreExtra(directive: Token, extra: Token | undefined): void {
    if (extra) this.reporter.warning('pp.extra-tokens', extra, { name: directive.text, text: extra.text });
  }

  private macroName(directive: Token, [name]: Token[]): Token | undefined {
    if (name?.kind === 'identifier' && name.text !== 'defined') return name;
    this.reporter.error('pp.macro-name', name ?? directive, { name: directive.text });
    return undefined;
  }

  private onlyName(directive: Token, line: Token[]): string {
    this.ignoreExtra(directive, line[1]);
    return this.macroName(directive, line)?.text ?? '';
  }

  private define(directive: Token, line: Token[]): void {
    const name = this.macroName(directive, line);
    const macro = name && parseDefinition(name, line.slice(1), this.session.assembly, this.reporter);
    if (!macro) return;
    const earlier = this.session.macros.get(name.text);
    if (earlier && !sameDefinition(earlier, macro)) {
      this.reporter.warning('pp.redefined', name, { name: name.text });
      this.reporter.note('pp.defined-here', earlier.name, { name: name.text });
    }
    this.session.macros.set(name.text, macro);
  }

  private headerName(directive: Token, line: Token[]): HeaderName {
    const name = parseHeaderName(line) ?? parseHeaderName(this.expand(directive, line));
    return name?.path ? name : this.reporter.fatal('pp.include-syntax', line[0] ?? directive);
  }

  private include(directive: Token, line: Token[]): void {
    const { includeDepth, includes } = LIMITS;
    const name = this.headerName(directive, line);
    const at = line[0].copy();
    if (line[0].kind !== 'identifier') {
      this.ignoreExtra(directive, line[name.length]);
      at.endColumn = line[name.length - 1].endColumn;
    }
    if (this.stack.length > includeDepth) this.reporter.fatal('pp.limit-include-depth', at, { limit: includeDepth });
    if (++this.includes > includes) this.reporter.fatal('pp.limit-includes', at, { limit: includes });
    const found = this.files.find(name, at, this.current, directive.text === 'include_next');
    this.enter(found ?? this.reporter.fatal(missingHeaderCode(name.path), at, { path: name.path }));
  }

  private test(directive: Token, line: Token[]): boolean {
    const name = directive.text;
    if (name === 'else') return true;
    if (name.endsWith('def')) return isDefined(this.session, this.onlyName(directive, line)) !== name.endsWith('ndef');
    const hasHeader = (tokens: Token[], at: Token, next: boolean): boolean =>
      this.files.find(this.headerName(at, tokens), at, this.current, next) !== undefined;
    return new Condition(this.session, directive, line, hasHeader).value() !== 0n;
  }

  private openConditional(directive: Token, line: Token[]): void {
    const taken = this.test(directive, line);
    this.current.conditionals.push({ directive, taken, sawElse: false });
    if (!taken) this.current.skipGroup();
  }

  private branch(directive: Token, line: Token[]): void {
    const name = directive.text;
    const conditional = this.current.conditionals.at(-1);
    if (name === 'else' || name === 'endif') this.ignoreExtra(directive, line[0]);
    if (!conditional) {
      this.reporter.error('pp.without-if', directive, { name });
    } else if (name === 'endif') {
      this.current.conditionals.pop();
    } else {
      if (conditional.sawElse) this.reporter.error('pp.after-else', directive, { name });
      conditional.sawElse ||= name === 'else';
      if (!conditional.taken && this.test(directive, line)) conditional.taken = true;
      else this.current.skipGroup();
    }
  }

  private renumber(directive: Token, [number, file]: Token[]): void {
    if (!/^\d{1,9}$/.test(number?.text) || (file && file.kind !== 'string')) {
      this.reporter.error('pp.line-syntax', directive);
      return;
    }
    const realLine = directive.line - (this.current.renamed?.lineOffset ?? 0);
    const lineOffset = Number(number.text) - realLine - 1;
    this.current.renamed = { file: file ? unquote(file) : directive.file, lineOffset };
  }
}
