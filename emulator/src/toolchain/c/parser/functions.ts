import type { Token } from '../../preprocessor/token.ts';
import type { Block, GlobalFunction, Local, Statement } from '../ast.ts';
import { requireComplete } from '../check/conversions.ts';
import { converted, temporary, variable } from '../check/nodes.ts';
import { checkVariables } from '../check/slips.ts';
import { bind, reportClash } from '../check/symbols.ts';
import { isBroken } from '../check/type-rules.ts';
import type { Context, CurrentFunction } from '../context.ts';
import { INT } from '../types.ts';
import { blockInScope } from './blocks.ts';
import { type Declared, declareFunction } from './declarations.ts';
import { type Parameters, parameterDeclarator } from './declarators.ts';
import { checkJumps } from './labels.ts';
import { plainSpecifiers, startsType } from './specifiers.ts';

type Definition = Declared & { parameters: Parameters };

export function seesFunctionBody(cx: Context, declared: Declared): declared is Definition {
  const { parameters, storage } = declared;
  if (!parameters || storage === 'typedef') return false;
  if (!cx.function && cx.sees(';') && cx.peek().text === '{') {
    cx.error('c.semicolon-before-body', cx.advance(), { name: declared.name.text });
  }
  return cx.sees('{') || (!parameters.hasPrototype && parameters.locals.length > 0 && startsType(cx));
}

// declaration-list: (specifiers declarator (',' declarator)* ';')*
// An old-style parameter arrives promoted, so a narrow one is copied to a variable of its own type.
function oldStyleParameters(cx: Context, names: Local[], prologue: Statement[]): Local[] {
  const undeclared = new Set(names.map(({ name }) => name));
  while (!cx.sees('{')) {
    const { type, storage } = plainSpecifiers(cx, 'register');
    do {
      const { name, at } = parameterDeclarator(cx, type, storage !== undefined);
      if (!undeclared.delete(name)) cx.error('c.not-a-parameter', at, { name });
    } while (cx.accept(','));
    cx.expectSemicolon();
  }
  return names.map((listed) => {
    if (undeclared.has(listed.name)) {
      cx.warning('c.implicit-int', listed.at);
      bindParameter(cx, listed);
    }
    const binding = cx.names.get(listed.name);
    const local = binding?.kind === 'object' && binding.symbol.kind === 'local' ? binding.symbol : listed;
    const { type, at } = local;
    if (type.kind !== 'integer' || type.size >= INT.size) return local;
    const passed = temporary(INT, at);
    prologue.push({
      kind: 'declare',
      at,
      local,
      initializers: [{ offset: 0, value: converted(variable(passed, at), type) }],
    });
    return passed;
  });
}

function bindParameter(cx: Context, local: Local): void {
  if (local.name) bind(cx, local.at as Token, { kind: 'object', symbol: local, at: local.at });
}

function checkBody(cx: Context, current: CurrentFunction, { end }: Block): void {
  const { name, type, attributes } = current.symbol;
  checkJumps(cx, current);
  checkVariables(cx, current);
  const needsValue = type.result.kind !== 'void' && name !== 'main' && !attributes.naked && !isBroken(type.result);
  if (needsValue && current.isReachable) cx.warning('c.missing-return', end, { name });
}

/** A definition at the margin, inside another, means that the other lacks a '}'. Parsing goes back to it later. */
function refuseNested(cx: Context, outer: CurrentFunction, name: Token, start: number): void {
  if (cx.tokens[start].column > 1 || cx.tokens[start - 1].text === '(') {
    bind(cx, name, { kind: 'broken', at: name });
    cx.fail('c.nested-function', name, { name: name.text });
  }
  outer.ranIntoNext = true;
  cx.position = start;
}

// function-definition: specifiers declarator declaration-list block
export function functionDefinition(cx: Context, declared: Definition, start: number): void {
  const { name, parameters: given } = declared;
  if (cx.function) {
    refuseNested(cx, cx.function, name, start);
    return;
  }
  const symbol = declareFunction(cx, declared) as GlobalFunction;
  if (symbol.definition) reportClash(cx, 'c.redefined', name, symbol.at);
  symbol.at = name;
  if (!given.hasPrototype && given.locals.length !== symbol.type.parameters.length && symbol.type.hasPrototype) {
    reportClash(cx, 'c.parameter-count', name, symbol.at);
  }
  const scope = cx.enterScope();
  const prologue = given.sizes.map((expression): Statement => ({ kind: 'expression', at: name, expression }));
  const parameters = given.hasPrototype ? given.locals : oldStyleParameters(cx, given.locals, prologue);
  if (given.hasPrototype) for (const local of parameters) bindParameter(cx, local);
  for (const { type, at } of parameters) requireComplete(cx, type, at);
  if (symbol.type.result.kind === 'record') requireComplete(cx, symbol.type.result, name);

  const current: CurrentFunction = { symbol, labels: new Map(), allLabels: [], variables: [], isReachable: true };
  const { gaps } = cx;
  cx.function = current;
  const body = blockInScope(cx, current);
  cx.function = undefined;
  cx.leaveScope(scope);
  // Where code has been skipped, any of these complaints could be false.
  if (cx.gaps === gaps && !current.isUnclosed) checkBody(cx, current, body);
  const addressedLabels = current.allLabels.map(({ label }) => label).filter((label) => label.symbol);
  symbol.definition = { parameters, addressedLabels, body: { ...body, body: [...prologue, ...body.body] } };
}
