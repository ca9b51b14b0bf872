import { Mistake } from './messages.ts';
import { outermost, type Span, type Statement } from './statements.ts';
import { unquote } from './strings.ts';

export interface Macro {
  name: string;
  parameters: { name: string; fallback: string; required: boolean; variadic: boolean }[];
  body: Statement[];
}

const JOINS_BEFORE = /[-+*/%|&^<>=!,:)]/;
const JOINS_AFTER = /[-+*/%|&^<>=!~,:(]/;

/** Splits at commas, and at blanks too unless an operator stands beside them. Gives where each piece starts. */
export function splitArguments(text: string): { text: string; start: number }[] {
  const pieces = [];
  let [start, next] = [0, 0];
  for (const end of outermost(text, ', ')) {
    if (end < next) continue;
    for (next = end + 1; text[next] === ' '; ) next++;
    if (text[end] === ' ' && (JOINS_AFTER.test(text[end - 1] ?? ',') || JOINS_BEFORE.test(text[next] ?? ','))) continue;
    pieces.push({ text: text.slice(start, end).trim(), start });
    start = next;
  }
  if (text !== '') pieces.push({ text: text.slice(start).trim(), start });
  return pieces;
}

/** `header` is what follows `.macro`: the name, then parameters such as `reg`, `size=8`, `to:req` and `rest:vararg`. */
export function defineMacro(header: Span, body: Statement[]): Macro {
  const words = splitArguments(header.text).map(({ text }) => {
    const match = /^([A-Za-z_.$][\w.$]*) *(?:: *(req|vararg) *)?(?:=(.*))?$/.exec(text);
    if (!match) throw new Mistake('asm-expected-name', { text }, header);
    const [, name, qualifier, fallback = ''] = match;
    return {
      name,
      fallback: unquote(fallback.trim()),
      required: qualifier === 'req',
      variadic: qualifier === 'vararg',
    };
  });
  if (words.length === 0) throw new Mistake('asm-missing-operand');
  return { name: words[0].name.toLowerCase(), parameters: words.slice(1), body };
}

/** The text for each parameter, from arguments given in order or as `name=value`. */
export function bindArguments({ name, parameters }: Macro, text: string): Map<string, string> {
  const values = new Map(parameters.map((parameter) => [parameter.name, parameter.fallback]));
  let next = 0;
  for (const argument of splitArguments(text)) {
    const keyword = /^([\w.$]+) *=(?!=) *(.*)$/.exec(argument.text);
    if (keyword && values.has(keyword[1])) {
      values.set(keyword[1], unquote(keyword[2]));
      continue;
    }
    const parameter = parameters[next++];
    if (!parameter) throw new Mistake('asm-macro-arguments', { name });
    const value = parameter.variadic ? text.slice(argument.start) : unquote(argument.text);
    if (value !== '') values.set(parameter.name, value);
    if (parameter.variadic) break;
  }
  const missing = parameters.find((parameter) => parameter.required && values.get(parameter.name) === '');
  if (missing) throw new Mistake('asm-macro-argument-missing', { name, parameter: missing.name });
  return values;
}

/** Replaces `\name` by its value and drops `\()`. `spend` hears of each piece before it is joined, and may refuse. */
export function substitute(text: string, values: Map<string, string>, spend: (length: number) => void): string {
  return text.replace(/\\(\(\)|@|[\w.$]+)/g, (whole, name: string) => {
    const value = name === '()' ? '' : (values.get(name) ?? whole);
    spend(value.length);
    return value;
  });
}
