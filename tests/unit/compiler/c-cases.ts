import { readdirSync, readFileSync } from 'node:fs';
import type { Outcome } from '../../support/c-program.ts';

const FOLDER = new URL('./cases/', import.meta.url);

/** A case is one line: the expected value, then statements whose last one gives the actual value. */
const PRELUDE = [
  'void report(long);',
  'static void check(long line, long expected, long actual) { report(line); report(expected); report(actual); }',
].join(' ');

/** Files of one-line cases, each a whole program. The prelude leaves their line numbers as they are. */
export const CASE_FILES = readdirSync(FOLDER).map((name) => {
  const text = readFileSync(new URL(name, FOLDER), 'utf8');
  const macro = '#define CASE(expected, ...) check(__LINE__, (long)(expected), (long)({ __VA_ARGS__; }))';
  return { name, text, source: `${PRELUDE}\n${macro}\n#line 1\n${text}` };
});

/** Says which cases gave the wrong value or never ran. */
export function failedCases(text: string, { reports }: Outcome): string[] {
  const results = new Map<number, bigint[]>();
  for (let i = 0; i < reports.length; i += 3) results.set(Number(reports[i]), reports.slice(i + 1, i + 3));
  return text.split('\n').flatMap((line, index) => {
    if (!/^\s*CASE\(/.test(line)) return [];
    const [expected, actual] = results.get(index + 1) ?? [];
    if (actual !== undefined && actual === expected) return [];
    return [`line ${index + 1} ${actual === undefined ? 'never ran' : `gave ${actual}`}: ${line.trim()}`];
  });
}
