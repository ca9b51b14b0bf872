import { BACKEND_LIMITS } from '../../backend-limits.ts';
import { LIMITS } from '../../limits.ts';
import { decodeSource, type FileReader, folderOf, joinPath } from '../../source.ts';
import type { LinkReporter } from '../messages.ts';
import { parseScriptExpression } from './parse-expression.ts';
import { parseInput } from './parse-input.ts';
import { PATTERN, Scanner, SYMBOL } from './scanner.ts';
import type { Assignment, BodyCommand, Check, OutputCommand, Script, ScriptExpression } from './syntax.ts';

export interface ScriptFile {
  path: string;
  contents: Uint8Array | string;
}

const ASSIGNMENT_AHEAD = new RegExp(`(?:${SYMBOL.source})\\s*(?:<<|>>|[-+*/&|])?=(?!=)`, 'y');
const SECTION_TYPE = /\(\s*(?:NOLOAD|READONLY|INFO|COPY|DSECT)?\s*\)/y;
const DATA_SIZES: Record<string, number> = { BYTE: 1, SHORT: 2, LONG: 4, QUAD: 8, SQUAD: 8 };
/** There is one kind of output, and it is named on the command line. */
const IGNORED = ['OUTPUT', 'OUTPUT_ARCH', 'OUTPUT_FORMAT', 'TARGET', 'SEARCH_DIR', 'LD_FEATURE', 'NOCROSSREFS'];
const UNSUPPORTED = ['INPUT', 'GROUP', 'STARTUP', 'INSERT', 'OVERLAY', 'VERSION', 'INPUT_SECTION_FLAGS'];

/** Reads the files as one script. It stops at the first mistake, through `reporter.fatal`. */
export function parseScript(files: ScriptFile[], read: FileReader | undefined, reporter: LinkReporter): Script {
  const parser = new Parser(read, reporter);
  for (const file of files) parser.within(file, () => parser.topLevel());
  return parser.script;
}

class Parser {
  readonly script: Script = { regions: [], commands: [], uses: new Set() };
  private readonly read: FileReader | undefined;
  private readonly reporter: LinkReporter;
  private scanner: Scanner;
  private size = 0;
  private depth = 0;

  constructor(read: FileReader | undefined, reporter: LinkReporter) {
    this.read = read;
    this.reporter = reporter;
    this.scanner = new Scanner('', '', reporter);
  }

  /** Calls `item` until the file ends. */
  within({ path, contents }: ScriptFile, item: () => void): void {
    const outer = this.scanner;
    const limit = BACKEND_LIMITS.scriptSize;
    this.size += contents.length;
    if (this.size > limit)
      this.reporter.fatal('script-too-large', { file: path, line: 0, column: 0 }, { limit: limit >> 10 });
    if (++this.depth > LIMITS.includeDepth) this.reporter.fatal('script-too-deep', outer.here());
    this.scanner = new Scanner(decodeSource(contents), path, this.reporter);
    while (!this.scanner.done) if (!this.scanner.accept(';')) item();
    this.scanner = outer;
    this.depth--;
  }

  // top-level = "SECTIONS" "{" command* "}" | "MEMORY" "{" region* "}" | "PHDRS" "{" … "}" | name "(" … ")" | statement
  topLevel(): void {
    const { scanner, script } = this;
    if (this.preamble(() => this.topLevel())) return;
    if (scanner.keyword('SECTIONS')) this.block(() => this.command());
    else if (scanner.keyword('MEMORY')) this.block(() => this.region());
    // Segments are always worked out from the sections.
    else if (scanner.keyword('PHDRS')) this.block(() => scanner.name(/[^{};]+/y));
    else if (scanner.keyword('EXTERN')) for (const name of this.names()) script.uses.add(name);
    else if (scanner.keyword(...IGNORED)) this.names();
    else if (scanner.keyword('REGION_ALIAS')) {
      const [alias, name] = this.names();
      script.regions.find((region) => region.name === name)?.aliases.push(alias);
    } else script.commands.push(this.statement() ?? scanner.fail());
  }

  // preamble = "ENTRY" "(" symbol ")" | "INCLUDE" path
  private preamble(item: () => void): boolean {
    const { scanner } = this;
    const at = scanner.here();
    const word = scanner.keyword('ENTRY', 'INCLUDE', ...UNSUPPORTED);
    if (word === 'ENTRY') this.script.entry = scanner.parenthesised(() => scanner.name(SYMBOL));
    else if (word === 'INCLUDE') {
      const name = scanner.name(PATTERN);
      const path = [name, joinPath(folderOf(at.file), name)].find((each) => this.read?.(each) !== undefined);
      if (path === undefined) this.reporter.fatal('script-file-not-found', at, { path: name });
      this.within({ path, contents: this.read?.(path) ?? '' }, item);
    } else if (word) this.reporter.fatal('script-unsupported', at, { name: word });
    return word !== undefined;
  }

  // region = name ("(" attributes ")")? ":" "ORIGIN" "=" expression ","? "LENGTH" "=" expression
  private region(): void {
    const { scanner } = this;
    if (this.preamble(() => this.region())) return;
    const name = scanner.name(PATTERN);
    const attributes = scanner.peek('(') ? this.names().join('').toLowerCase() : '';
    scanner.expect(':');
    const [origin, length] = [
      ['ORIGIN', 'org', 'o'],
      ['LENGTH', 'len', 'l'],
    ].map((spellings) => {
      scanner.accept(',');
      if (!scanner.keyword(...spellings)) scanner.fail(spellings[0]);
      scanner.expect('=');
      return this.expression();
    });
    this.script.regions.push({ name, attributes, origin, length, aliases: [] });
  }

  // command = statement | output
  private command(): void {
    if (!this.preamble(() => this.command())) this.script.commands.push(this.statement() ?? this.output());
  }

  // statement = assignment ";" | "PROVIDE" "(" assignment ")" | "ASSERT" "(" expression "," string ")"
  private statement(): Assignment | Check | undefined {
    const { scanner } = this;
    if (scanner.peek(SYMBOL) === 'ASSERT') return { kind: 'check', value: this.expression(true) };
    const wrapper = scanner.keyword('PROVIDE', 'PROVIDE_HIDDEN', 'HIDDEN');
    if (wrapper) return scanner.parenthesised(() => this.assignment(wrapper !== 'HIDDEN'));
    if (!scanner.peek(ASSIGNMENT_AHEAD)) return undefined;
    const assignment = this.assignment(false);
    if (!scanner.accept(',')) scanner.expect(';');
    return assignment;
  }

  // assignment = symbol operator? "=" expression
  private assignment(provide: boolean): Assignment {
    const { scanner } = this;
    const at = scanner.here();
    const name = scanner.name(SYMBOL);
    const operator = scanner.accept(/<<|>>|[-+*/&|]/y);
    scanner.expect('=');
    let value = this.expression();
    if (operator) value = { kind: 'apply', name: operator, operands: [{ kind: 'symbol', name, at }, value], at };
    return { kind: 'assign', name, value, provide, at };
  }

  // output = name expression? type? ":" (word "(" expression ")")* "{" body* "}" placement
  private output(): OutputCommand {
    const { scanner } = this;
    const at = scanner.here();
    const output: OutputCommand = { kind: 'output', name: scanner.name(PATTERN), body: [], at };
    if (scanner.peek('{')) scanner.fail(':');
    if (!scanner.peek(':') && !scanner.peek(SECTION_TYPE)) output.address = this.expression();
    const type = scanner.accept(SECTION_TYPE) ?? '';
    if (type.includes('NOLOAD')) output.type = 'NOLOAD';
    else if (/INFO|COPY|DSECT/.test(type)) output.type = 'INFO';
    scanner.expect(':');
    const argument = () => scanner.parenthesised(() => this.expression());
    while (!scanner.peek('{')) {
      if (scanner.keyword('AT')) output.loadAddress = argument();
      else if (scanner.keyword('ALIGN')) output.alignment = argument();
      else if (scanner.keyword('SUBALIGN')) output.inputAlignment = argument();
      else if (!scanner.keyword('ALIGN_WITH_INPUT')) scanner.fail('{');
    }
    this.block(() => this.body(output.body));
    this.placement(output);
    return output;
  }

  // placement = (">" region)? ("AT" ">" region)? (":" segment)* ("=" expression)?
  private placement(output: OutputCommand): void {
    const { scanner } = this;
    if (scanner.accept('>')) output.region = scanner.name(PATTERN);
    if (scanner.accept(/AT\s*>/y)) output.loadRegion = scanner.name(PATTERN);
    while (scanner.accept(':')) scanner.name(PATTERN);
    if (scanner.accept('=')) output.fill = this.expression();
  }

  // body = statement | ("BYTE" | "SHORT" | "LONG" | "QUAD" | "FILL") "(" expression ")" | input
  private body(body: BodyCommand[]): void {
    const { scanner } = this;
    if (this.preamble(() => this.body(body)) || scanner.accept(/CONSTRUCTORS\b|SORT\(CONSTRUCTORS\)/y)) return;
    const word = scanner.keyword('FILL', ...Object.keys(DATA_SIZES));
    if (!word) {
      body.push(this.statement() ?? parseInput(scanner));
      return;
    }
    const value = scanner.parenthesised(() => this.expression());
    body.push(word === 'FILL' ? { kind: 'fill', value } : { kind: 'data', size: DATA_SIZES[word], value });
  }

  private block(item: () => void): void {
    this.scanner.expect('{');
    this.scanner.list('}', item);
  }

  private names(): string[] {
    this.scanner.expect('(');
    return this.scanner.list(')', () => this.scanner.name(/"[^"]*"|[^\s(),;]+/y));
  }

  /** A lone `ASSERT` needs no semicolon, and what follows it may begin with a `*` that is no operator. */
  private expression(termOnly = false): ScriptExpression {
    return parseScriptExpression(this.scanner, this.script.uses, termOnly);
  }
}
