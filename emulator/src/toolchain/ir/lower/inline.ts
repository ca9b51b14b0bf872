/**
 * Readers step into functions and set breakpoints on them, so a call stays a call. The exception is a tiny
 * `static inline` function such as a CSR accessor, which becomes part of its caller's line.
 */
import type { Expression, FunctionDefinition, GlobalFunction } from '../../c/ast.ts';
import { fitsRegister, sizeOf } from '../../c/types.ts';
import { isInMemory } from '../abi.ts';
import type { Value } from '../ir.ts';
import { Context, type UnitContext } from './context.ts';
import { evaluate } from './expressions.ts';
import { placeOfLocal, write } from './places.ts';
import { lowerStatement } from './statements.ts';

/** In nodes of the tree, counting those of the functions that it inlines in turn. */
const TINY = 32;
const LARGEST_FORCED = 256;
const DEEPEST = 8;
/** These refer to the frame of the function that they are written in. */
const FRAME_BUILTINS = ['va_start', 'alloca', 'return_address', 'frame_address'] as const;

/** Infinite for a function that is not to be inlined. */
function inlineSize(unit: UnitContext, callee: GlobalFunction | undefined, depth: number): number {
  if (!callee || depth > DEEPEST) return Infinity;
  let size = unit.inlineSizes.get(callee);
  if (size === undefined) {
    // A function that reaches itself finds this first answer.
    unit.inlineSizes.set(callee, Infinity);
    size = measure(unit, callee, depth);
    unit.inlineSizes.set(callee, size);
  }
  return size;
}

function measure(unit: UnitContext, callee: GlobalFunction, depth: number): number {
  const { definition, attributes, type } = callee;
  const isForced = attributes.alwaysInline;
  if (!definition || !(isForced || (callee.isInline && callee.isStatic))) return Infinity;
  if (attributes.noinline || attributes.naked || attributes.interrupt || attributes.weak) return Infinity;
  if (type.isVariadic || isInMemory(type.result)) return Infinity;
  if (!definition.parameters.every((parameter) => fitsRegister(parameter.type))) return Infinity;
  const { kinds, builtins, callees, nodeCount, hasCleanup } = unit.surveyOf(definition);
  if (hasCleanup || kinds.has('computedGoto') || definition.addressedLabels.length > 0) return Infinity;
  if (kinds.has('allocate') || FRAME_BUILTINS.some((name) => builtins.has(name))) return Infinity;
  if (!isForced && (kinds.has('loop') || kinds.has('label'))) return Infinity;
  let size = nodeCount;
  for (const inner of callees) {
    const innerSize = inlineSize(unit, inner, depth + 1);
    if (innerSize < Infinity || !isForced) size += innerSize;
  }
  return size <= (isForced ? LARGEST_FORCED : TINY) ? size : Infinity;
}

export function shouldInline({ unit, bodies }: Context, callee: GlobalFunction, args: Expression[]): boolean {
  if (bodies.length > DEEPEST + 1 || bodies.some((body) => body === callee.definition)) return false;
  const parameters = callee.definition?.parameters ?? [];
  const isWellFormed =
    args.length === parameters.length &&
    args.every(({ type }, index) => sizeOf(type) === sizeOf(parameters[index].type));
  return isWellFormed && inlineSize(unit, callee, 0) < Infinity;
}

export function inlineCall(caller: Context, definition: FunctionDefinition, args: Expression[]): Value {
  const values = args.map((argument) => evaluate(caller, argument));
  const context = new Context(caller.shared, definition, caller);
  const { code, survey } = context;
  for (const [index, parameter] of definition.parameters.entries()) {
    const value = values[index];
    const isFixed = typeof value === 'bigint' && !survey.assigned.has(parameter) && !survey.addressed.has(parameter);
    if (isFixed) context.storage.set(parameter, { kind: 'constant', value });
    else write(context, placeOfLocal(context, parameter), value);
  }

  const { body } = definition.body;
  const last = body.at(-1);
  if (last?.kind === 'return' && last.value && survey.returnCount === 1) {
    for (const statement of body.slice(0, -1)) lowerStatement(context, statement);
    return evaluate(context, last.value);
  }
  context.result = code.newRegister();
  for (const statement of body) lowerStatement(context, statement);
  if (survey.returnCount > 0) code.start(context.exit);
  return context.result;
}
