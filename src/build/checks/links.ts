import { ELEMENT_NODE, parse, walkSync } from 'ultrahtml';
import type { Files } from '../files.ts';

/** The site is served under some path, so a link that climbs out of it, or starts with `/`, is dead. */
const SITE = 'https://host.invalid/book/';

interface Page {
  ids: Set<string>;
  links: string[];
}

function readPage(html: string): Page {
  const page: Page = { ids: new Set(), links: [] };
  walkSync(parse(html), (node) => {
    if (node.type !== ELEMENT_NODE) return;
    const { id, href, src } = node.attributes;
    if (id) page.ids.add(id);
    if (href ?? src) page.links.push(href ?? src);
  });
  return page;
}

/** Links in the built pages to a file or an anchor that the site lacks. Other sites are never asked. */
export function deadLinks(html: Files, allPaths: string[]): string[] {
  const pages = new Map([...html].map(([path, text]) => [path, readPage(text)]));

  const faultOf = (url: URL): string | undefined => {
    if (url.origin !== new URL(SITE).origin) return undefined;
    if (!url.href.startsWith(SITE)) return 'leaves the site. Make it relative';
    const name = decodeURIComponent(url.pathname.slice(new URL(SITE).pathname.length));
    const path = [name, `${name}index.html`, `${name}/index.html`].find((each) => allPaths.includes(each));
    if (!path) return 'leads nowhere';
    const anchor = decodeURIComponent(url.hash.slice(1));
    return anchor && pages.get(path)?.ids.has(anchor) === false ? 'has no such anchor' : undefined;
  };

  return [...pages].flatMap(([path, { links }]) =>
    [...new Set(links)].flatMap((link) => {
      const fault = faultOf(new URL(link, SITE + path));
      return fault ? [`${path}: the link ${decodeURI(link)} ${fault}.`] : [];
    }),
  );
}
