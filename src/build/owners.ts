import { basename } from 'node:path';
import { programs } from '#content/labs/programs.ts';
import { readFiles } from './files.ts';

const WIDGET = /<(Listing|Experiment|Exercise)\s+id="([^"]+)"/g;

/** Where each thing that can own a draft or a link is: `listing/uartstart` is at `console-output/#listing-uartstart`. */
export function ownerPages(): Map<string, string> {
  const pages = new Map([['playground', 'playground/']]);
  for (const { name } of programs) pages.set(`playground/${name}`, `playground/#${name}`);
  for (const [name, text] of readFiles('content', /^[^/]+\.mdx$/)) {
    const page = name === 'index.mdx' ? '' : `${basename(name, '.mdx')}/`;
    for (const [, widget, id] of text.matchAll(WIDGET)) {
      const kind = widget.toLowerCase();
      pages.set(`${kind}/${id}`, `${page}#${kind}-${id}`);
    }
  }
  return pages;
}
