import type { PreprocessorReporter } from './messages.ts';
import { spell, type Token } from './token.ts';

export interface Macro {
  name: Token;
  /** Each parameter's position. Undefined for a macro without parentheses. */
  parameters: Map<string, number> | undefined;
  variadic: boolean;
  body: Token[];
  /** Stands in for the body of a macro such as `__LINE__`. */
  compute: ((use: Token) => Token[]) | undefined;
  /** True while its expansion is being read, during which it does not expand again. */
  active: boolean;
}

/** `#undef` blanks a name rather than deleting it: a large Map slows down when one key keeps coming and going. */
export type MacroTable = Map<string, Macro | undefined>;

export function definedMacros(table: MacroTable): Macro[] {
  return [...table.values()].filter((macro) => macro !== undefined);
}

export function objectMacro(name: Token, body: Token[], compute?: Macro['compute']): Macro {
  return { name, parameters: undefined, variadic: false, body, compute, active: false };
}

export function sameDefinition(a: Macro, b: Macro): boolean {
  const signature = ({ parameters }: Macro): string | undefined => parameters && [...parameters.keys()].join();
  return signature(a) === signature(b) && a.variadic === b.variadic && spell(a.body) === spell(b.body);
}

/** The index of the ')' that matches the '(' at `open`, or -1. */
export function closingParenthesis(tokens: readonly Token[], open: number): number {
  if (tokens[open]?.text !== '(') return -1;
  for (let i = open, depth = 0; i < tokens.length; i++) {
    if (tokens[i].text === '(') depth++;
    else if (tokens[i].text === ')' && --depth === 0) return i;
  }
  return -1;
}

/** Reads the parameter list at the start of the body, and removes it from there. */
function takeParameters(macro: Macro, reporter: PreprocessorReporter): boolean {
  const { body, name } = macro;
  const parameters = new Map<string, number>();
  let i = 1;
  while (body[i]?.text !== ')' || parameters.size > 0) {
    const named = body[i]?.kind === 'identifier' ? body[i++] : undefined;
    macro.variadic = body[i]?.text === '...';
    if (macro.variadic) i++;
    const separator = body[i]?.text;
    if (!(named || macro.variadic) || !(separator === ')' || (separator === ',' && !macro.variadic))) {
      reporter.error('pp.macro-parameters', body[i] ?? body[i - 1], { name: name.text });
      return false;
    }
    if (named && parameters.has(named.text)) {
      reporter.error('pp.duplicate-parameter', named, { name: named.text });
      return false;
    }
    parameters.set(named?.text ?? '__VA_ARGS__', parameters.size);
    if (separator === ')') break;
    i++;
  }
  macro.parameters = parameters;
  macro.body = body.slice(i + 1);
  return true;
}

function checkBody({ body, parameters, variadic }: Macro, assembly: boolean, reporter: PreprocessorReporter): boolean {
  const errors = reporter.errorCount;
  const edge = [body[0], body.at(-1)].find((token) => token?.text === '##');
  if (edge) reporter.error('pp.paste-at-edge', edge);
  let optionalEnd = -1;
  for (let i = 0; parameters && i < body.length && reporter.errorCount === errors; i++) {
    const next = body[i + 1]?.text;
    const takesOperand = parameters.has(next) || (variadic && next === '__VA_OPT__');
    if (body[i].text === '#' && !takesOperand && !assembly) reporter.error('pp.stringify', body[i]);
    if (body[i].text !== '__VA_OPT__' || !variadic) continue;
    optionalEnd = i < optionalEnd ? -1 : closingParenthesis(body, i + 1);
    if (optionalEnd < 0) reporter.error('pp.va-opt', body[i]);
  }
  return reporter.errorCount === errors;
}

/** Makes a macro from the rest of a `#define` line. */
export function parseDefinition(
  name: Token,
  rest: Token[],
  assembly: boolean,
  reporter: PreprocessorReporter,
): Macro | undefined {
  const macro = objectMacro(name, rest);
  const hasParameters = rest[0]?.text === '(' && !rest[0].spaceBefore;
  if (hasParameters && !takeParameters(macro, reporter)) return undefined;
  return checkBody(macro, assembly, reporter) ? macro : undefined;
}
