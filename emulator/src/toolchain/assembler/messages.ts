import type { Params, SourceLocation } from '../diagnostics.ts';

export const ASSEMBLER_MESSAGES = {
  'asm-file-too-large': 'this file is larger than the limit of {limit} MiB',
  'asm-not-preprocessed': "'{text}' is only a comment in a .s file: name the file .S to have it preprocessed",
  'asm-lookalike': "'{character}' ({codePoint}) is not assembly; type '{ascii}' in its place",
  'asm-unterminated-comment': 'this comment has no closing */',
  'asm-unterminated-string': 'this string has no closing quote',
  'asm-bad-statement': "'{text}' is not an instruction, a directive or a label",
  'asm-unknown-instruction': "unknown instruction '{name}'",
  'asm-unknown-instruction-suggest': "unknown instruction '{name}'; did you mean '{suggestion}'?",
  'asm-unknown-directive': "unknown directive '{name}'",
  'asm-unknown-directive-suggest': "unknown directive '{name}'; did you mean '{suggestion}'?",
  'asm-floating-point': "'{name}' is for floating point, which this machine does not have",
  'asm-unsupported': "'{name}' is not supported",
  'asm-operands': "wrong number of operands; write '{usage}'",
  'asm-missing-operand': 'an operand is missing',
  'asm-extra-operand': "'{text}' is one operand too many",
  'asm-expected-register': "expected a register, such as a0 or sp, but found '{text}'",
  'asm-expected-address': "expected an address, such as 8(sp), but found '{text}'",
  'asm-expected-string': "expected a string in double quotes, but found '{text}'",
  'asm-expected-name': "expected a name, but found '{text}'",
  'asm-expected-choice': "expected {choices}, but found '{text}'",
  'asm-unknown-csr': "unknown control and status register '{name}'",
  'asm-unknown-csr-suggest': "unknown control and status register '{name}'; did you mean '{suggestion}'?",
  'asm-bad-expression': "cannot read '{text}' as an expression",
  'asm-expression-too-large': 'this expression is too deeply nested, or is defined in terms of itself',
  'asm-division-by-zero': 'division by zero',
  'asm-number-too-large': "'{text}' does not fit in 64 bits",
  'asm-not-constant': "'{text}' must be a number that is known at this point",
  'asm-register-not-number': "'{text}' is a register, and a number is needed here",
  'asm-li-not-constant': "li needs a number that is known at this point; to load the address of '{text}', use la",
  'asm-not-relocatable': 'the linker cannot work this out: an address can only have a number added to it',
  'asm-out-of-range': '{value} is out of range: it must be from {min} to {max}',
  'asm-truncated': '{value} does not fit in {bits} bits, and is cut short',
  'asm-address-too-wide': 'an address does not fit in {bits} bits',
  'asm-bad-modifier': "'%{name}' cannot be used here",
  'asm-target-out-of-reach': 'the target is at an odd address, or too far away for this instruction',
  'asm-cannot-compress': "'{name}' cannot hold these operands",
  'asm-compression-off': "'{name}' is a compressed instruction, and those are turned off here",
  'asm-redefined': "'{name}' is already defined",
  'asm-first-defined': "'{name}' is first defined here",
  'asm-undefined-label': "label '{name}' is not defined",
  'asm-bad-alignment': 'an alignment must be a power of two, and {value} is not',
  'asm-backwards': 'this would move backwards in the section',
  'asm-unsettled': 'this size depends on itself, and never settles',
  'asm-data-in-bss': "section '{name}' can hold only zeros",
  'asm-unmatched': "'{name}' has no '{partner}' before it",
  'asm-unclosed': "'{name}' has no '{partner}' after it",
  'asm-macro-argument-missing': "macro '{name}' needs a value for '{parameter}'",
  'asm-macro-arguments': "too many arguments for macro '{name}'",
  'asm-in-macro': 'in the macro that is used here',
  'asm-file-not-found': "cannot find '{path}'",
  'asm-user': '{text}',
  'asm-too-deep': 'macros and included files are nested more than {limit} deep',
  'asm-too-long': 'this file expands to more than the assembler takes',
  'asm-too-much-data': 'this makes more than {limit} MiB of code and data',
  'asm-too-many-sections': 'there are more than {limit} sections',
} as const;

export type AssemblerCode = keyof typeof ASSEMBLER_MESSAGES;

/** Abandons one statement. The assembler reports it, at the whole statement unless `at` is given, and goes on. */
export class Mistake {
  readonly code: AssemblerCode;
  readonly params: Params;
  readonly at?: SourceLocation;

  constructor(code: AssemblerCode, params: Params = {}, at?: SourceLocation) {
    this.code = code;
    this.params = params;
    this.at = at;
  }
}
