import { LIMITS } from '../../limits.ts';
import type { Token } from '../../preprocessor/token.ts';
import { isReadOnly } from '../check/assignment.ts';
import { requireComplete } from '../check/conversions.ts';
import { type Field, layOut } from '../check/layout.ts';
import { typeName } from '../check/type-names.ts';
import { BROKEN, innermostElement, isComplete, isVariablyModified } from '../check/type-rules.ts';
import type { Context, RecordFacts } from '../context.ts';
import { isBool, isInt128, type RecordDefinition, type RecordType, type Type } from '../types.ts';
import { attributes } from './attributes.ts';
import { staticAssertion } from './declarations.ts';
import { declarator } from './declarators.ts';
import { constantExpression } from './expressions.ts';
import { skipStatement } from './recovery.ts';
import { lacksSemicolon, plainSpecifiers, type Specifiers } from './specifiers.ts';
import { tagDeclaration } from './tags.ts';

type LocatedField = Field & { at: Token };

function bitFieldWidth(cx: Context, type: Type, isNamed: boolean): number {
  const at = cx.token;
  const width = constantExpression(cx);
  if (type.kind !== 'integer') cx.fail('c.bit-field-type', at, { type: typeName(type) });
  if (isInt128(type)) cx.fail('c.int128', at);
  const max = isBool(type) ? 1 : type.size * 8;
  if (width >= Number(isNamed) && width <= max) return Number(width);
  if (!type.isBroken) cx.error('c.bit-field-width', at, { max });
  return max;
}

function checkMemberType(cx: Context, type: Type, at: Token): void {
  if (type.kind === 'function') cx.fail('c.function-member', at, { name: at.text });
  if (type.kind === 'void') cx.fail('c.void-object', at, { name: at.text });
  if (isVariablyModified(type)) cx.fail('c.variable-member', at);
  if (type.kind !== 'array') requireComplete(cx, type, at);
}

// struct-declarator: declarator | declarator? ':' constant-expression
function structDeclarator(cx: Context, specifiers: Specifiers, fields: LocatedField[]): void {
  const given = { ...specifiers.attributes };
  const { name, type } = cx.sees(':')
    ? { name: undefined, type: specifiers.type }
    : declarator(cx, specifiers.type, given);
  const at = name ?? cx.token;
  // It stays broken if a check gives up, so that uses of the member are not reported as well.
  const field: LocatedField = { name: name?.text, type: BROKEN, at };
  fields.push(field);
  checkMemberType(cx, type, at);
  const width = cx.accept(':') ? bitFieldWidth(cx, type, name !== undefined) : undefined;
  const { aligned, packed } = attributes(cx, given);
  Object.assign(field, { type, width, aligned, packed });
}

// struct-declaration: specifiers (struct-declarator (',' struct-declarator)*)? ';' | static-assertion
function structDeclaration(cx: Context, fields: LocatedField[]): void {
  if (cx.accept(';') || staticAssertion(cx)) return;
  const at = cx.token;
  const specifiers = plainSpecifiers(cx);
  const { type, hasTag, attributes } = specifiers;
  if (!cx.sees(';') && !(hasTag && lacksSemicolon(cx))) {
    do structDeclarator(cx, specifiers, fields);
    while (cx.accept(','));
  } else if (hasTag && type.kind === 'record' && !type.definition.tag) {
    fields.push({ type, aligned: attributes.aligned, at });
  } else {
    cx.warning('c.declares-nothing', at);
  }
  // GCC lets the last member go without its ';'.
  if (!cx.sees('}')) cx.expectSemicolon();
}

function checkFlexibleArrays(cx: Context, { keyword }: RecordDefinition, fields: LocatedField[]): void {
  fields.forEach(({ type, at }, i) => {
    const mayBeFlexible = keyword === 'struct' && i > 0 && i === fields.length - 1;
    if (!isComplete(type) && !mayBeFlexible) cx.error('c.flexible-array', at, { name: at.text });
  });
}

const dimensions = (type: Type): number => (type.kind === 'array' ? 1 + dimensions(type.element) : 0);

function gatherFacts(cx: Context, { members }: RecordDefinition, fields: LocatedField[]): RecordFacts {
  const facts: RecordFacts = { paths: new Map(), hasConstMember: false, depth: 1 };
  const places = fields.filter(({ name, width }) => name || width === undefined);
  members.forEach(({ name, type }, index) => {
    const element = innermostElement(type);
    const inner = element.kind === 'record' ? cx.records.get(element.definition) : undefined;
    facts.hasConstMember ||= isReadOnly(cx, type);
    facts.depth = Math.max(facts.depth, 1 + dimensions(type) + (inner?.depth ?? 0));
    for (const [added, path] of name ? [[name, []] as const] : (inner?.paths ?? [])) {
      if (facts.paths.has(added)) cx.error('c.duplicate-member', places[index].at, { name: added });
      facts.paths.set(added, [index, ...path]);
      cx.memberSteps += path.length;
    }
  });
  return facts;
}

// struct-or-union-specifier: ('struct' | 'union') attributes name? ('{' struct-declaration* '}' attributes)?
export function recordSpecifier(cx: Context, keyword: 'struct' | 'union'): Type {
  const given = attributes(cx);
  const tag = tagDeclaration(cx, keyword, (name) => ({
    kind: 'record',
    definition: { keyword, tag: name, isComplete: false, members: [], size: 0, align: 1 },
  }));
  const open = cx.token;
  if (!cx.accept('{')) return tag.type;
  const fields: LocatedField[] = [];
  while (!cx.sees('}')) {
    if (cx.atEnd) cx.reporter.fatal('c.unclosed-brace', open);
    cx.recover(() => structDeclaration(cx, fields), skipStatement);
  }
  const { pack } = cx.pragmas.at(cx.position);
  cx.advance();
  const { packed, aligned } = attributes(cx, given);
  const { definition } = tag.type as RecordType;
  checkFlexibleArrays(cx, definition, fields);
  layOut(definition, fields, { packed, aligned, pack });
  const facts = gatherFacts(cx, definition, fields);
  cx.records.set(definition, facts);
  if (facts.depth > LIMITS.nesting || cx.memberSteps > LIMITS.tokens) {
    cx.reporter.fatal('c.limit-nesting', tag.at, { limit: LIMITS.nesting });
  }
  if (definition.size > LIMITS.objectSize) cx.fail('c.limit-size', tag.at, { limit: LIMITS.objectSize });
  return tag.type;
}
