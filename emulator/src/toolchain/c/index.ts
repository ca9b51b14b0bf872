/** The compiler's front end: from a C file to a checked, typed tree. */
import { hasErrors } from '../diagnostics.ts';
import { type Outcome, type PreprocessOptions, preprocess } from '../preprocessor/index.ts';
import { integerMacros } from '../preprocessor/integer-macros.ts';
import { definedMacros } from '../preprocessor/macro.ts';
import type { TranslationUnit } from './ast.ts';
import { Context } from './context.ts';
import { translationUnit } from './parser/unit.ts';

/** There is no unit if there was an error. */
export function parseC(path: string, options: PreprocessOptions): Outcome & { unit?: TranslationUnit } {
  const { tokens, diagnostics, dependencies, macros } = preprocess(path, options);
  const cx = new Context(diagnostics, new Set(definedMacros(macros).map(({ name }) => name.text)));
  const unit = cx.reporter.attempt(() => {
    if (!tokens) return undefined;
    cx.load(tokens);
    return translationUnit(cx, path);
  });
  if (hasErrors(diagnostics)) return { diagnostics, dependencies, integerMacros: [] };
  return { unit, diagnostics, dependencies, integerMacros: integerMacros(macros) };
}
