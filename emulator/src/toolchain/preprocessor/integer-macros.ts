import { Condition } from './condition.ts';
import { Expander } from './expander.ts';
import { definedMacros, type Macro, type MacroTable } from './macro.ts';
import { BUILT_IN_FOLDER } from './predefined.ts';
import { Session } from './session.ts';

/** The macros of one file that stand for a number, such as a buffer's size or a register's bit. */
export interface IntegerMacros {
  file: string;
  values: Record<string, number>;
}

/** Enough for thousands of macros. Those beyond it are left out. */
const TOKEN_BUDGET = 200_000;

function numberFor(session: Session, { name }: Macro): number | undefined {
  const tokens = Expander.over(session, [name], name).rest();
  const isArithmetic = tokens.length > 0 && tokens.every(({ kind }) => kind !== 'identifier' && kind !== 'string');
  const value = isArithmetic ? new Condition(session, name, tokens, () => false).value() : undefined;
  const isExact = session.reporter.errorCount === 0 && Number.isSafeInteger(Number(value));
  // Most macros are not numbers, and that is no error.
  session.reporter.errorCount = 0;
  return isExact ? Number(value) : undefined;
}

/** For debug information. Macros are evaluated as `#if` would, so those with casts or `sizeof` are left out. */
export function integerMacros(macros: MacroTable): IntegerMacros[] {
  const session = new Session({ read: () => undefined }, macros);
  session.tokenBudget = TOKEN_BUDGET;
  const files = new Map<string, [string, number][]>();
  session.reporter.attempt(() => {
    for (const macro of definedMacros(macros)) {
      const { file, text } = macro.name;
      const value = macro.parameters || file.startsWith(BUILT_IN_FOLDER) ? undefined : numberFor(session, macro);
      if (value === undefined) continue;
      if (!files.has(file)) files.set(file, []);
      files.get(file)?.push([text, value]);
    }
  });
  return [...files].map(([file, entries]) => ({ file, values: Object.fromEntries(entries) }));
}
