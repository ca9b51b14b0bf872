import type { Reporter } from '../diagnostics.ts';

export const LITERAL_MESSAGES = {
  'literal.floating-point': "'{text}' is a floating-point number, and this machine has no floating point: use integers",
  'literal.range-spacing': "'{text}' reads as one number: put spaces around '...'",
  'literal.bad-number': "'{text}' is not a valid number",
  'literal.bad-octal': "'{text}' starts with 0, so it is octal and cannot have the digits 8 or 9",
  'literal.too-large': "'{text}' does not fit in 64 bits",
  'literal.bad-escape': "'{text}' is not a complete, valid escape sequence",
  'literal.escape-range': "the escape sequence '{text}' is too large for one character",
  'literal.unknown-escape': "'{text}' is not an escape sequence: for a backslash, write '\\\\'",
  'literal.empty-character': "there is no character between these quotes: the null character is '\\0'",
  'literal.wrong-slash': '{text} is two characters: an escape starts with a backslash, as in {suggestion}',
  'literal.multi-character': '{text} is more than one character: a string needs double quotes',
} as const;

export const PREPROCESSOR_MESSAGES = {
  ...LITERAL_MESSAGES,
  'pp.no-file': "cannot read '{path}'",
  'pp.not-text': "'{path}' is not a text file",
  'pp.mistyped': "'{character}' ({codePoint}) is not a C character: type the ASCII '{replacement}' instead",
  'pp.unfinished-comment': "this comment never ends: '*/' is missing",
  'pp.unknown-directive': "'#{name}' is not a preprocessor directive",
  'pp.unknown-directive-suggest': "'#{name}' is not a preprocessor directive; did you mean '#{suggestion}'?",
  'pp.extra-tokens': "'{text}' and what follows it are ignored after '#{name}'",
  'pp.include-syntax': 'expected a file name, written "name" or <name>',
  'pp.include-missing': "cannot find the header '{path}'",
  'pp.include-hosted':
    "there is no '{path}' here: a kernel runs without the C library and defines what it needs itself",
  'pp.include-floating-point': "'{path}' is for floating point, which this machine does not have",
  'pp.macro-name': "'#{name}' needs the name of a macro",
  'pp.macro-parameters': "expected a parameter name, ',' or ')' in the parameters of '{name}'",
  'pp.duplicate-parameter': "the macro already has a parameter named '{name}'",
  'pp.stringify': "'#' in a macro must be followed by one of its parameters",
  'pp.paste-at-edge': "'##' needs something on both sides",
  'pp.bad-paste': "joining '{left}' and '{right}' with '##' does not give one token",
  'pp.va-opt': "'__VA_OPT__' must be followed by text in parentheses, with no other '__VA_OPT__' inside",
  'pp.redefined': "the macro '{name}' is redefined with a different meaning",
  'pp.defined-here': "'{name}' is defined here",
  'pp.unfinished-call': "the arguments of the macro '{name}' never end: ')' is missing",
  'pp.argument-count': "the macro '{name}' takes {expected} argument(s), but is given {given}",
  'pp.without-if': "'#{name}' has no matching '#if'",
  'pp.after-else': "'#{name}' cannot come after '#else'",
  'pp.unfinished-if': "this '#{name}' has no matching '#endif'",
  'pp.condition-incomplete': 'this condition is incomplete',
  'pp.condition-token': "'{text}' is not allowed at this point of a preprocessor condition",
  'pp.division-by-zero': 'division by zero in a preprocessor condition',
  'pp.line-syntax': "'#line' needs a line number, and may have a file name in quotes",
  'pp.pragma-syntax': "'_Pragma' needs a string in parentheses",
  'pp.error': '#error {text}',
  'pp.warning': '#warning {text}',
  'pp.limit-file-size': "'{path}' is larger than the limit of {limit} bytes",
  'pp.limit-tokens': 'the source, with its headers and macros expanded, is over the limit of {limit} tokens',
  'pp.limit-text': 'the source, with its headers and macros expanded, is over the limit of {limit} characters',
  'pp.limit-include-depth': 'headers are nested more than {limit} deep: does one include itself?',
  'pp.limit-includes': 'more than {limit} headers are included',
  'pp.limit-nesting': 'macro calls or conditions are nested more than {limit} deep',
  'pp.limit-errors': 'stopping after {limit} errors',
} as const;

export type LiteralCode = keyof typeof LITERAL_MESSAGES;
export type PreprocessorCode = keyof typeof PREPROCESSOR_MESSAGES;
export type PreprocessorReporter = Reporter<PreprocessorCode>;
