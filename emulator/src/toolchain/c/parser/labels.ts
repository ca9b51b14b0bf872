/** The places that `goto` and `switch` jump to. */
import { LIMITS } from '../../limits.ts';
import type { Token } from '../../preprocessor/token.ts';
import type { Expression, Label, Statement } from '../ast.ts';
import { addressOf, variable } from '../check/nodes.ts';
import { privateVariable, reportClash } from '../check/symbols.ts';
import { wrap } from '../check/type-rules.ts';
import type { Context, CurrentFunction, LabelUse, Region, Switch } from '../context.ts';
import { VOID } from '../types.ts';
import { attributes } from './attributes.ts';
import { constantExpression } from './expressions.ts';

function newLabel(current: CurrentFunction, name: string): LabelUse {
  const use = { label: { name }, jumps: [], isReached: false };
  current.allLabels.push(use);
  return use;
}

function labelNamed(cx: Context, current: CurrentFunction, { text }: Token): LabelUse {
  const known = cx.localLabels.get(text) ?? current.labels.get(text);
  if (known) return known;
  const use = newLabel(current, text);
  current.labels.set(text, use);
  return use;
}

/** What follows can no longer be jumped into, until `cx.enclosing` is put back. */
export function enterRegion(cx: Context): void {
  const outer = cx.enclosing.region;
  if (outer.depth >= LIMITS.nesting) cx.reporter.fatal('c.limit-nesting', cx.token, { limit: LIMITS.nesting });
  cx.enclosing = { ...cx.enclosing, region: { outer, depth: outer.depth + 1 } };
}

function isWithin(inner: Region, outer: Region): boolean {
  let region = inner;
  while (region.outer && region.depth > outer.depth) region = region.outer;
  return region === outer;
}

/** Reads the name that a `goto` jumps to. */
export function jumpTarget(cx: Context, current: CurrentFunction): Label {
  const at = cx.expectName();
  const use = labelNamed(cx, current, at);
  use.jumps.push({ at, region: cx.enclosing.region });
  use.isReached ||= current.isReachable;
  return use.label;
}

// label-address: '&&' name
export function labelAddress(cx: Context): Expression {
  const operator = cx.advance();
  const current = cx.function ?? cx.fail('c.outside-function', operator, { name: '&&' });
  const at = cx.expectName();
  const use = labelNamed(cx, current, at);
  use.addressedAt ??= at;
  use.label.symbol ??= Object.assign(privateVariable(cx, '', VOID, at), { isDefined: false });
  return addressOf(variable(use.label.symbol, at), operator);
}

// local-label-declaration: '__label__' name (',' name)* ';'
export function localLabelDeclaration(cx: Context, current: CurrentFunction): void {
  do {
    const { text } = cx.expectName();
    cx.localLabels.set(text, newLabel(current, text));
  } while (cx.accept(','));
  cx.expectSemicolon();
}

function namedLabel(cx: Context, current: CurrentFunction, at: Token): Label {
  const use = labelNamed(cx, current, at);
  if (use.definition) reportClash(cx, 'c.redefined', at, use.definition.at);
  use.definition = { at, region: cx.enclosing.region };
  current.isReachable ||= use.isReached || use.addressedAt !== undefined;
  return use.label;
}

function caseLabel(cx: Context, current: CurrentFunction, at: Token): Label {
  const { switch: owner, region } = cx.enclosing;
  if (!owner) cx.fail('c.case-outside', at, { name: at.text });
  if (owner.region !== region) cx.error('c.jump-into-scope', at);
  current.isReachable ||= owner.isReached;
  const label = { name: at.text };
  if (at.text === 'default') {
    if (owner.defaultLabel) cx.error('c.duplicate-default', at);
    owner.defaultLabel = label;
    return label;
  }
  const low = wrap(constantExpression(cx), owner.type);
  const high = cx.accept('...') ? wrap(constantExpression(cx), owner.type) : low;
  if (low <= high) owner.cases.push({ low, high, label, at });
  return label;
}

// label: (name | 'case' constant-expression ('...' constant-expression)? | 'default') ':' attributes
export function label(cx: Context, current: CurrentFunction): Statement | undefined {
  const isCase = cx.sees('case') || cx.sees('default');
  if (!isCase && !(cx.token.kind === 'identifier' && cx.peek().text === ':')) return undefined;
  const at = cx.advance();
  const label = isCase ? caseLabel(cx, current, at) : namedLabel(cx, current, at);
  label.cleanup = cx.enclosing.cleanup;
  cx.expect(':');
  if (!isCase) attributes(cx);
  return { kind: 'label', at, label };
}

export function checkCases(cx: Context, { cases }: Switch): void {
  const sorted = cases.toSorted((a, b) => Number(a.low - b.low));
  for (let i = 1; i < sorted.length; i++) {
    const { low, at } = sorted[i];
    if (low <= sorted[i - 1].high) cx.error('c.duplicate-case', at, { value: `${low}` });
  }
}

export function checkJumps(cx: Context, { allLabels }: CurrentFunction): void {
  const defined = allLabels.filter(({ definition }) => definition).map(({ label }) => label.name);
  for (const { label, definition, jumps, addressedAt } of allLabels) {
    const firstUse = jumps[0]?.at ?? addressedAt;
    if (definition) {
      for (const { at, region } of jumps) if (!isWithin(region, definition.region)) cx.error('c.jump-into-scope', at);
    } else if (firstUse) {
      const suggestion = cx.suggest(label.name, defined);
      if (suggestion) cx.error('c.no-label-suggest', firstUse, { name: label.name, suggestion });
      else cx.error('c.no-label', firstUse, { name: label.name });
    }
  }
}
