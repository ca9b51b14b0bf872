/** Finds a share link's data in what chat or mail has made of it. zlib's checksum tells if the guess was right. */

/** The closing word shows a link that was cut short, and keeps chat programs from trimming a last `-` or `_`. */
const WHOLE = /v1\.([\w-]+)\.end/g;
const BEGINNING = /(?:^|#)v(?:(\d+)(?:\.|$)|$)/;
const MARKUP = /&(?:[a-z]{2,6}|#\d{1,6}|#x[\da-f]{1,5});|<w?br ?\/?>/gi;
/** Each redirector that a link passes through encodes it once more. */
const MOST_ENCODINGS = 4;

export interface LinkText {
  /** What stands between each `v1.` and its `.end`. Mail often has a link twice, once shortened. */
  candidates: string[];
  /** Set if the text has at least the beginning of a link. */
  version?: number;
}

export function findLink(text: string): LinkText {
  let plain = text;
  for (let round = 0; round < MOST_ENCODINGS; round++)
    plain = plain.replace(/(?:%[\da-f]{2}){1,4096}/gi, percentDecoded);
  plain = plain
    .replace(MARKUP, '')
    // Word processors join two hyphens into a dash, and have hyphens of their own.
    .replace(/[–—]/g, '--')
    .replace(/[\u2010\u2011]/g, '-')
    // Line breaks, quotation marks and invisible characters may stand anywhere, even within `.end`.
    .replace(/[^\w.#-]+/g, '');
  const candidates = [...new Set(Array.from(plain.matchAll(WHOLE), ([, data]) => data))];
  const beginning = BEGINNING.exec(plain);
  return { candidates, version: candidates.length > 0 ? 1 : beginning ? Number(beginning[1] ?? 1) : undefined };
}

function percentDecoded(escapes: string): string {
  const bytes = Uint8Array.from(escapes.slice(1).split('%'), (digits) => Number.parseInt(digits, 16));
  return new TextDecoder().decode(bytes);
}

/** The part of a page's address that would hold a link: the query too, where its `#` was encoded after one. */
export function linkTextOf({ search, hash }: Pick<URL, 'search' | 'hash'>): string {
  return /%(?:25)*23v/.test(search) ? search + hash : hash.slice(1);
}
