import { BACKEND_LIMITS } from '../backend-limits.ts';
import { calculate, type Expression } from './expression.ts';
import { Mistake } from './messages.ts';
import { offsetOf } from './section.ts';
import type { AsmSymbol } from './symbols.ts';

/** `symbol - minus + addend`: the most that relocations can express. */
export interface Value {
  symbol?: AsmSymbol;
  minus?: AsmSymbol;
  addend: bigint;
}

export class Evaluator {
  /** Whether stretches have sizes yet. Until then two labels have a known distance only if none lies between them. */
  laidOut = false;
  private steps = 0;
  private stepLimit = 0;

  /** Undefined if the expression is not of the form of a `Value`. */
  evaluate(expression: Expression): Value | undefined {
    if (this.steps > BACKEND_LIMITS.expressionWork) throw new Mistake('asm-too-long');
    this.stepLimit = this.steps + BACKEND_LIMITS.expressionSize;
    return this.reduce(expression);
  }

  constant(expression: Expression): bigint | undefined {
    return typeof expression === 'bigint' ? expression : numberIn(this.evaluate(expression));
  }

  private reduce(expression: Expression): Value | undefined {
    if (++this.steps > this.stepLimit) throw new Mistake('asm-expression-too-large');
    if (typeof expression === 'bigint') return { addend: expression };
    if ('name' in expression) {
      return expression.equals === undefined ? { symbol: expression, addend: 0n } : this.reduce(expression.equals);
    }
    const { operator } = expression;
    const left = this.reduce(expression.left);
    const right = this.reduce(expression.right);
    if (!left || !right) return undefined;
    if (operator === '+') return this.sum(left, right);
    if (operator === '-') return this.sum(left, { symbol: right.minus, minus: right.symbol, addend: -right.addend });
    const [a, b] = [numberIn(left), numberIn(right)];
    return a === undefined || b === undefined ? undefined : { addend: calculate(operator, a, b) };
  }

  private sum(a: Value, b: Value): Value | undefined {
    if ((a.symbol && b.symbol) || (a.minus && b.minus)) return undefined;
    const [symbol, minus] = [a.symbol ?? b.symbol, a.minus ?? b.minus];
    const addend = calculate('+', a.addend, b.addend);
    const distance = symbol && minus && this.distance(minus, symbol);
    return distance === undefined ? { symbol, minus, addend } : { addend: addend + BigInt(distance) };
  }

  private distance({ position: from }: AsmSymbol, { position: to }: AsmSymbol): number | undefined {
    if (!from || !to || from.section !== to.section) return undefined;
    if (this.laidOut) return offsetOf(to) - offsetOf(from);
    return from.stretches === to.stretches ? to.fixed - from.fixed : undefined;
  }
}

function numberIn(value: Value | undefined): bigint | undefined {
  return value && !value.symbol && !value.minus ? value.addend : undefined;
}
