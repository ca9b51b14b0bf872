import { BACKEND_LIMITS } from '../../backend-limits.ts';
import { LIMITS } from '../../limits.ts';
import { PATTERN, type Scanner, SYMBOL } from './scanner.ts';
import type { ScriptExpression } from './syntax.ts';

/** As in C, loosest first. */
const RANKS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].map((rank) => rank.split(' '));
const OPERATOR = /\|\||&&|<<|>>|[=!<>]=|(?!\/DISCARD\/)[-+*/%|&^<>]/y;
const NUMBER = /(?:0x[\da-f]{1,32}|\d{1,32})[km]?(?!\w)/iy;

const QUERIES = ['ADDR', 'LOADADDR', 'SIZEOF', 'ALIGNOF', 'ORIGIN', 'LENGTH', 'DEFINED', 'CONSTANT'];
/** With the fewest and the most operands that each takes. */
const FUNCTIONS: Partial<Record<string, [number, number]>> = {
  ALIGN: [1, 2],
  BLOCK: [1, 1],
  NEXT: [1, 1],
  ABSOLUTE: [1, 1],
  LOG2CEIL: [1, 1],
  MIN: [2, 2],
  MAX: [2, 2],
  DATA_SEGMENT_ALIGN: [2, 2],
  DATA_SEGMENT_END: [1, 1],
};

function parseNumber(text: string): bigint {
  const scale = { k: 1024n, m: 1024n * 1024n }[text.slice(-1).toLowerCase()];
  const digits = scale ? text.slice(0, -1) : text;
  return BigInt.asUintN(64, BigInt(/^0[0-7]+$/.test(digits) ? `0o${digits}` : digits) * (scale ?? 1n));
}

/** Adds the symbols that it names to `uses`. */
export function parseScriptExpression(scanner: Scanner, uses: Set<string>, termOnly: boolean): ScriptExpression {
  let size = 0;
  let depth = 0;

  function nested(read: () => ScriptExpression): ScriptExpression {
    if (++depth > LIMITS.nesting || ++size > BACKEND_LIMITS.expressionSize) {
      scanner.reporter.fatal('script-too-deep', scanner.here());
    }
    const expression = read();
    depth--;
    return expression;
  }

  // conditional = binary ("?" conditional ":" conditional)?
  function conditional(): ScriptExpression {
    const condition = binary(0);
    if (!scanner.accept('?')) return condition;
    const then = nested(conditional);
    scanner.expect(':');
    return { kind: 'apply', name: '?', operands: [condition, then, nested(conditional)], at: condition.at };
  }

  // binary = unary (operator unary)*
  function binary(lowestRank: number): ScriptExpression {
    let left = nested(unary);
    for (;;) {
      const [name = '', at] = [scanner.peek(OPERATOR), scanner.here()];
      const rank = RANKS.findIndex((operators) => operators.includes(name));
      if (rank < lowestRank) return left;
      scanner.accept(name);
      left = { kind: 'apply', name, operands: [left, nested(() => binary(rank + 1))], at };
    }
  }

  // unary = ("-" | "+" | "~" | "!") unary | "(" conditional ")" | number | call | symbol
  function unary(): ScriptExpression {
    const at = scanner.here();
    const sign = scanner.accept(/[-+~!]/y);
    if (sign) return { kind: 'apply', name: `unary${sign}`, operands: [nested(unary)], at };
    if (scanner.peek('(')) return scanner.parenthesised(conditional);
    const number = scanner.accept(NUMBER);
    if (number) return { kind: 'number', value: parseNumber(number), at };
    const name = scanner.name(SYMBOL);
    const called = scanner.peek('(') && call(name, at);
    if (called) return called;
    if (name === 'SIZEOF_HEADERS') return { kind: 'number', value: 0n, at };
    uses.add(name);
    return { kind: 'symbol', name, at };
  }

  // call = query "(" name ")" | function "(" conditional ("," conditional)* ")" | "ASSERT" "(" conditional "," string ")"
  function call(name: string, at: ScriptExpression['at']): ScriptExpression | undefined {
    if (QUERIES.includes(name))
      return { kind: 'query', name, subject: scanner.parenthesised(() => scanner.name(PATTERN)), at };
    if (name === 'SEGMENT_START') {
      return scanner.parenthesised(() => {
        scanner.name(SYMBOL);
        return afterComma(conditional);
      });
    }
    if (name === 'ASSERT') {
      return scanner.parenthesised(() => {
        const condition = conditional();
        return { kind: 'assert', condition, message: afterComma(() => scanner.name(/"[^"]*"|\w+/y)), at };
      });
    }
    const counts = Object.hasOwn(FUNCTIONS, name) ? FUNCTIONS[name] : undefined;
    if (!counts) return undefined;
    return scanner.parenthesised(() => {
      const operands = [conditional()];
      while (operands.length < (scanner.peek(',') ? counts[1] : counts[0])) operands.push(afterComma(conditional));
      return { kind: 'apply', name, operands, at };
    });
  }

  function afterComma<Result>(read: () => Result): Result {
    scanner.expect(',');
    return read();
  }

  return termOnly ? unary() : conditional();
}
