/** Gives a text from content/labs/ the quotation marks that Markdown gives the pages. Code keeps its own. */
export function withCurlyQuotes(text: string): string {
  return text.replace(/`[^`]*`|['"]/g, (found, at: number) => {
    const opens = /^[\s(]?$/.test(text[at - 1] ?? '');
    if (found === '"') return opens ? '“' : '”';
    return found === "'" ? (opens ? '‘' : '’') : found;
  });
}
