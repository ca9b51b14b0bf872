import { LIMITS } from '../../limits.ts';
import type { Token } from '../../preprocessor/token.ts';
import type { Expression, Local, Position } from '../ast.ts';
import { asInteger, requireComplete } from '../check/conversions.ts';
import { assign, binary, converted, sizeExpression, temporary, variable } from '../check/nodes.ts';
import { bind } from '../check/symbols.ts';
import { typeName as describe } from '../check/type-names.ts';
import { isComplete, partCount, qualified, unqualified } from '../check/type-rules.ts';
import type { Context } from '../context.ts';
import { INT, pointerTo, type Qualifiers, sizeOf, type Type, UNSIGNED_LONG } from '../types.ts';
import { attributes, type ParsedAttributes, peekPastAttributes } from './attributes.ts';
import { assignmentExpression } from './expressions.ts';
import { acceptQualifier, plainSpecifiers, startsType } from './specifiers.ts';

export interface Parameters {
  locals: Local[];
  /** What must be worked out on entry for parameters such as `int grid[n][n]`. */
  sizes: Expression[];
  isVariadic: boolean;
  /** False for `()` and for an old-style list of names. */
  hasPrototype: boolean;
}

/** One step from a type to a type derived from it. */
type Derivation =
  | { kind: 'pointer'; qualifiers: Qualifiers }
  | { kind: 'array'; length?: Expression; isUnspecified: boolean; qualifiers: Qualifiers; at: Token }
  | { kind: 'function'; parameters: Parameters; at: Token };

interface Shape {
  name?: Token;
  /** In the order in which they apply to the base type. */
  derivations: Derivation[];
}

export interface Declarator {
  name: Token;
  type: Type;
  /** Present when the name itself is followed by a parameter list. */
  parameters?: Parameters;
}

type Naming = 'named' | 'abstract' | 'either';

function qualifierList(cx: Context, given: ParsedAttributes): Qualifiers {
  const qualifiers: Qualifiers = {};
  do attributes(cx, given);
  while (acceptQualifier(cx, qualifiers));
  return qualifiers;
}

// array-suffix: '[' ('static' | type-qualifier)* ('*' | assignment-expression)? ']'
function arraySuffix(cx: Context): Derivation {
  const at = cx.advance();
  const qualifiers: Qualifiers = {};
  while (cx.accept('static') || acceptQualifier(cx, qualifiers));
  const isUnspecified = cx.inParameters && cx.peek().text === ']' && cx.accept('*');
  const length = cx.sees(']') ? undefined : asInteger(cx, assignmentExpression(cx));
  cx.expect(']');
  return { kind: 'array', length, isUnspecified, qualifiers, at };
}

// parameter-declaration: specifiers (declarator | abstract-declarator)
export function parameterDeclarator(cx: Context, base: Type, isRegister: boolean): Local {
  const first = cx.token;
  const { name, derivations } = shape(cx, 'either', {});
  attributes(cx);
  const declared = derive(cx, base, derivations, first);
  const outermost = derivations.at(-1);
  let type: Type = declared.kind === 'function' ? pointerTo(declared) : declared;
  if (type.kind === 'array')
    type = qualified(pointerTo(type.element), outermost?.kind === 'array' ? outermost.qualifiers : {});
  if (type.kind === 'void') cx.fail('c.void-parameter', name ?? first);
  const local: Local = { kind: 'local', name: name?.text ?? '', type, at: name ?? first };
  if (name) bind(cx, name, { kind: 'object', symbol: local, at: name });
  if (isRegister || declared.kind === 'array') {
    Object.assign(cx.facts(local), { isRegister, isArrayParameter: declared.kind === 'array' });
  }
  return local;
}

// identifier-list: name (',' name)*
function seesIdentifierList(cx: Context): boolean {
  for (let ahead = 0; cx.peek(ahead).kind === 'identifier' && !startsType(cx, cx.peek(ahead)); ahead += 2) {
    const after = cx.peek(ahead + 1).text;
    if (after === ')') return cx.peek(ahead + 2).text === '{' || startsType(cx, cx.peek(ahead + 2));
    if (after !== ',') return false;
  }
  return false;
}

// parameter-list: 'void' | parameter-declaration (',' parameter-declaration)* (',' '...')?
function parameterList(cx: Context, into: Parameters): void {
  do {
    into.isVariadic = into.locals.length > 0 && cx.accept('...');
    if (into.isVariadic) return;
    const { type, storage } = plainSpecifiers(cx, 'register');
    if (type.kind === 'void' && into.locals.length === 0 && [')', '{', ';'].includes(cx.token.text)) return;
    into.locals.push(parameterDeclarator(cx, type, storage !== undefined));
    if (startsType(cx) && !cx.token.startsLine) cx.expect(',');
  } while (cx.accept(','));
}

// function-suffix: '(' (parameter-list | identifier-list)? ')'
function functionSuffix(cx: Context): Derivation {
  const at = cx.advance();
  const { inParameters, pendingSizes } = cx;
  const hasPrototype = !cx.sees(')') && !seesIdentifierList(cx);
  const parameters: Parameters = { locals: [], sizes: [], isVariadic: false, hasPrototype };
  const scope = cx.enterScope();
  cx.inParameters = true;
  cx.pendingSizes = parameters.sizes;
  if (hasPrototype) parameterList(cx, parameters);
  for (; !hasPrototype && cx.token.kind === 'identifier'; cx.accept(',')) {
    parameters.locals.push({ kind: 'local', name: cx.token.text, type: INT, at: cx.advance() });
  }
  cx.inParameters = inParameters;
  cx.pendingSizes = pendingSizes;
  cx.leaveScope(scope);
  cx.expect(')');
  return { kind: 'function', parameters, at };
}

/** Whether a '(' here encloses a declarator, rather than the parameters of one that has no name. */
function seesGroup(cx: Context, naming: Naming): boolean {
  if (!cx.sees('(')) return false;
  const next = peekPastAttributes(cx, 1);
  return naming === 'named' || !(next.text === ')' || startsType(cx, next));
}

// declarator: ('*' type-qualifier*)* (name | '(' declarator ')') (array-suffix | function-suffix)*
function shape(cx: Context, naming: Naming, given: ParsedAttributes): Shape {
  const { nesting } = cx;
  const pointers: Derivation[] = [];
  const suffixes: Derivation[] = [];
  let inner: Shape = { derivations: [] };
  cx.deepen();
  attributes(cx, given);
  for (; cx.accept('*'); cx.deepen()) pointers.push({ kind: 'pointer', qualifiers: qualifierList(cx, given) });
  if (seesGroup(cx, naming)) {
    cx.advance();
    inner = shape(cx, naming, given);
    cx.expect(')');
  } else if (naming === 'named' || (naming === 'either' && cx.token.kind === 'identifier')) {
    inner.name = cx.expectName();
  }
  for (; cx.sees('[') || cx.sees('('); cx.deepen())
    suffixes.unshift(cx.sees('[') ? arraySuffix(cx) : functionSuffix(cx));
  cx.nesting = nesting;
  return { name: inner.name, derivations: [...pointers, ...suffixes, ...inner.derivations] };
}

export function checkSize(cx: Context, element: Type, length: bigint | number, at: Position): void {
  const limit = LIMITS.objectSize;
  if (Number(length) * Math.max(sizeOf(element), 1) > limit) cx.fail('c.limit-size', at, { limit });
}

function arrayOf(
  cx: Context,
  element: Type,
  { length, isUnspecified, at }: Extract<Derivation, { kind: 'array' }>,
): Type {
  if (element.kind === 'record') requireComplete(cx, element, at);
  if (element.kind === 'function' || !isComplete(element)) cx.fail('c.bad-element', at, { type: describe(element) });
  if (!length) return isUnspecified ? { kind: 'array', element, isVariable: true } : { kind: 'array', element };
  if (length.kind === 'constant' && length.value < 0n) cx.fail('c.negative-length', length.at);
  if (length.kind === 'constant' && !(element.kind === 'array' && element.isVariable)) {
    checkSize(cx, element, length.value, at);
    return { kind: 'array', element, length: Number(length.value) };
  }
  const sizeInBytes = temporary(UNSIGNED_LONG, at);
  const size = binary('*', converted(length, UNSIGNED_LONG), sizeExpression(element, at), UNSIGNED_LONG, at);
  cx.pendingSizes.push(assign(variable(sizeInBytes, at), size, at));
  return { kind: 'array', element, isVariable: true, sizeInBytes };
}

function functionReturning(
  cx: Context,
  result: Type,
  { locals, isVariadic, hasPrototype }: Parameters,
  at: Token,
): Type {
  if (result.kind === 'array' || result.kind === 'function') cx.fail('c.bad-result', at, { type: describe(result) });
  const parameters = hasPrototype ? locals.map(({ type }) => unqualified(type)) : [];
  return { kind: 'function', result: unqualified(result), parameters, isVariadic, hasPrototype };
}

export function checkComplexity(cx: Context, type: Type, at: Position): void {
  if (partCount(type) > LIMITS.typeParts) cx.reporter.fatal('c.limit-type', at, { limit: LIMITS.typeParts });
}

function derive(cx: Context, base: Type, derivations: Derivation[], at: Token): Type {
  let type = base;
  for (const step of derivations) {
    if (step.kind === 'pointer') type = qualified(pointerTo(type), step.qualifiers);
    else if (step.kind === 'array') type = arrayOf(cx, type, step);
    else type = functionReturning(cx, type, step.parameters, step.at);
    checkComplexity(cx, type, at);
  }
  if (derivations.length === 0) checkComplexity(cx, type, at);
  return type;
}

/** Attributes that are met on the way are added to `given`. */
export function declarator(cx: Context, base: Type, given: ParsedAttributes): Declarator {
  const start = cx.position;
  const scope = cx.names.depth;
  try {
    const { name = cx.token, derivations } = shape(cx, 'named', given);
    const outermost = derivations.at(-1);
    const parameters = outermost?.kind === 'function' ? outermost.parameters : undefined;
    return { name, type: derive(cx, base, derivations, name), parameters };
  } catch (thrown) {
    // The name counts as declared, so that its uses are not reported as well.
    cx.leaveScope(scope);
    const at = cx.tokens.slice(start, cx.position).find(({ kind }) => kind === 'identifier');
    if (at && !cx.names.getInCurrent(at.text)) cx.names.set(at.text, { kind: 'broken', at });
    throw thrown;
  }
}

// type-name: specifiers abstract-declarator
export function typeName(cx: Context): Type {
  const first = cx.token;
  const { type } = plainSpecifiers(cx);
  return derive(cx, type, shape(cx, 'abstract', {}).derivations, first);
}

/** Runs `parse`, and also gives the sizes of variable-length arrays that must be worked out for what it parsed. */
export function withSizes<Result>(cx: Context, parse: (cx: Context) => Result): [Result, Expression[]] {
  const { length } = cx.pendingSizes;
  const result = parse(cx);
  return [result, cx.pendingSizes.splice(length)];
}
