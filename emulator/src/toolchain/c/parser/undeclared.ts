/** What to say of a name that nothing has declared. The parser is just past it. */
import { headerDefining } from '../../preprocessor/headers.ts';
import type { Token } from '../../preprocessor/token.ts';
import type { Global } from '../ast.ts';
import { isInCLibrary } from '../check/library.ts';
import { assumeFunction } from '../check/symbols.ts';
import { IMPLICIT_FUNCTION } from '../check/type-rules.ts';
import type { Context } from '../context.ts';
import { BUILTINS } from '../features.ts';
import { STATEMENT_KEYWORDS } from '../keywords.ts';
import { RESPELLINGS } from '../typos.ts';

function isFollowedByBody(cx: Context): boolean {
  let ahead = 0;
  for (let depth = 0; cx.peek(ahead).kind !== 'end' && (depth > 0 || ahead === 0); ahead++) {
    depth += Number(cx.peek(ahead).text === '(') - Number(cx.peek(ahead).text === ')');
  }
  return cx.peek(ahead).text === '{' || cx.peek(ahead).kind !== 'punctuator';
}

function reportImplicitFunction(cx: Context, at: Token): void {
  const name = at.text;
  const respelt = RESPELLINGS.get(name);
  if (respelt && isFollowedByBody(cx)) cx.fail('c.respell', at, { found: name, suggestion: respelt });
  const functions = cx.names.names((binding) => binding.kind === 'object' && binding.symbol.kind === 'function');
  const suggestion = cx.suggest(name, functions, cx.macroNames, STATEMENT_KEYWORDS, ['sizeof'], BUILTINS);
  // `whlie (x) {` is not a call.
  if (suggestion && STATEMENT_KEYWORDS.has(suggestion) && isFollowedByBody(cx))
    cx.fail('c.undeclared-suggest', at, { name, suggestion });
  if (suggestion) cx.warning('c.implicit-function-suggest', at, { name, suggestion });
  else cx.warning(isInCLibrary(name) ? 'c.implicit-library' : 'c.implicit-function', at, { name });
}

/** `#define F (x) ...` has no parameter: it expands to `(x) ...`, and leaves the arguments of `F(1)` behind. */
function checkMacroSpace(cx: Context, { macro }: Token): void {
  const [before, open] = [cx.tokens[cx.position - 3], cx.tokens[cx.position - 2]];
  if (!macro || before?.macro === macro || open.macro !== macro || open.text !== '(') return;
  let ahead = 0;
  while (cx.peek(ahead).text === ',') ahead += 2;
  const [close, body] = [cx.peek(ahead), cx.peek(ahead + 1)];
  const isBody = body.macro === macro && (body.kind !== 'punctuator' || body.text === '(');
  if (close.text === ')' && isBody) cx.blameMacro({ code: 'c.macro-space', at: macro, params: { name: macro.text } });
}

/** `cons.w` for `w`, from the last variable declared that has such a member. */
function asMember(cx: Context, name: string): string | undefined {
  let found: string | undefined;
  for (const owner of cx.names.names(({ kind }) => kind === 'object')) {
    const binding = cx.names.get(owner);
    const type = binding?.kind === 'object' ? binding.symbol.type : undefined;
    const record = type?.kind === 'pointer' ? type.target : type;
    if (record?.kind !== 'record' || !cx.records.get(record.definition)?.paths.has(name)) continue;
    found = `${owner}${record === type ? '.' : '->'}${name}`;
  }
  return found;
}

/** Only a function can do without a declaration. */
export function undeclaredName(cx: Context, at: Token): Global {
  const name = at.text;
  if (cx.macroNames.has(name) && !cx.sees('(') && !at.frozen) cx.fail('c.unexpanded-macro', at, { name });
  const header = headerDefining(name);
  const isBuiltin = name.startsWith('__builtin_');
  if (cx.sees('(') && !header && !isBuiltin) {
    const known = cx.linked.get(name);
    if (!known || cx.facts(known).assumed !== 'implicit') reportImplicitFunction(cx, at);
    return assumeFunction(cx, name, IMPLICIT_FUNCTION, 'implicit', at);
  }
  checkMacroSpace(cx, at);
  cx.names.set(name, { kind: 'broken', at });
  if (header) cx.fail('c.undeclared-header', at, { name, header });
  if (isBuiltin) {
    // The prefix would make any two of them look alike.
    const stems = [...BUILTINS].map((builtin) => builtin.replace('__builtin_', ''));
    const stem = cx.suggest(name.replace('__builtin_', ''), stems);
    if (stem) cx.fail('c.undeclared-suggest', at, { name, suggestion: `__builtin_${stem}` });
    cx.fail('c.unsupported', at, { name });
  }
  const declared = cx.names.names(({ kind }) => kind !== 'broken');
  const suggestion = cx.suggest(name, declared, cx.macroNames, STATEMENT_KEYWORDS, BUILTINS);
  if (suggestion) cx.fail('c.undeclared-suggest', at, { name, suggestion });
  const member = cx.maySuggest ? asMember(cx, name) : undefined;
  if (member) cx.fail('c.undeclared-member', at, { name, suggestion: member });
  cx.fail('c.undeclared', at, { name });
}
