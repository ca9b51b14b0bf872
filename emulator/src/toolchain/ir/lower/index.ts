import type { FunctionDefinition, GlobalFunction } from '../../c/ast.ts';
import { INT } from '../../c/types.ts';
import { RA, SP } from '../abi.ts';
import { Builder } from '../builder.ts';
import type { FrameNeeds, IrFunction } from '../ir.ts';
import { passResult, receiveParameters } from './calls.ts';
import { Context, type UnitContext } from './context.ts';
import { cleanUp, finishComputedGotos } from './jumps.ts';
import { lowerStatement } from './statements.ts';

/** Turns the typed tree of one function into instructions. */
export function lowerFunction(unit: UnitContext, source: GlobalFunction, definition: FunctionDefinition): IrFunction {
  const { builtins, kinds } = unit.surveyOf(definition);
  const isDynamic = builtins.has('alloca') || kinds.has('allocate');
  const framePointer = isDynamic || builtins.has('frame_address');
  const frame: FrameNeeds = { locals: 0, outgoing: 0, varargs: 0, isDynamic, framePointer };
  const code = new Builder(source.at, unit.nextNumber);
  const context = new Context({ unit, code, frame, localsInUse: 0, reusesRoom: !kinds.has('goto') }, definition);

  if (builtins.has('return_address')) context.returnAddress = code.snapshot(RA);
  if (!source.attributes.naked) receiveParameters(context, source, definition.parameters);
  // What `alloca` takes must last until the function returns, so with it the stack never shrinks.
  if (kinds.has('allocate') && !builtins.has('alloca')) context.stackMark = code.snapshot(SP);

  for (const statement of definition.body.body) lowerStatement(context, statement);
  code.moveTo(definition.body.end);
  cleanUp(context, undefined);
  const returnsZero = source.name === 'main' && source.type.result.kind === 'integer';
  code.end({ op: 'jump', isStatement: false }, returnsZero ? passResult(context, 0n, INT) : [], [context.exit]);
  finishComputedGotos(context, definition.addressedLabels);
  code.start(context.exit);
  code.end({ op: 'return' }, [], []);

  const { blocks, registerCount, named, unspillable } = code;
  return { source, blocks, registerCount, named, unspillable, variables: context.variables, frame };
}
