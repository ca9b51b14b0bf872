import ts from 'typescript';
import { LANGUAGES } from '../../i18n/language.ts';
import { type Files, lineAt } from '../files.ts';

/** One thing said in each language, in the order of `LANGUAGES`. */
type Versions = (ts.Node | undefined)[];

/**
 * What one language lacks in each `defineStrings(…)` and each `{ en, 'zh-cn' }`. These are type errors too, but the
 * build checks no types, and never runs the code that only a browser loads.
 */
export function untranslatedStrings(modules: Files): string[] {
  return [...modules].flatMap(([path, text]) => {
    if (!/defineStrings|\ben:|'zh-cn':/.test(text)) return [];
    const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
    const problems: string[] = [];
    const visit = (node: ts.Node): void => {
      for (const gap of gapsIn(versionsOf(node), 'this text')) {
        problems.push(`${path}:${lineAt(text, node.getStart(file))}: ${gap}`);
      }
      node.forEachChild(visit);
    };
    visit(file);
    return problems;
  });
}

function versionsOf(node: ts.Node): Versions {
  if (ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === 'defineStrings') {
    return LANGUAGES.map((_, index) => node.arguments[index]);
  }
  const members = membersOf(node);
  return members ? LANGUAGES.map((language) => members.get(language)) : [];
}

function gapsIn(versions: Versions, name: string): string[] {
  if (!versions.some(saysSomething)) return [];
  const lacking = LANGUAGES.filter((_, index) => isBlank(versions[index]));
  if (lacking.length > 0) return [`${lacking.join(' and ')} lacks ${name}.`];
  const tables = versions.map(membersOf);
  if (tables.includes(undefined)) return [];
  const keys = new Set(tables.flatMap((table) => [...(table?.keys() ?? [])]));
  return [...keys].flatMap((key) =>
    gapsIn(
      tables.map((table) => table?.get(key)),
      `"${key}"`,
    ),
  );
}

const isBlank = (node?: ts.Node): boolean => !node || (ts.isStringLiteralLike(node) && node.text === '');

/** Punctuation and spaces may be needed in one language only. */
const saysSomething = (node?: ts.Node): boolean =>
  !!node && (!ts.isStringLiteralLike(node) || /\p{L}/u.test(node.text));

/** Undefined unless it is an object literal all of whose keys can be read off. */
function membersOf(node?: ts.Node): Map<string, ts.Node> | undefined {
  if (!node || !ts.isObjectLiteralExpression(node)) return undefined;
  const members = new Map<string, ts.Node>();
  for (const property of node.properties) {
    if (!property.name || ts.isComputedPropertyName(property.name)) return undefined;
    members.set(property.name.text, ts.isPropertyAssignment(property) ? property.initializer : property);
  }
  return members;
}
