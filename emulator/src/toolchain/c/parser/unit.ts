import type { TranslationUnit } from '../ast.ts';
import { finishSymbols } from '../check/symbols.ts';
import type { Context } from '../context.ts';
import { simpleAsm } from './asm.ts';
import { declaration, startsDeclaration } from './declarations.ts';
import { skipStatement, skipToMargin } from './recovery.ts';

/** `main() {`, whose type is left out, rather than a statement that has fallen out of its function. */
function startsUntypedDeclaration(cx: Context): boolean {
  const { kind, text, column } = cx.token;
  return kind === 'identifier' && (!cx.names.get(text) || (column === 1 && cx.peek().text === '('));
}

// external-declaration: declaration | simple-asm ';' | ';'
function externalDeclaration(cx: Context, unit: TranslationUnit): void {
  const at = cx.token;
  const text = simpleAsm(cx);
  if (text !== undefined) {
    unit.assembly.push({ text, at });
    cx.expectSemicolon();
  } else if (startsDeclaration(cx) || cx.sees('__attribute__') || startsUntypedDeclaration(cx)) {
    declaration(cx, []);
  } else if (!cx.accept(';')) {
    cx.error('c.expected-declaration', at, { found: at.text });
    cx.gaps++;
    skipToMargin(cx);
  }
}

// translation-unit: external-declaration*
export function translationUnit(cx: Context, file: string): TranslationUnit {
  const unit: TranslationUnit = { file, globals: cx.globals, assembly: [] };
  while (!cx.atEnd) cx.recover(() => externalDeclaration(cx, unit), skipStatement);
  finishSymbols(cx);
  return unit;
}
