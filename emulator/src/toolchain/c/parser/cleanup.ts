import { LIMITS } from '../../limits.ts';
import type { Token } from '../../preprocessor/token.ts';
import type { Cleanup } from '../ast.ts';
import { call } from '../check/calls.ts';
import { takeAddress } from '../check/unary.ts';
import type { Context } from '../context.ts';
import { identifier } from './primary.ts';

/** Has `handler(&name)` called on every way out of the scope of a local that has just been declared. */
export function addCleanup(cx: Context, name: Token, handler: Token): Cleanup {
  const outer = cx.enclosing.cleanup;
  const depth = (outer?.depth ?? 0) + 1;
  if (depth > LIMITS.nesting) cx.reporter.fatal('c.limit-nesting', name, { limit: LIMITS.nesting });
  const callee = identifier(cx, handler);
  if (callee.type.kind !== 'function') cx.fail('c.bad-attribute', handler, { name: 'cleanup' });
  const cleanup = { call: call(cx, callee, [takeAddress(cx, identifier(cx, name), name)], handler), outer, depth };
  cx.enclosing = { ...cx.enclosing, cleanup };
  return cleanup;
}

/** Counts the cleanups that a jump from here may have to run. */
export function spendCleanups(cx: Context, at: Token): void {
  cx.cleanupCount += cx.enclosing.cleanup?.depth ?? 0;
  if (cx.cleanupCount > LIMITS.cleanups) cx.reporter.fatal('c.limit-cleanups', at, { limit: LIMITS.cleanups });
}
