/** The names that follow `struct`, `union` and `enum`. */
import type { Token } from '../../preprocessor/token.ts';
import { reportClash } from '../check/symbols.ts';
import { typeName } from '../check/type-names.ts';
import type { Context, Tag } from '../context.ts';

/**
 * Reads the optional tag, and finds or declares its type. A body, or the form `struct s;`, declares it in the current
 * scope even if an outer one has it.
 */
export function tagDeclaration(cx: Context, keyword: string, create: (name?: string) => Tag['type']): Tag {
  const name: Token | undefined = cx.sees('{') ? undefined : cx.expectName();
  const hasBody = cx.sees('{');
  if (!name) return { keyword, type: create(), hasBody, at: cx.token };
  const earlier = hasBody || cx.sees(';') ? cx.tags.getInCurrent(name.text) : cx.tags.get(name.text);
  if (earlier && earlier.keyword !== keyword) {
    reportClash(cx, 'c.wrong-tag', name, earlier.at, { type: typeName(earlier.type) });
    cx.abandon();
  }
  if (earlier?.hasBody && hasBody) {
    reportClash(cx, 'c.redefined', name, earlier.at);
  } else if (earlier) {
    return hasBody ? Object.assign(earlier, { hasBody, at: name }) : earlier;
  }
  const tag = { keyword, type: create(name.text), hasBody, at: name };
  if (cx.inParameters) cx.warning('c.tag-in-parameters', name, { type: typeName(tag.type) });
  cx.tags.set(name.text, tag);
  return tag;
}
