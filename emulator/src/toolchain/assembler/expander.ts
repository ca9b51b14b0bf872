import { BACKEND_LIMITS } from '../backend-limits.ts';
import type { SourceLocation } from '../diagnostics.ts';
import { LIMITS } from '../limits.ts';
import { decodeSource } from '../source.ts';
import type { Assembly } from './assembly.ts';
import { Conditions } from './conditions.ts';
import { bindArguments, defineMacro, type Macro, splitArguments, substitute } from './macros.ts';
import { Mistake } from './messages.ts';
import { headOf, type Span, type Statement, splitStatements } from './statements.ts';
import { unquote } from './strings.ts';

const REPETITIONS = ['.rept', '.irp', '.irpc'];
const PARTNERS: Partial<Record<string, string>> = { '.endm': '.macro', '.endr': '.rept', '.exitm': '.macro' };
export const EXPANDER_DIRECTIVES = [
  ...REPETITIONS,
  ...Object.keys(PARTNERS),
  '.macro',
  '.purgem',
  '.altmacro',
  '.noaltmacro',
  '.include',
  '.end',
];

/** A file, a macro or a repetition that is being read. */
interface Input {
  statements: Iterator<Statement>;
  /** For a macro, the number of conditions that were open when it began. */
  conditionsOutside?: number;
}

/** Deals with macros, repetitions, conditions and included files, and hands on the statements that are left. */
export class Expander {
  readonly macros = new Map<string, Macro>();
  private readonly assembly: Assembly;
  private readonly conditions: Conditions;
  private readonly inputs: Input[] = [];
  /** Under `.altmacro`, an argument written `%expression` is passed as a number. */
  private evaluatesArguments = false;
  private macroCalls = 0;
  private statementCount = 0;
  private textMade = 0;

  constructor(assembly: Assembly) {
    this.assembly = assembly;
    this.conditions = new Conditions(assembly);
  }

  run(text: string, file: string, assemble: (statement: Statement, name: string, rest: Span) => void): void {
    const { assembly, conditions } = this;
    this.enterFile(text, file);
    const step = (statement: Statement) => {
      const { name, rest } = headOf(statement);
      // A label or an assignment may have the name of a macro.
      const keyword = rest.text[0] === ':' || rest.text[0] === '=' ? '' : name;
      if (conditions.handle(keyword, rest) || conditions.skipping) return;
      if (statement.mistake) throw statement.mistake;
      if (!this.expand(keyword, rest, statement)) assemble(statement, name, rest);
    };
    while (this.inputs.length > 0) {
      assembly.guard(assembly.origin, () => {
        const statement = this.take();
        if (!statement) this.inputs.pop();
        else {
          assembly.origin = this.blame(statement);
          step(statement);
        }
      });
    }
    conditions.finish();
  }

  private blame(statement: Statement): Statement {
    const { options, lines } = this.assembly;
    if (!options.generated) return statement;
    return { text: statement.text, ...(lines.stated ?? { file: statement.file, line: 0, column: 0 }) };
  }

  /** The next statement of the innermost input. */
  private take(): Statement | undefined {
    if (++this.statementCount > BACKEND_LIMITS.statements) throw new Mistake('asm-too-long');
    return this.inputs[this.inputs.length - 1].statements.next().value;
  }

  private expand(name: string, rest: Span, statement: Statement): boolean {
    const macro = this.macros.get(name);
    if (macro) this.call(macro, rest, statement);
    else if (name[0] !== '.' || !EXPANDER_DIRECTIVES.includes(name)) return false;
    else if (name === '.macro') this.define(rest);
    else if (name === '.purgem') this.macros.delete(rest.text.toLowerCase());
    else if (name.endsWith('altmacro')) this.evaluatesArguments = name === '.altmacro';
    else if (name === '.include') this.include(rest);
    else if (name === '.end') this.inputs.length = 0;
    else if (REPETITIONS.includes(name)) this.repeat(name, rest);
    else if (name !== '.exitm' || !this.leaveMacro()) {
      throw new Mistake('asm-unmatched', { name, partner: PARTNERS[name] as string });
    }
    return true;
  }

  private define(header: Span): void {
    const macro = defineMacro(header, this.body(['.macro'], '.endm'));
    if (this.macros.has(macro.name)) throw new Mistake('asm-redefined', { name: macro.name });
    this.macros.set(macro.name, macro);
  }

  private call(macro: Macro, rest: Span, statement: Statement): void {
    this.spend(macro.parameters.length);
    const values = bindArguments(macro, rest.text).set('@', String(this.macroCalls++));
    for (const [name, text] of this.evaluatesArguments ? values : []) {
      if (text[0] === '%') values.set(name, String(this.assembly.constant({ ...rest, text: text.slice(1) })));
    }
    const statements = this.instances(macro.body, [values], statement.usedAt ?? statement);
    this.enter({ statements, conditionsOutside: this.conditions.depth });
  }

  private leaveMacro(): boolean {
    const index = this.inputs.findLastIndex((input) => input.conditionsOutside !== undefined);
    if (index < 0) return false;
    this.conditions.closeTo(this.inputs[index].conditionsOutside as number);
    this.inputs.length = index;
    return true;
  }

  private repeat(name: string, rest: Span): void {
    const body = this.body(REPETITIONS, '.endr');
    let rounds: (Map<string, string> | undefined)[];
    if (name === '.rept') {
      const count = this.assembly.number(rest, 0, BACKEND_LIMITS.statements);
      this.spend(count);
      rounds = new Array(count).fill(undefined);
    } else {
      const [variable, ...words] = splitArguments(rest.text).map(({ text }) => unquote(text));
      if (variable === undefined) throw new Mistake('asm-missing-operand');
      const values = name === '.irp' ? words : [...words.join('')];
      rounds = (values.length > 0 ? values : ['']).map((value) => new Map([[variable, value]]));
    }
    this.enter({ statements: this.instances(body, rounds) });
  }

  private *instances(
    body: Statement[],
    rounds: (Map<string, string> | undefined)[],
    usedAt?: SourceLocation,
  ): Generator<Statement> {
    for (const values of rounds) {
      for (const statement of body) {
        this.spend(statement.text.length);
        const made =
          values && statement.text.includes('\\')
            ? splitStatements(
                substitute(statement.text, values, (length) => this.spend(length)),
                statement,
              )
            : [statement];
        for (const each of made) yield { ...each, usedAt: usedAt ?? statement.usedAt };
      }
    }
  }

  /** The statements up to the `closer` that matches the directive just read. */
  private body(openers: string[], closer: string): Statement[] {
    const body: Statement[] = [];
    let depth = 0;
    for (let statement = this.take(); statement; statement = this.take()) {
      const { name } = headOf(statement);
      if (openers.includes(name)) depth++;
      if (name === closer && depth-- === 0) return body;
      body.push(statement);
    }
    throw new Mistake('asm-unclosed', { name: headOf(this.assembly.origin).name, partner: closer });
  }

  private include(operand: Span): void {
    const { path, contents } = this.assembly.open(operand);
    this.spend(contents.length);
    this.enterFile(decodeSource(contents), path);
  }

  private enterFile(text: string, file: string): void {
    this.enter({ statements: splitStatements(text, { file, line: 1, column: 1 }).values() });
  }

  private enter(input: Input): void {
    if (this.inputs.length > LIMITS.macroDepth) throw new Mistake('asm-too-deep', { limit: LIMITS.macroDepth });
    this.inputs.push(input);
  }

  private spend(characters: number): void {
    this.textMade += characters;
    if (this.textMade > BACKEND_LIMITS.expandedText) throw new Mistake('asm-too-long');
  }
}
