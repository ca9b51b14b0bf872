import { type Files, lineAt } from '../files.ts';

const FENCE = /^[ \t>]*(`{3,}|~{3,})[ \t]*([\w+-]*).*\n([\s\S]*?)^[ \t>]*\1/gm;
const ELEMENT = /<pre\b[^>]*>([\s\S]*?)<\/pre>|<Code\b([\s\S]*?)\/>/g;

const SOURCE_LANGUAGES = ['c', 'h', 'cc', 'cpp', 'c++', 's', 'asm', 'assembly', 'gas', 'riscv'];
const PLAIN_LANGUAGES = ['', 'text', 'txt', 'plain', 'plaintext'];
const LOOKS_LIKE_SOURCE = [
  /^\s*#\s*(?:define|include)\b/m,
  /(?:\)\s*[;{]|=.*;|\breturn\b.*;)\s*(?:\/\/.*)?$/m,
  /^\s*(?:\w+:\s*)?[a-z.]+\s+(?:[ast]\d+|ra|sp|zero)\s*,/m,
];

const looksLikeSource = (text: string): boolean => LOOKS_LIKE_SOURCE.some((pattern) => pattern.test(text));

/** C or assembly that a page spells out, labelled or not, instead of cutting it from a program that runs. */
export function pastedCode(pages: Files): string[] {
  return [...pages].flatMap(([path, text]) => {
    const fences = [...text.matchAll(FENCE)].filter(([, , label, code]) => {
      const language = label.toLowerCase();
      return SOURCE_LANGUAGES.includes(language) || (PLAIN_LANGUAGES.includes(language) && looksLikeSource(code));
    });
    const elements = [...text.matchAll(ELEMENT)].filter(([, content, props = '']) => {
      const language = /lang="([^"]*)"/.exec(props)?.[1] ?? '';
      return SOURCE_LANGUAGES.includes(language) || looksLikeSource(content ?? props);
    });
    return [...fences, ...elements].map(
      ({ index }) => `${path}:${lineAt(text, index)}: pasted C or assembly. Mark a region, and use <Listing>.`,
    );
  });
}
