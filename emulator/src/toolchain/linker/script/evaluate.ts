import type { Params, SourceLocation } from '../../diagnostics.ts';
import type { LinkerCode } from '../messages.ts';
import type { ScriptExpression } from './syntax.ts';

/** Inside an output section a plain number counts from the start of that section, and an address does not. */
export interface ScriptValue {
  value: bigint;
  isAddress: boolean;
}

export interface Environment {
  symbol(name: string, at: SourceLocation): ScriptValue;
  query(name: string, subject: string, at: SourceLocation): ScriptValue;
  complain(code: LinkerCode, at: SourceLocation, params?: Params): void;
}

export const number = (value: bigint | number | boolean): ScriptValue => ({ value: BigInt(value), isAddress: false });
export const address = (value: bigint): ScriptValue => ({ value, isAddress: true });

export function roundUp(value: bigint, alignment: bigint): bigint {
  return alignment <= 1n ? value : ((value + alignment - 1n) / alignment) * alignment;
}

export const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const signed = (value: bigint): bigint => BigInt.asIntN(64, value);

const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  '||': (a, b) => a !== 0n || b !== 0n,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '<<': (a, b) => a << (b & 63n),
  '>>': (a, b) => a >> (b & 63n),
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => signed(a) / signed(b),
  '%': (a, b) => signed(a) % signed(b),
  'unary-': (a) => -a,
  'unary+': (a) => a,
  'unary~': (a) => ~a,
  'unary!': (a) => a === 0n,
  ALIGN: roundUp,
  MIN: (a, b) => a + b - larger(a, b),
  MAX: larger,
  LOG2CEIL: (a) => (a <= 1n ? 0n : BigInt((a - 1n).toString(2).length)),
  DATA_SEGMENT_END: (a) => a,
};

export function evaluate(expression: ScriptExpression, environment: Environment): ScriptValue {
  switch (expression.kind) {
    case 'number':
      return number(expression.value);
    case 'symbol':
      return environment.symbol(expression.name, expression.at);
    case 'query':
      return environment.query(expression.name, expression.subject, expression.at);
    case 'assert': {
      const result = evaluate(expression.condition, environment);
      if (result.value === 0n) environment.complain('script-assert', expression.at, { text: expression.message });
      return result;
    }
    case 'apply':
      return apply(expression, environment);
  }
}

function apply({ name, operands, at }: ScriptExpression & { kind: 'apply' }, environment: Environment): ScriptValue {
  const a = evaluate(operands[0], environment);
  if (name === '?') return evaluate(operands[a.value !== 0n ? 1 : 2], environment);
  if (name === 'ABSOLUTE') return address(a.value);
  if (!OPERATIONS[name] || (name === 'ALIGN' && operands.length === 1)) {
    // ALIGN(n) and its older names align the location counter.
    return address(BigInt.asUintN(64, roundUp(environment.symbol('.', at).value, a.value)));
  }
  const b = operands.length > 1 ? evaluate(operands[1], environment) : number(0);
  if ((name === '/' || name === '%') && b.value === 0n) {
    environment.complain('script-division-by-zero', at);
    return number(0);
  }
  const result = OPERATIONS[name](a.value, b.value);
  if (typeof result === 'boolean') return number(result);
  const isDistance = name === '-' && a.isAddress && b.isAddress;
  return { value: BigInt.asUintN(64, result), isAddress: (a.isAddress || b.isAddress) && !isDistance };
}
