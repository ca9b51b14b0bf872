/** Finds what built scripts and styles use that one of the oldest supported browsers lacks, by MDN's tables. */
import { createRequire } from 'node:module';
import postcss from 'postcss';
import ts from 'typescript';
import { OLDEST } from '#site/build/browsers.ts';

const { api, javascript, css, webassembly } = createRequire(import.meta.url)('@mdn/browser-compat-data');

const isNoLater = (version: string, than: string) =>
  /\d/.test(version) && version.replace('≤', '').localeCompare(than, 'en', { numeric: true }) <= 0;

/** A prefixed form counts, since the build adds prefixes. */
function isLacking(feature): boolean {
  const support = feature?.__compat?.support;
  const has = ([browser, oldest]) =>
    [support[browser]]
      .flat()
      .some(
        ({ version_added: added, version_removed: removed, flags }) =>
          !flags && isNoLater(added || '', oldest) && !(removed && isNoLater(removed, oldest)),
      );
  return !!support && !Object.entries(OLDEST).every(has);
}

const interfaces = { ...api, ...javascript.builtins, WebAssembly: webassembly.api };
const members = Object.values(interfaces)
  .flatMap((each) => Object.entries(each))
  .map(([name, feature]) => [name.replace(/_static$/, ''), feature]);
const oldNames = new Set(members.filter(([, feature]) => !isLacking(feature)).map(([name]) => name));
/** A script does not say of what type an object is, so these are the names that no older interface has. */
const newNames = new Set(members.map(([name]) => name).filter((name) => !oldNames.has(name)));
const GLOBALS = { navigator: 'Navigator', document: 'Document', window: 'Window', performance: 'Performance' };
const GIVES_ITERATOR = /^(keys|values|entries|matchAll)$/;

/** Members that are reached with `?.` are taken to be optional, and those that the scripts define to be their own. */
export function newInScripts(scripts: Map<string, string>): Map<string, string> {
  const [found, methods, own] = [new Map<string, string>(), new Map<string, string>(), new Set<string>()];
  for (const [file, text] of scripts) {
    const visit = (node: ts.Node): void => {
      if (ts.isClassElement(node) || ts.isObjectLiteralElement(node)) own.add(node.name?.text);
      if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken)
        own.add(node.left.name?.text);
      if (ts.isRegularExpressionLiteral(node) && /\/\w*v\w*$|\(\?[ims-]+:/.test(node.text)) found.set(node.text, file);
      if ((ts.isNewExpression(node) || ts.isCallExpression(node)) && !node.questionDotToken) {
        const { expression: callee } = node;
        if (ts.isIdentifier(callee)) {
          const global = Object.hasOwn(interfaces, callee.text) ? interfaces[callee.text] : api.Window[callee.text];
          if (isLacking(global)) found.set(callee.text, file);
        } else if (ts.isPropertyAccessExpression(callee) && !callee.questionDotToken) {
          const { expression: owner, name } = callee;
          const type = ts.isIdentifier(owner) && interfaces[GLOBALS[owner.text] ?? owner.text];
          const isOnIterator =
            ts.isCallExpression(owner) &&
            GIVES_ITERATOR.test(owner.expression.name?.text) &&
            owner.expression.expression.text !== 'Object';
          if (type && isLacking(type[`${name.text}_static`] ?? type[name.text]))
            found.set(`${owner.text}.${name.text}`, file);
          else if (isOnIterator && isLacking(interfaces.Iterator[name.text])) found.set(`Iterator.${name.text}`, file);
          else if (newNames.has(name.text)) methods.set(name.text, file);
        }
      }
      node.forEachChild(visit);
    };
    visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  }
  return new Map([...found, ...[...methods].filter(([name]) => !own.has(name))]);
}

/** Functions and units are filed under the types that they give. */
function descendants(feature): [string, unknown][] {
  return Object.entries(feature).flatMap((entry) => (entry[0] === '__compat' ? [] : [entry, ...descendants(entry[1])]));
}
const types = new Map(descendants(css.types).reverse());

/** What stands within `@supports` is not looked at. A rule is dropped whole for `:has()`, so each is named by its subject. */
export function newInStyles(styles: Map<string, string>): Map<string, string> {
  const found = new Map<string, string>();
  for (const [file, text] of styles) {
    const note = (name: string, feature: unknown) => isLacking(feature) && found.set(name, file);
    const words = (within: string, pattern: RegExp) => Array.from(within.matchAll(pattern), ([, word]) => word);
    const visit = (node): void => {
      if (node.type === 'atrule') {
        if (node.name === 'supports') return;
        const rule = css['at-rules'][node.name];
        note(`@${node.name}`, rule);
        for (const feature of words(node.params, /\(([a-z-]+)/g)) note(`@${node.name} (${feature})`, rule?.[feature]);
      } else if (node.type === 'rule') {
        if (node.parent.type === 'rule') note('nesting', css.selectors.nesting);
        for (const name of words(node.selector, /:([a-z-]+)/g))
          if (name !== 'has') note(`:${name}`, css.selectors[name]);
        for (const selector of node.selectors.filter((each) => each.includes(':has('))) {
          note(`${/[.\w-]+/.exec(selector.replace(/^((html)?:root:has|:is)/, ''))}:has`, css.selectors.has);
        }
      } else if (node.type === 'decl') {
        const property = css.properties[node.prop];
        const value = node.value.replace(/url\(.*?\)|".*?"|--[\w-]+|#\w+/g, '');
        note(node.prop, property);
        if (!isLacking(property))
          for (const word of words(value, /([a-z-]+)/g)) note(`${node.prop}: ${word}`, property?.[word]);
        for (const name of words(value, /([a-z-]+)\(/g)) note(`${name}()`, types.get(name));
        for (const unit of words(value, /\d([a-z]+)\b/g)) note(unit, css.types.length[unit]);
      }
      for (const child of node.nodes ?? []) visit(child);
    };
    visit(postcss.parse(text));
  }
  return found;
}
