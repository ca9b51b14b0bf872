import { type Diagnostic, hasErrors } from '../diagnostics.ts';
import { Directives } from './directives.ts';
import { Expander } from './expander.ts';
import { Files, sourceFile } from './files.ts';
import { type IntegerMacros, integerMacros } from './integer-macros.ts';
import { tokenize } from './lexer.ts';
import type { MacroTable } from './macro.ts';
import { BUILT_IN_FOLDER, defineBuiltInMacros } from './predefined.ts';
import { printTokens } from './print.ts';
import { type PreprocessOptions, Session } from './session.ts';
import { type Token, unquote } from './token.ts';

export type { PreprocessOptions };

interface Preprocessed {
  /** Ends with an `end` token. Undefined if the preprocessor had to stop; after other errors the parser can go on. */
  tokens?: Token[];
  diagnostics: Diagnostic[];
  /** Every path that was passed to `read`, found or not. */
  dependencies: string[];
  /** The macros still defined at the end. */
  macros: MacroTable;
}

/** What a stage that starts with the preprocessor reports, beside its product. */
export interface Outcome extends Pick<Preprocessed, 'diagnostics' | 'dependencies'> {
  integerMacros: IntegerMacros[];
}

function commandLine({ defines = {}, undefines = [] }: PreprocessOptions): string {
  return [
    ...Object.entries(defines).map(([name, value]) => `#define ${name} ${value}`),
    ...undefines.map((name) => `#undef ${name}`),
  ]
    .map((line) => line.replace(/[\r\n]/g, ' '))
    .join('\n');
}

// pragma-operator: '_Pragma' '(' string ')'
function pragmaOperator(session: Session, at: Token, input: Expander, directives: Directives): Token | undefined {
  const [open, string, close] = [input.next(), input.next(), input.next()];
  if (open.text !== '(' || string.kind !== 'string' || close.text !== ')')
    session.reporter.fatal('pp.pragma-syntax', at);
  return directives.pragma(at, tokenize(unquote(string), at.file).slice(0, -1));
}

function run(path: string, session: Session, files: Files): Token[] {
  const directives = new Directives(session, files);
  const start = { file: path, line: 0, column: 0 };
  // The stack is read from the top, so the main file goes in first.
  for (const name of [path, ...(session.options.forcedIncludes ?? []).toReversed()]) {
    const file =
      files.open(name, start) ??
      (name === path ? undefined : files.open(`${BUILT_IN_FOLDER}/${name}`, start)) ??
      session.reporter.fatal('pp.no-file', start, { path: name });
    directives.enter({ file, nextFolder: 0 });
  }
  const file = sourceFile('<command line>', commandLine(session.options), session.assembly);
  directives.enter({ file, nextFolder: 0 });
  defineBuiltInMacros(session, path, () => directives.includeLevel);

  const input = new Expander(session, () => directives.next());
  const tokens: Token[] = [];
  for (;;) {
    const next = input.next();
    const token = next.text === '_Pragma' ? pragmaOperator(session, next, input, directives) : next;
    if (token) tokens.push(token);
    if (next.kind === 'end') return tokens;
  }
}

export function preprocess(path: string, options: PreprocessOptions): Preprocessed {
  const session = new Session(options);
  const files = new Files(session);
  const tokens = session.reporter.attempt(() => run(path, session, files));
  return {
    tokens,
    diagnostics: session.reporter.diagnostics,
    dependencies: files.dependencies,
    macros: session.macros,
  };
}

/** For `cc -E` and `.S` files. There is no text if there was an error. */
export function preprocessToText(path: string, options: PreprocessOptions): Outcome & { text?: string } {
  const { tokens, diagnostics, dependencies, macros } = preprocess(path, options);
  const text = tokens && !hasErrors(diagnostics) ? printTokens(tokens, options.assembly ?? false) : undefined;
  return { text, diagnostics, dependencies, integerMacros: text === undefined ? [] : integerMacros(macros) };
}
