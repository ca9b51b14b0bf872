import type { Diagnostic } from '../toolchain/diagnostics.ts';

/** Our warnings by the names that GCC gives them. */
const GCC_NAMES: Record<string, string[]> = {
  address: ['c.always-true', 'c.string-comparison', 'c.uncalled-function'],
  attributes: ['c.unknown-attribute', 'c.unknown-attribute-suggest'],
  cpp: ['pp.warning'],
  'discarded-qualifiers': ['c.discards-qualifier'],
  'div-by-zero': ['c.division-by-zero'],
  'empty-body': ['c.empty-body'],
  format: ['c.format-count', 'c.format-type'],
  'implicit-function-declaration': ['c.implicit-function', 'c.implicit-function-suggest'],
  'implicit-int': ['c.implicit-int'],
  'incompatible-pointer-types': ['c.incompatible-pointer'],
  'int-conversion': ['c.integer-to-pointer', 'c.pointer-to-integer'],
  'misleading-indentation': ['c.misleading-indentation'],
  multichar: ['literal.multi-character'],
  overflow: ['c.value-changed'],
  parentheses: ['c.assignment-as-condition', 'c.chained-comparison', 'c.precedence'],
  'pointer-to-int-cast': ['c.pointer-truncated'],
  'return-local-addr': ['c.return-local-address'],
  'return-type': ['c.missing-return', 'c.return-with-value', 'c.return-without-value'],
  'shift-count-overflow': ['c.shift-count'],
  'sizeof-array-argument': ['c.sizeof-parameter'],
  uninitialized: ['c.uninitialized'],
  'unused-function': ['c.unused-function'],
  'unused-value': ['c.no-effect', 'c.unused-comparison'],
  'unused-variable': ['c.unused-variable'],
};

/** What `-w`, `-Werror`, `-Wno-NAME`, `-Werror=NAME` and `-Wno-error=NAME` make of one warning. The last flag wins. */
function fateOf(code: string, flags: string[]): 'hidden' | 'warning' | 'error' {
  const name = Object.keys(GCC_NAMES).find((each) => GCC_NAMES[each].includes(code));
  const last = (...choices: string[]) => flags.findLast((flag) => choices.includes(flag));
  if (name?.startsWith('unused-') && last('unused', 'no-unused', name) === 'no-unused') return 'hidden';
  if (flags.includes('none') || last(`${name}`, `error=${name}`, `no-${name}`)?.startsWith('no-')) return 'hidden';
  const strictness = last(`error=${name}`, `no-error=${name}`) ?? last('error', 'no-error');
  // As in GCC, -Werror is for the compiler's warnings alone.
  return strictness?.startsWith('error') && !/^(asm|link)-/.test(code) ? 'error' : 'warning';
}

export function applyWarningFlags(diagnostics: Diagnostic[], flags: string[]): Diagnostic[] {
  let hidden = false;
  return diagnostics.flatMap((diagnostic): Diagnostic[] => {
    const fate = diagnostic.severity === 'warning' ? fateOf(diagnostic.code, flags) : undefined;
    if (diagnostic.severity !== 'note') hidden = fate === 'hidden';
    if (hidden) return [];
    return [
      fate === 'error' ? { ...diagnostic, severity: fate, message: `${diagnostic.message} [-Werror]` } : diagnostic,
    ];
  });
}
