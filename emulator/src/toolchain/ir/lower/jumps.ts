/** The ways out of a scope, and the cleanups that run on them. */
import type { Cleanup, Expression, Label } from '../../c/ast.ts';
import { fitsRegister } from '../../c/types.ts';
import type { Block, Reg, Value } from '../ir.ts';
import { passResult } from './calls.ts';
import type { Context } from './context.ts';
import { evaluate } from './expressions.ts';
import { memoryAt, write } from './places.ts';

/** Runs the cleanups that are in force here and are not at the destination, innermost first. */
export function cleanUp(context: Context, destination: Cleanup | undefined): void {
  let kept = destination;
  for (let cleanup = context.cleanup; cleanup; cleanup = cleanup.outer) {
    while (kept && kept.depth > cleanup.depth) kept = kept.outer;
    if (kept === cleanup) return;
    evaluate(context, cleanup.call);
  }
}

/** The value that an expression has before the cleanups run, though they may change what it was read from. */
export function evaluateAndCleanUp(context: Context, expression: Expression, destination?: Cleanup): Value {
  const value = evaluate(context, expression);
  if (context.cleanup === destination) return value;
  const { type } = expression;
  const kept = fitsRegister(type)
    ? context.code.snapshot(value)
    : write(context, memoryAt(context.temporary(type), type), value);
  cleanUp(context, destination);
  return kept;
}

function jump(context: Context, target: Block, results: Reg[] = []): void {
  context.code.end({ op: 'jump', isStatement: !context.isInlined }, results, [target]);
}

export function leave(context: Context, target: Block | undefined): void {
  if (!target) throw new Error('the front end let a stray break or continue through');
  cleanUp(context, context.cleanupAt.get(target));
  jump(context, target);
}

export function lowerReturn(context: Context, value: Expression | undefined): void {
  if (value) jump(context, context.exit, passResult(context, evaluateAndCleanUp(context, value), value.type));
  else leave(context, context.exit);
}

/** As in GCC, this runs no cleanups: which scopes it leaves is not known. */
export function lowerComputedGoto(context: Context, target: Expression): void {
  const { code } = context;
  const address = evaluate(context, target);
  context.computedGoto ??= { block: code.newBlock(), address: code.newRegister() };
  code.assign(context.computedGoto.address, address);
  jump(context, context.computedGoto.block);
}

/** Adds the block that the function's computed gotos share, if it has any. */
export function finishComputedGotos(context: Context, labels: Label[]): void {
  const { code, computedGoto } = context;
  if (!computedGoto) return;
  // A label in an operand that was folded away has no code.
  const targets = labels.map((label) => context.blockOf(label)).filter(({ instructions }) => instructions.length > 0);
  code.start(computedGoto.block);
  code.end({ op: 'dispatch' }, [computedGoto.address], targets);
}
