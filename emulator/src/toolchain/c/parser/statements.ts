/** Statements. While it parses them it follows `isReachable`, which is all that the missing-return warning needs. */
import type { Token } from '../../preprocessor/token.ts';
import type { Expression, Statement, StatementOf } from '../ast.ts';
import { neverReturns } from '../check/calls.ts';
import { asAssigned, asInteger, asWordInteger, decayed } from '../check/conversions.ts';
import { constant } from '../check/nodes.ts';
import { checkDiscarded, checkLayout, checkReturned } from '../check/slips.ts';
import { typeName } from '../check/type-names.ts';
import type { Context, CurrentFunction, Enclosing, Switch } from '../context.ts';
import { STATEMENT_KEYWORDS } from '../keywords.ts';
import { INT, LONG, pointerTo, VOID } from '../types.ts';
import { commaForSemicolon } from '../typos.ts';
import { asmStatement } from './asm.ts';
import { attributes } from './attributes.ts';
import { block } from './blocks.ts';
import { spendCleanups } from './cleanup.ts';
import { declaration, startsDeclaration } from './declarations.ts';
import { condition, expression } from './expressions.ts';
import { checkCases, jumpTarget, label } from './labels.ts';
import { skipParentheses, skipStatement } from './recovery.ts';

const CODE_ADDRESS = pointerTo({ ...VOID, isConst: true, isVolatile: true });

const sequence = (body: Statement[], at: Token, end: Token = at): Statement => ({ kind: 'block', at, body, end });

const mayBe = (test: Expression | undefined, truth: boolean): boolean =>
  test?.kind === 'constant' ? (test.value !== 0n) === truth : test !== undefined || truth;

/** Parses `( ... )`. After an error inside, the statement's body can still be checked. */
function inParentheses<Result>(cx: Context, parse: (cx: Context) => Result): Result | undefined {
  if (!cx.sees('(')) cx.expect('(');
  return cx.recover(() => {
    cx.advance();
    const result = parse(cx);
    if (cx.token.startsLine && !cx.sees(')')) cx.missing(')');
    else cx.expect(')');
    return result;
  }, skipParentheses);
}

function parenthesizedCondition(cx: Context): Expression {
  return inParentheses(cx, condition) ?? constant(1, INT, cx.previous);
}

/** The statement that an `if`, `else`, loop or `switch` controls. Its keyword is at position `keyword`. */
function body(cx: Context, current: CurrentFunction, keyword: number, targets?: Partial<Enclosing>): Statement {
  const { enclosing, position, token: at } = cx;
  if (targets) cx.enclosing = { ...enclosing, ...targets };
  const parts: Statement[] = [];
  const scope = cx.enterScope();
  cx.recover(() => {
    for (let marker = label(cx, current); marker; marker = label(cx, current)) parts.push(marker);
    if (startsDeclaration(cx) && !cx.sees('__attribute__')) cx.fail('c.declaration-as-body', cx.token);
    parts.push(statement(cx, current));
    if (cx.tokens[keyword].text !== 'do') checkLayout(cx, keyword, position);
  }, skipStatement);
  cx.leaveScope(scope);
  cx.enclosing = enclosing;
  return parts.length === 1 ? parts[0] : sequence(parts, at, cx.previous);
}

// if-statement: 'if' '(' expression ')' statement ('else' statement)?
function ifStatement(cx: Context, current: CurrentFunction): Statement {
  // A chain of `else if` is read in a loop, so that it does not count as nesting.
  const branches: StatementOf<'if'>[] = [];
  let leaves = false;
  let hasElse: boolean;
  do {
    const keyword = cx.position;
    const at = cx.advance();
    const test = parenthesizedCondition(cx);
    const arrives = current.isReachable;
    current.isReachable &&= mayBe(test, true);
    branches.push({ kind: 'if', at, condition: test, whenTrue: body(cx, current, keyword) });
    leaves ||= current.isReachable;
    current.isReachable = arrives && mayBe(test, false);
    hasElse = cx.accept('else');
  } while (hasElse && cx.sees('if'));
  const last = hasElse ? body(cx, current, cx.position - 1) : undefined;
  current.isReachable ||= leaves;
  return branches.reduceRight<Statement | undefined>(
    (whenFalse, branch) => ({ ...branch, whenFalse }),
    last,
  ) as Statement;
}

/** The body of a loop that goes on while `test`, which for `do` is read after it. */
function loopBody(cx: Context, current: CurrentFunction, keyword: number): { body: Statement; breaks: boolean } {
  const [breakTarget, continueTarget] = [{ isReached: false }, { isReached: false }];
  const inner = body(cx, current, keyword, { breakTarget, continueTarget });
  current.isReachable ||= continueTarget.isReached;
  return { body: inner, breaks: breakTarget.isReached };
}

function loop(cx: Context, current: CurrentFunction, keyword: number, test?: Expression, step?: Expression): Statement {
  const arrives = current.isReachable;
  const { body, breaks } = loopBody(cx, current, keyword);
  current.isReachable = breaks || ((arrives || current.isReachable) && mayBe(test, false));
  return { kind: 'loop', at: cx.tokens[keyword], condition: test, step, body };
}

// while-statement: 'while' '(' expression ')' statement
function whileStatement(cx: Context, current: CurrentFunction): Statement {
  const keyword = cx.position++;
  return loop(cx, current, keyword, parenthesizedCondition(cx));
}

// do-statement: 'do' statement 'while' '(' expression ')' ';'
function doStatement(cx: Context, current: CurrentFunction): Statement {
  const keyword = cx.position++;
  const { body, breaks } = loopBody(cx, current, keyword);
  cx.expect('while');
  const test = parenthesizedCondition(cx);
  cx.expectSemicolon();
  current.isReachable = breaks || (current.isReachable && mayBe(test, false));
  return { kind: 'doWhile', at: cx.tokens[keyword], body, condition: test };
}

// for-statement: 'for' '(' (declaration | expression? ';') expression? ';' expression? ')' statement
function forStatement(cx: Context, current: CurrentFunction): Statement {
  const { enclosing } = cx;
  const keyword = cx.position++;
  const parts: Statement[] = [];
  const clauses = inParentheses(cx, () => {
    const comma = commaForSemicolon(cx);
    if (comma) cx.fail('c.for-commas', comma);
    if (startsDeclaration(cx)) declaration(cx, parts);
    else if (!cx.accept(';')) parts.push(expressionStatement(cx, current, false));
    const test = cx.sees(';') ? undefined : condition(cx);
    cx.expect(';');
    return [test, cx.sees(')') || cx.sees(';') || cx.sees('{') ? undefined : decayed(cx, expression(cx))];
  });
  parts.push(loop(cx, current, keyword, ...(clauses ?? [])));
  cx.enclosing = enclosing;
  return parts.length === 1 ? parts[0] : sequence(parts, cx.tokens[keyword], cx.previous);
}

// switch-statement: 'switch' '(' expression ')' statement
function switchStatement(cx: Context, current: CurrentFunction): Statement {
  const keyword = cx.position;
  const at = cx.advance();
  const value = inParentheses(cx, () => asWordInteger(cx, expression(cx))) ?? asInteger(cx, constant(0, LONG, at));
  const owner: Switch = { type: value.type, cases: [], region: cx.enclosing.region, isReached: current.isReachable };
  const breakTarget = { isReached: false };
  current.isReachable = false;
  const inner = body(cx, current, keyword, { breakTarget, switch: owner });
  checkCases(cx, owner);
  const { cases, defaultLabel } = owner;
  current.isReachable ||= breakTarget.isReached || (owner.isReached && !defaultLabel);
  return { kind: 'switch', at, value, cases, defaultLabel, body: inner };
}

// return-statement: 'return' expression? ';'
function returnStatement(cx: Context, current: CurrentFunction, at: Token): Statement {
  const { name, type } = current.symbol;
  const isBare = cx.sees(';') || cx.sees('}') || STATEMENT_KEYWORDS.has(cx.token.text);
  const given = isBare ? undefined : decayed(cx, expression(cx));
  if (type.result.kind === 'void') {
    if (given && given.type.kind !== 'void') cx.warning('c.return-with-value', given.at, { name });
    const effects: Statement[] = given ? [{ kind: 'expression', at, expression: given }] : [];
    return given ? sequence([...effects, { kind: 'return', at }], at) : { kind: 'return', at };
  }
  if (!given) cx.warning('c.return-without-value', at, { name, type: typeName(type.result) });
  const value = given && asAssigned(cx, given, type.result);
  if (value) checkReturned(cx, value);
  return { kind: 'return', at, value };
}

// jump-statement: ('goto' (name | '*' expression) | 'break' | 'continue' | 'return' expression?) ';'
function jumpStatement(cx: Context, current: CurrentFunction): Statement {
  const at = cx.advance();
  const kind = at.text;
  spendCleanups(cx, at);
  let result: Statement;
  if (kind === 'break' || kind === 'continue') {
    const target = cx.enclosing[`${kind}Target`] ?? cx.fail(`c.${kind}-outside`, at);
    target.isReached ||= current.isReachable;
    result = { kind, at };
  } else if (kind === 'goto') {
    result = cx.accept('*')
      ? { kind: 'computedGoto', at, target: asAssigned(cx, expression(cx), CODE_ADDRESS) }
      : { kind, at, label: jumpTarget(cx, current) };
  } else {
    result = returnStatement(cx, current, at);
  }
  cx.expectSemicolon();
  current.isReachable = false;
  return result;
}

// expression-statement: attributes expression? ';'
function expressionStatement(cx: Context, current: CurrentFunction, yieldsValue: boolean): Statement {
  attributes(cx);
  const at = cx.token;
  if (cx.accept(';')) return sequence([], at);
  const value = expression(cx);
  const isResult = yieldsValue && cx.peek().text === '}';
  if (!isResult && cx.sees(';')) checkDiscarded(cx, value, at);
  cx.expectSemicolon();
  if (neverReturns(value)) current.isReachable = false;
  return { kind: 'expression', at, expression: decayed(cx, value) };
}

type StatementParser = (cx: Context, current: CurrentFunction) => Statement;

function parserFor(keyword: string): StatementParser | undefined {
  switch (keyword) {
    case '{':
      return block;
    case 'if':
      return ifStatement;
    case 'while':
      return whileStatement;
    case 'do':
      return doStatement;
    case 'for':
      return forStatement;
    case 'switch':
      return switchStatement;
    case 'asm':
      return asmStatement;
    case 'goto':
    case 'break':
    case 'continue':
    case 'return':
      return jumpStatement;
    default:
      return undefined;
  }
}

/** `yieldsValue` is set in a statement expression, whose last statement is not without effect. */
export function statement(cx: Context, current: CurrentFunction, yieldsValue = false): Statement {
  if (cx.sees('else')) cx.error('c.else-without-if', cx.advance());
  cx.deepen();
  const parse = parserFor(cx.token.text);
  // What a `for` declares ends with its statement, and so does a tag or an enumerator in any condition.
  const scope = parse && cx.enterScope();
  const result = parse ? parse(cx, current) : expressionStatement(cx, current, yieldsValue);
  if (scope !== undefined) cx.leaveScope(scope);
  cx.nesting--;
  return result;
}
