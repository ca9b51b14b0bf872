import type { Expression, Label, Statement, StatementOf } from '../../c/ast.ts';
import { alignOf, fitsRegister } from '../../c/types.ts';
import { isVirtual, SP } from '../abi.ts';
import { growStack } from './builtins.ts';
import type { Context } from './context.ts';
import { branchOn, evaluate } from './expressions.ts';
import { lowerAsm } from './inline-asm.ts';
import { cleanUp, leave, lowerComputedGoto, lowerReturn } from './jumps.ts';
import { normalize } from './operators.ts';
import { initialize, placeOfLocal, write } from './places.ts';
import { everyNode } from './survey.ts';
import { dispatch } from './switch.ts';

/** How many times a loop is guessed to go round. */
const LOOP_WEIGHT = 8;
/** In nodes: the largest condition that is also tested once ahead of its loop. */
const LARGEST_REPEATED_TEST = 40;

export function lowerStatement(context: Context, statement: Statement): void {
  context.moveTo(statement.at);
  switch (statement.kind) {
    case 'block':
      lowerBlock(context, statement);
      break;
    case 'expression':
      evaluate(context, statement.expression);
      break;
    case 'declare':
      lowerDeclare(context, statement);
      break;
    case 'allocate':
      lowerAllocate(context, statement);
      break;
    case 'declareStatic': {
      const { variable } = statement;
      context.announce({ name: variable.name, type: variable.type, home: { global: variable }, isParameter: false });
      break;
    }
    case 'if':
      lowerIf(context, statement);
      break;
    case 'loop':
    case 'doWhile':
      lowerLoop(context, statement);
      break;
    case 'switch':
      lowerSwitch(context, statement);
      break;
    case 'label':
      lowerLabel(context, statement.label);
      break;
    case 'goto':
      leave(context, context.blockOf(statement.label));
      break;
    case 'computedGoto':
      lowerComputedGoto(context, statement.target);
      break;
    case 'break':
      leave(context, context.breakTarget);
      break;
    case 'continue':
      leave(context, context.continueTarget);
      break;
    case 'return':
      lowerReturn(context, statement.value);
      break;
    case 'asm':
      lowerAsm(context, statement);
  }
}

function lowerBlock(context: Context, block: StatementOf<'block'>): void {
  const { localsInUse } = context.shared;
  const { stackMark, cleanup } = context;
  context.scoped(() => {
    for (const statement of block.body) lowerStatement(context, statement);
    if (context.cleanup !== cleanup) {
      context.moveTo(block.end);
      cleanUp(context, cleanup);
    }
    if (stackMark !== undefined && context.stackMark !== stackMark) {
      context.moveTo(block.end);
      context.code.assign(SP, stackMark);
    }
  });
  if (context.shared.reusesRoom && !context.isInlined) context.shared.localsInUse = localsInUse;
}

function lowerDeclare(context: Context, { local, initializers, cleanup }: StatementOf<'declare'>): void {
  const storage = context.storageOf(local);
  if (initializers) {
    initialize(context, local, initializers);
  } else if (local.register && fitsRegister(local.type) && storage.kind === 'register' && isVirtual(storage.register)) {
    // `register long x asm("a0");` is a common way to see what a register holds.
    const current = context.code.snapshot(context.unit.machineRegister(local.register, local.at));
    write(context, placeOfLocal(context, local), normalize(context.code, current, local.type));
  }
  context.announceLocal(local);
  if (cleanup) context.cleanup = cleanup;
}

/** An array goes just below the arrays in scope, so one that was left by `goto` or `break` gives its room back too. */
function lowerAllocate(context: Context, { local, size, cleanup }: StatementOf<'allocate'>): void {
  const bytes = evaluate(context, size);
  const align = Math.max(local.aligned ?? 1, local.type.kind === 'pointer' ? alignOf(local.type.target) : 1);
  const address = growStack(context.code, context.stackMark ?? SP, bytes, align);
  if (context.stackMark !== undefined) context.stackMark = address;
  write(context, placeOfLocal(context, local), address);
  context.announceLocal(local);
  if (cleanup) context.cleanup = cleanup;
}

/** `if (__builtin_constant_p(x)) asm(… "i"(x));` relies on assembly that cannot run not being checked. */
function isSkippedAsm(unreached: Statement): boolean {
  const lacks = (wanted: Statement['kind']): boolean => everyNode(unreached, ({ kind }) => kind !== wanted);
  return !lacks('asm') && lacks('label');
}

function lowerIf(context: Context, statement: StatementOf<'if'>): void {
  const { code } = context;
  const { weight } = code;
  const done = code.newBlock();
  let rest: Statement | undefined = statement;
  while (rest?.kind === 'if') {
    const [taken, skipped] = [code.newBlock(), code.newBlock()];
    context.moveTo(rest.at);
    branchOn(context, rest.condition, taken, rest.whenFalse ? skipped : done);
    code.weight = weight / 2;
    code.start(taken);
    const isRuledOut = rest.condition.kind === 'constant' && rest.condition.value === 0n;
    if (!isRuledOut || !isSkippedAsm(rest.whenTrue)) lowerStatement(context, rest.whenTrue);
    rest = rest.whenFalse;
    if (rest) {
      code.jump(done);
      code.start(skipped);
    }
  }
  if (rest) lowerStatement(context, rest);
  code.weight = weight;
  code.start(done);
}

function canRepeat(condition: Expression): boolean {
  let size = 0;
  return everyNode(
    condition,
    ({ kind }) => ++size <= LARGEST_REPEATED_TEST && kind !== 'statements' && kind !== 'compoundLiteral',
  );
}

/** The test goes at the bottom, so that each round takes one branch. */
function lowerLoop(context: Context, loop: StatementOf<'loop' | 'doWhile'>): void {
  const { code, breakTarget, continueTarget } = context;
  const { weight, loop: parent } = code;
  const { condition } = loop;
  const [preheader, body, next, test, done] = Array.from({ length: 5 }, () => code.newBlock());
  const testsFirst = loop.kind === 'loop' && condition !== undefined;
  const hasGuard = testsFirst && canRepeat(condition);
  if (hasGuard) branchOn(context, condition, preheader, done);
  code.start(preheader);
  code.jump(testsFirst && !hasGuard ? test : body);

  // The `do { … } while (0)` of a macro is no loop at all.
  if (condition?.kind !== 'constant' || condition.value !== 0n) {
    code.weight *= LOOP_WEIGHT;
    code.loop = { preheader, parent };
  }
  context.breakTarget = done;
  context.continueTarget = next;
  if (context.cleanup) context.cleanupAt.set(done, context.cleanup).set(next, context.cleanup);
  code.start(body);
  lowerStatement(context, loop.body);
  context.breakTarget = breakTarget;
  context.continueTarget = continueTarget;

  // A compound literal in the step or the test lives on through the body, so it cannot have the body's room.
  const { shared } = context;
  const { localsInUse } = shared;
  shared.localsInUse = shared.frame.locals;
  code.start(next);
  if (loop.kind === 'loop' && loop.step) {
    context.moveTo(loop.step.at);
    evaluate(context, loop.step);
  }
  code.start(test);
  context.moveTo(loop.kind === 'loop' ? loop.at : firstTest(loop.condition).at);
  if (condition) branchOn(context, condition, body, done);
  else code.jump(body);
  if (shared.reusesRoom) shared.localsInUse = localsInUse;
  code.weight = weight;
  code.loop = parent;
  code.start(done);
}

function firstTest(condition: Expression): Expression {
  let test = condition;
  while (test.kind === 'logical') test = test.left;
  return test;
}

function lowerSwitch(context: Context, statement: StatementOf<'switch'>): void {
  const { code, breakTarget } = context;
  const { cases, defaultLabel, value } = statement;
  const done = code.newBlock();
  for (const { label } of cases) context.caseLoops.set(label, code.loop);
  if (defaultLabel) context.caseLoops.set(defaultLabel, code.loop);
  const ranges = cases.map(({ low, high, label }) => ({ low, high, target: context.blockOf(label) }));
  dispatch(code, evaluate(context, value), value.type, ranges, defaultLabel ? context.blockOf(defaultLabel) : done);
  context.breakTarget = done;
  if (context.cleanup) context.cleanupAt.set(done, context.cleanup);
  code.weight /= 4;
  lowerStatement(context, statement.body);
  code.weight *= 4;
  context.breakTarget = breakTarget;
  code.start(done);
}

function lowerLabel(context: Context, label: Label): void {
  // A jump to here may come from outside the loops around it, and would miss their preheaders.
  const outside = context.caseLoops.get(label);
  for (let loop = context.code.loop; loop && loop !== outside; loop = loop.parent) loop.preheader = undefined;
  context.code.start(context.blockOf(label));
}
