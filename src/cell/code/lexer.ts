import { isAssembly } from './file-kind.ts';

/** `directive` is the preprocessor's `#define`, and `mnemonic` the first word of an instruction. */
type TokenKind = 'comment' | 'string' | 'number' | 'directive' | 'keyword' | 'mnemonic' | 'name' | 'sign';

export interface Token {
  kind: TokenKind;
  text: string;
  /** Its offset in the text. */
  from: number;
}

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));

export const TYPE_WORDS = words('void char short int long float double signed unsigned _Bool struct union enum');
export const QUALIFIERS = words('const volatile restrict static extern inline register typedef _Atomic _Noreturn');
const OTHER_WORDS = words(
  'if else for while do switch case default break continue return goto sizeof typeof asm __asm__ __attribute__',
);
export const KEYWORDS: ReadonlySet<string> = new Set([...TYPE_WORDS, ...QUALIFIERS, ...OTHER_WORDS]);

const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$(?![^]))`;
const DIRECTIVE = String.raw`#[ \t]*(?:include|define|undef|ifn?def|if|elif|else|endif|pragma|error)\b`;
const STRING = String.raw`"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|<(?<=include[ \t]{0,9}<)[^>\n]*>`;

const pattern = (comment: string, name: string): RegExp =>
  new RegExp(String.raw`(${DIRECTIVE})|(${comment})|(${STRING})|(\d[\w.]*)|(${name})|->|##|\S`, 'g');
const C = pattern(COMMENT, String.raw`[A-Za-z_]\w*`);
const ASSEMBLY = pattern(`${COMMENT}|#(?!#).*`, String.raw`[A-Za-z_.][\w.]*`);
const GROUPS = ['directive', 'comment', 'string', 'number', 'name'] as const;

/** Cuts C, assembly or a linker script into tokens. It takes any text, since a reader's is mostly half written. */
export function lex(file: string, text: string): Token[] {
  const inAssembly = isAssembly(file);
  const tokens: Token[] = [];
  let end = 0;
  for (const match of text.matchAll(inAssembly ? ASSEMBLY : C)) {
    const { 0: word, index: from } = match;
    let kind: TokenKind = GROUPS.find((_, group) => match[group + 1] !== undefined) ?? 'sign';
    const previous = tokens.at(-1)?.text;
    const startsStatement = !previous || previous === ':' || previous === ';' || text.slice(end, from).includes('\n');
    end = from + word.length;
    if (kind === 'name' && !inAssembly && KEYWORDS.has(word)) kind = 'keyword';
    const isInstruction = inAssembly && startsStatement && word[0] !== '.' && !/[:(]/.test(text[end] ?? '');
    if (kind === 'name' && isInstruction) kind = 'mnemonic';
    tokens.push({ kind, text: word, from });
  }
  return tokens;
}

const COLOURS: Partial<Record<TokenKind, string>> = {
  comment: 'tc',
  string: 'ts',
  number: 'tn',
  directive: 'tk',
  keyword: 'tk',
  mnemonic: 'tk',
};

export interface Coloured {
  from: number;
  to: number;
  /** A class of code.css. */
  colour: string;
}

/** The stretches of a text that have a colour. They are those that the site's build gives a listing. */
export function colours(file: string, text: string): Coloured[] {
  const opener = isAssembly(file) ? ':' : '(';
  return lex(file, text).flatMap(({ kind, text: word, from }, index, tokens) => {
    const isName = kind === 'name' || word === '__attribute__';
    const isTitle = isName && (tokens[index + 1]?.text === opener || tokens[index - 1]?.text === '#define');
    const colour = isTitle ? 'tf' : COLOURS[kind];
    return colour ? [{ from, to: from + word.length, colour }] : [];
  });
}
