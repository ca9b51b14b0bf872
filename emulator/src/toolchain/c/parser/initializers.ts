/** Initialisers are read into a tree shaped like the object, where a later value replaces an earlier, and then flattened. */
import type { Expression, Initializer, Local } from '../ast.ts';
import { asAssigned } from '../check/conversions.ts';
import { assign, constant, stringBytes, temporary, variable } from '../check/nodes.ts';
import { spendInitializers } from '../check/static-data.ts';
import { typeName } from '../check/type-names.ts';
import { compatibleUnqualified, isBroken, isComplete } from '../check/type-rules.ts';
import { memberPath } from '../check/unary.ts';
import type { Context } from '../context.ts';
import { type ArrayType, type BitField, INT, isScalar, type RecordType, sizeOf, type Type } from '../types.ts';
import { checkSize } from './declarators.ts';
import { assignmentExpression, constantExpression } from './expressions.ts';

interface Tree {
  /** A value for the whole of it, which `parts` may then overwrite. */
  value?: Expression;
  /** By element or member index. */
  parts?: Map<number, Tree>;
}

/** The element or member, or with `last` the range of elements, that is next to be filled at one level. */
interface Step {
  type: ArrayType | RecordType;
  index: number;
  last?: number;
}

const isUnion = (type: Type): boolean => type.kind === 'record' && type.definition.keyword === 'union';

function partType({ type, index }: Step): Type {
  return type.kind === 'array' ? type.element : type.definition.members[index].type;
}

function isFull({ type, index }: Step): boolean {
  return index >= (type.kind === 'array' ? (type.length ?? Number.POSITIVE_INFINITY) : type.definition.members.length);
}

function moveOn(step: Step): void {
  step.index = isUnion(step.type) ? Number.POSITIVE_INFINITY : step.index + 1;
}

function isStringFor(type: Type, value: Expression): boolean {
  if (type.kind !== 'array' || value.type.kind !== 'array' || !stringBytes(value)) return false;
  return type.element.kind === 'integer' && type.element.size === sizeOf(value.type.element);
}

function leaf(cx: Context, type: Type, value: Expression): Tree {
  if (type.kind !== 'array') return { value: asAssigned(cx, value, type) };
  if (!isStringFor(type, value)) cx.fail('c.array-initializer', value.at);
  // There need be no room for the terminator.
  if (isComplete(type) && sizeOf(value.type) > sizeOf(type) + sizeOf(type.element)) {
    cx.warning('c.excess-initializer', value.at, { type: typeName(type) });
  }
  return { value };
}

function copy(cx: Context, { value, parts }: Tree): Tree {
  spendInitializers(cx, 1);
  return { value, parts: parts && new Map([...parts].map(([index, part]) => [index, copy(cx, part)])) };
}

/** Puts `filling` at the place in `tree` that `path` leads to from `level` on. */
function place(cx: Context, tree: Tree, path: Step[], level: number, filling: Tree): void {
  const { type, index: first, last = first } = path[level];
  tree.parts ??= new Map();
  if (isUnion(type) && !tree.parts.has(first)) tree.parts.clear();
  const isRepeated = path.some((step) => step.last !== undefined);
  for (let index = first; index <= last; index++) {
    if (level === path.length - 1) {
      tree.parts.set(index, isRepeated ? copy(cx, filling) : filling);
    } else {
      const part = tree.parts.get(index) ?? {};
      tree.parts.set(index, part);
      place(cx, part, path, level + 1, filling);
    }
  }
}

// '[' constant-expression ('...' constant-expression)? ']'
function indexDesignator(cx: Context, type: ArrayType): Step {
  const at = cx.token;
  const index = constantExpression(cx);
  const last = cx.accept('...') ? constantExpression(cx) : index;
  if (index < 0n || last < index || last >= (type.length ?? Number.POSITIVE_INFINITY))
    cx.fail('c.designator-range', at);
  checkSize(cx, type.element, last + 1n, at);
  cx.expect(']');
  return { type, index: Number(index), last: last > index ? Number(last) : undefined };
}

// designation: ('[' index ']' | '.' name)+ '=' | name ':'
function designation(cx: Context, whole: Type): Step[] | undefined {
  const isOldStyle = cx.token.kind === 'identifier' && cx.peek().text === ':';
  const path: Step[] = [];
  let type = whole;
  while (cx.sees('[') || cx.sees('.') || (isOldStyle && path.length === 0)) {
    if (type.kind === 'array' && cx.accept('[')) {
      path.push(indexDesignator(cx, type));
      type = type.element;
    } else if (type.kind === 'record' && (cx.accept('.') || isOldStyle)) {
      for (const index of memberPath(cx, type, cx.expectName())) {
        path.push({ type: type as RecordType, index });
        type = partType(path[path.length - 1]);
      }
    } else {
      cx.fail('c.designator', cx.token, { type: typeName(type) });
    }
  }
  if (path.length === 0) return undefined;
  if (isOldStyle || cx.previous.text !== ']' || cx.sees('=')) cx.expect(isOldStyle ? ':' : '=');
  return path;
}

/** Where braces were left out, goes down to the part that the value is for. Undefined if that part has no room. */
function valueForPart(cx: Context, path: Step[], value: Expression): Tree | undefined {
  for (const { nesting } = cx; ; ) {
    const type = partType(path[path.length - 1]);
    const isAggregate = type.kind === 'array' || type.kind === 'record';
    const fillsIt = isStringFor(type, value) || (type.kind === 'record' && compatibleUnqualified(type, value.type));
    if (!isAggregate || fillsIt) return leaf(cx, type, value);
    path.push({ type, index: 0 });
    if (isFull(path[path.length - 1])) return undefined;
    cx.nesting += path.length;
    cx.deepen();
    cx.nesting = nesting;
  }
}

/** Reads one value of a list into the place that `path` names, and moves the path on. False if there was no room. */
function listElement(cx: Context, tree: Tree, path: Step[]): boolean {
  while (path.length > 1 && isFull(path[path.length - 1])) {
    path.pop();
    moveOn(path[path.length - 1]);
  }
  if (isFull(path[0]) && path.length === 1) {
    skipInitializer(cx);
    return false;
  }
  const filling = cx.sees('{')
    ? bracedList(cx, partType(path[path.length - 1]))
    : valueForPart(cx, path, assignmentExpression(cx));
  if (!filling) return false;
  place(cx, tree, path, 0, filling);
  for (const step of path) {
    step.index = step.last ?? step.index;
    step.last = undefined;
  }
  moveOn(path[path.length - 1]);
  return true;
}

function skipInitializer(cx: Context): void {
  if (!cx.accept('{')) assignmentExpression(cx);
  else eachElement(cx, () => cx.nested(skipInitializer));
}

function eachElement(cx: Context, parse: () => void): void {
  while (!cx.accept('}')) {
    parse();
    if (cx.sees(';')) cx.expect('}');
    if (!cx.sees('}')) cx.expect(',');
  }
}

// '{' (designation? initializer (',' designation? initializer)* ','?)? '}'
function bracedList(cx: Context, type: Type): Tree {
  cx.deepen();
  cx.expect('{');
  const holdsCharacters = type.kind === 'array' && type.element.kind === 'integer';
  const isString = holdsCharacters && cx.token.kind === 'string' && cx.peek().text !== '[';
  let path: Step[] | undefined =
    (type.kind === 'array' && !isString) || type.kind === 'record' ? [{ type, index: 0 }] : undefined;
  let tree: Tree | undefined;
  let hasWarned = false;
  eachElement(cx, () => {
    const at = cx.token;
    path = designation(cx, type) ?? path;
    let hasRoom = tree === undefined;
    if (path) {
      tree ??= {};
      hasRoom = listElement(cx, tree, path);
    } else if (hasRoom) {
      tree = initializerTree(cx, type);
    } else {
      skipInitializer(cx);
    }
    if (!hasRoom && !hasWarned) cx.warning('c.excess-initializer', at, { type: typeName(type) });
    hasWarned ||= !hasRoom;
  });
  cx.nesting--;
  return tree ?? {};
}

// initializer: assignment-expression | braced-list
function initializerTree(cx: Context, type: Type): Tree {
  if (cx.reporter.errorCount > 0 && isBroken(type)) cx.abandon();
  return cx.sees('{') ? bracedList(cx, type) : leaf(cx, type, assignmentExpression(cx));
}

function lengthOf({ value, parts }: Tree): number {
  let length = value?.type.kind === 'array' ? (value.type.length ?? 0) : 0;
  for (const index of parts?.keys() ?? []) length = Math.max(length, index + 1);
  return length;
}

class Flattener {
  readonly initializers: Initializer[] = [];
  private readonly cx: Context;
  private readonly isStatic: boolean;
  /** Where each value was first used. A range repeats a value, but must evaluate it only once. */
  private readonly firstUses = new Map<Expression, number | Local>();

  constructor(cx: Context, isStatic: boolean) {
    this.cx = cx;
    this.isStatic = isStatic;
  }

  add(tree: Tree, type: Type, offset: number, depth: number, bitField?: BitField): void {
    const { value, parts } = tree;
    if (depth > 0 && !isComplete(type) && lengthOf(tree) > 0 && !(this.isStatic && depth === 1)) {
      this.cx.fail('c.flexible-initializer', this.cx.previous);
    }
    if (value) {
      const isCut = type.kind === 'array' && isComplete(type) && sizeOf(type) < sizeOf(value.type);
      this.initializers.push({ offset, value: this.once(value), bitField, size: isCut ? sizeOf(type) : undefined });
    }
    for (const [index, part] of parts ?? []) {
      if (type.kind === 'array') {
        this.add(part, type.element, offset + index * sizeOf(type.element), depth + 1);
      } else if (type.kind === 'record') {
        const member = type.definition.members[index];
        this.add(part, member.type, offset + member.offset, depth + 1, member.bitField);
      }
    }
  }

  private once(value: Expression): Expression {
    if (this.isStatic || value.kind === 'constant' || value.type.kind === 'array') return value;
    const first = this.firstUses.get(value);
    if (first === undefined) {
      this.firstUses.set(value, this.initializers.length);
      return value;
    }
    if (typeof first !== 'number') return variable(first, value.at);
    const kept = temporary(value.type, value.at);
    this.initializers[first] = {
      ...this.initializers[first],
      value: assign(variable(kept, value.at), value, value.at),
    };
    this.firstUses.set(value, kept);
    return variable(kept, value.at);
  }
}

/** Reads an initialiser. The type that comes back has a length, if the initialiser was to give it one. */
export function initializer(
  cx: Context,
  declared: Type,
  isStatic: boolean,
): { type: Type; initializers: Initializer[] } {
  const at = cx.token;
  const tree = initializerTree(cx, declared);
  if (isScalar(declared)) tree.value ??= asAssigned(cx, constant(0, INT, at), declared);
  const type =
    declared.kind === 'array' && !isComplete(declared)
      ? { ...declared, length: lengthOf(tree), typedefName: undefined }
      : declared;
  if (type.kind === 'array') checkSize(cx, type.element, type.length ?? 0, at);
  const flattener = new Flattener(cx, isStatic);
  flattener.add(tree, type, 0, 0);
  return { type, initializers: flattener.initializers };
}
