import type { Block, Expression, Statement } from '../ast.ts';
import { indentationAt } from '../check/slips.ts';
import { unqualified } from '../check/type-rules.ts';
import type { Context, CurrentFunction } from '../context.ts';
import { VOID } from '../types.ts';
import { declaration, startsDeclaration } from './declarations.ts';
import { enterRegion, label, localLabelDeclaration } from './labels.ts';
import { skipStatement } from './recovery.ts';
import { statement } from './statements.ts';

/** One takes as much of the parser's own stack as several levels of any other kind. */
const STATEMENT_EXPRESSION_LEVELS = 3;

// block-item: label | declaration | local-label-declaration | statement
function blockItem(cx: Context, current: CurrentFunction, into: Statement[], yieldsValue: boolean): void {
  const marker = label(cx, current);
  if (marker) into.push(marker);
  else if (cx.accept('__label__')) localLabelDeclaration(cx, current);
  else if (startsDeclaration(cx)) declaration(cx, into);
  else into.push(statement(cx, current, yieldsValue));
}

function isExtraBrace(cx: Context, indentation: number): boolean {
  const { startsLine, column, macro } = cx.token;
  return cx.extraBraces > 0 && startsLine && !macro && indentation > 0 && column > indentation;
}

// block: '{' block-item* '}'
// The caller opens the scope, because a function's body shares one with its parameters.
export function blockInScope(cx: Context, current: CurrentFunction, yieldsValue = false): Block {
  const indentation = indentationAt(cx, cx.position);
  const at = cx.expect('{');
  const { enclosing } = cx;
  const body: Statement[] = [];
  while (!cx.sees('}') || isExtraBrace(cx, indentation)) {
    if (cx.sees('}')) {
      cx.error('c.extra-brace', cx.advance());
      cx.extraBraces--;
      continue;
    }
    if (cx.atEnd || current.ranIntoNext) {
      if (!current.isUnclosed) cx.error('c.unclosed-brace', current.suspectBrace ?? at);
      current.isUnclosed = true;
      break;
    }
    cx.recover(() => blockItem(cx, current, body, yieldsValue), skipStatement);
  }
  const end = current.isUnclosed ? cx.token : cx.advance();
  if (end.startsLine && end.column < indentation && !at.macro) current.suspectBrace ??= at;
  cx.enclosing = enclosing;
  return { kind: 'block', at, body, end };
}

export function block(cx: Context, current: CurrentFunction, yieldsValue = false): Block {
  const scope = cx.enterScope();
  const result = blockInScope(cx, current, yieldsValue);
  cx.leaveScope(scope);
  return result;
}

/** The inside of GNU's `({ ... })`, whose value is that of its last statement. */
export function statementExpression(cx: Context): Expression {
  const { enclosing, function: current } = cx;
  if (!current) cx.fail('c.outside-function', cx.token, { name: '({ })' });
  const { gaps, nesting } = cx;
  enterRegion(cx);
  for (let level = 0; level < STATEMENT_EXPRESSION_LEVELS; level++) cx.deepen();
  const { at, body } = block(cx, current, true);
  cx.nesting = nesting;
  cx.enclosing = enclosing;
  // The last statement may be one that was given up on.
  if (cx.gaps > gaps) cx.abandon();
  const last = body.at(-1);
  if (last?.kind === 'expression' && last.expression.type.kind !== 'void') {
    const result = last.expression;
    return { kind: 'statements', type: unqualified(result.type), at, body: body.slice(0, -1), result };
  }
  return { kind: 'statements', type: VOID, at, body };
}
