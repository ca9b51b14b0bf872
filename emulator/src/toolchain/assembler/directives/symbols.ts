import { STB, STT } from '../../../elf/read.ts';
import { BACKEND_LIMITS } from '../../backend-limits.ts';
import type { Assembly } from '../assembly.ts';
import type { Span } from '../statements.ts';
import { unquote } from '../strings.ts';
import { choose, type Directive, type Directives, directive, given, MANY, nameOf } from './directive.ts';
import { align, byteAlignment, moveTo } from './padding.ts';

const TYPES = { function: STT.FUNC, func: STT.FUNC, object: STT.OBJECT, notype: STT.NOTYPE };

function bind(binding: number): Directive {
  return directive(1, MANY, ({ symbols }, names) => {
    for (const name of names) {
      const symbol = symbols.get(nameOf(name));
      if (symbol.binding !== STB.WEAK || binding !== STB.GLOBAL) symbol.binding = binding;
    }
  });
}

/** `.set` and `=`, which may give a name one value after another. */
export function assign(assembly: Assembly, [name, value]: Span[], once = false): void {
  if (name.text === '.') {
    moveTo(assembly, [value]);
    return;
  }
  const { symbols, evaluator } = assembly;
  const expression = assembly.expression(value);
  const old = symbols.get(nameOf(name));
  const equals = evaluator.constant(expression) ?? expression;
  assembly.claim(old.equals !== undefined && !once ? symbols.renew(old) : old).equals = equals;
}

/** A global one is left to the linker, which merges those of one name. A local one goes in `.bss`. */
function common(assembly: Assembly, [name, bytes, boundary]: Span[], local: boolean): void {
  const size = assembly.number(bytes, 0, BACKEND_LIMITS.zeroBytes);
  const natural = Math.min(16, 2 ** Math.ceil(Math.log2(size || 1)));
  const alignment = given(boundary) ? byteAlignment(assembly, boundary) : natural;
  const symbol = assembly.claim(assembly.symbols.get(nameOf(name)));
  symbol.type = STT.OBJECT;
  symbol.size = BigInt(size);
  if (local || symbol.binding === STB.LOCAL) {
    const bss = assembly.sectionNamed('.bss');
    align(assembly, bss, alignment);
    symbol.position = bss.here();
    bss.appendZeros(size);
  } else symbol.common = { alignment };
}

export const SYMBOL_DIRECTIVES: Directives = {
  '.globl .global': bind(STB.GLOBAL),
  '.weak': bind(STB.WEAK),
  '.local': bind(STB.LOCAL),
  '.set .equ': directive(2, 2, assign),
  '.equiv .eqv': directive(2, 2, (assembly, operands) => assign(assembly, operands, true)),
  '.comm .common': directive(2, 3, (assembly, operands) => common(assembly, operands, false)),
  '.lcomm': directive(2, 3, (assembly, operands) => common(assembly, operands, true)),
  '.type': directive(1, 2, ({ symbols }, operands) => {
    // The comma is optional.
    const [name, type = ''] = operands.flatMap(({ text }) => text.split(/ +/));
    const key = unquote(type).replace(/^([@%#]|STT_)/, '');
    const [span] = operands;
    symbols.get(nameOf({ ...span, text: name })).type = choose(TYPES, { ...span, text: type }, key.toLowerCase());
  }),
  '.size': directive(2, 2, (assembly, [name, size]) => {
    assembly.symbols.get(nameOf(name)).size = assembly.expression(size);
  }),
};
