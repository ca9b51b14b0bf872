/** The compiler's front end: from a C file to a checked, typed tree. */
import { type Diagnostic, hasErrors } from '../diagnostics.ts';
import { type PreprocessOptions, preprocess } from '../preprocessor/index.ts';
import type { TranslationUnit } from './ast.ts';
import { Context } from './context.ts';
import { translationUnit } from './parser/unit.ts';

export interface ParsedC {
  /** Absent if there was an error. */
  unit?: TranslationUnit;
  diagnostics: Diagnostic[];
  /** Every path that was passed to `read`, found or not. */
  dependencies: string[];
}

export function parseC(path: string, options: PreprocessOptions): ParsedC {
  const { tokens, diagnostics, dependencies, macros } = preprocess(path, options);
  if (!tokens) return { diagnostics, dependencies };
  const cx = new Context(diagnostics, [...macros.keys()]);
  const unit = cx.reporter.attempt(() => {
    cx.load(tokens);
    return translationUnit(cx, path);
  });
  return { unit: hasErrors(diagnostics) ? undefined : unit, diagnostics, dependencies };
}
