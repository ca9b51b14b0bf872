/** Works out where loose files belong in a program or a tree. */
import { isCode } from '../../../cell/code/file-kind.ts';
import { fileName, folderPrefix } from './entry.ts';

/** What is unclear, for the reader to settle: where one file goes, or which of several files is `path`. */
export type Doubt = { about: 'where' | 'which'; path: string; choices: string[] };
export type Settle = (doubt: Doubt) => Promise<string>;

/** How browsers, Windows and macOS name a second file of one name. */
const COPY_MARK = /(\s*[(（]\d+[)）]|(( - | |_)copy|( - |[ _的])?(副本|拷贝))( ?\d+)?| \d+)+(?=\.[^.]+$|$)/i;
/** Safari's way, which is also how people name new files. */
const NUMBERED = /[-_]\d+(?=\.[^.]+$)/;

/** `uart (1).c` and `uart.c.txt` were `uart.c`. */
export function originalName(name: string): string {
  return name
    .replace(/^Copy of /, '')
    .replace(COPY_MARK, '')
    .replace(/(\.([chs]|ld|mk|pl|json)|^Makefile)\.txt$/i, '$1')
    .replace(COPY_MARK, '');
}

/** The known paths that a file of this name could be, by the closest spelling that has any. */
function namesakes(name: string, known: string[]): string[] {
  const original = originalName(name);
  const tests = [
    (other: string) => other === name,
    (other: string) => other === original,
    (other: string) => other.toLowerCase() === original.toLowerCase(),
  ];
  return tests.map((test) => known.filter((path) => test(fileName(path)))).find((found) => found.length > 0) ?? [];
}

/** The longest known folder that a path's own folders end with: `user/` for `lab1/user/cat.c`. */
function folderNamedIn(path: string, folders: string[]): string | undefined {
  const matches = folders.filter((folder) => folder !== '' && `/${folderPrefix(path)}`.endsWith(`/${folder}`));
  return matches.sort((a, b) => b.length - a.length)[0];
}

/** The paths that a file may replace or take, going by its own name and folders alone. */
function homesOf(path: string, known: string[], folders: string[]): string[] {
  const name = fileName(path);
  const folder = folderNamedIn(path, folders);
  const all = namesakes(name, known);
  if (folder === undefined) return all;
  const there = namesakes(
    name,
    known.filter((other) => folderPrefix(other) === folder),
  );
  // It may be a new file in that folder, or in a folder that only happens to have that name.
  return there.length > 0 ? there : [folder + name, ...all];
}

/** Gives, for each path that the files go to, the one that it comes from. */
export async function place(texts: Map<string, string>, known: string[], settle: Settle): Promise<Map<string, string>> {
  const folders = [...new Set(known.map(folderPrefix))];
  const homes = new Map([...texts.keys()].map((path) => [path, homesOf(path, known, folders)]));
  /** Where the files of each given folder have gone for certain. */
  const moves = new Map<string, Set<string>>();
  for (const [path, [home, other]] of homes) {
    const from = folderPrefix(path);
    if (home !== undefined && !other) moves.set(from, (moves.get(from) ?? new Set<string>()).add(folderPrefix(home)));
  }
  const forNew = (path: string): string[] => {
    const name = fileName(path);
    const forCode = [...new Set(known.filter(isCode).map(folderPrefix))];
    // The book keeps its kernel at the top. A course's tree has no code there.
    const fits = (home: string): boolean => !isCode(name) || home.includes('/') || forCode.includes('');
    const [around] = [...moves.keys()].filter((from) => path.startsWith(from)).sort((a, b) => b.length - a.length);
    const withOthers = [...(moves.get(around) ?? [])].map((to) => to + path.slice(around.length)).filter(fits);
    if (withOthers.length > 0) return withOthers;
    return fits(name) || forCode.length === 0 ? [name] : forCode.map((to) => to + name);
  };

  const claims = new Map<string, string[]>();
  for (const [path, found] of homes) {
    const choices =
      found.length > 0 ? found : [...namesakes(fileName(path).replace(NUMBERED, ''), known), ...forNew(path)];
    const home = choices.length === 1 ? choices[0] : await settle({ about: 'where', path, choices });
    claims.set(home, [...(claims.get(home) ?? []), path]);
  }
  const sources = new Map<string, string>();
  for (const [path, choices] of claims) {
    const agree = choices.every((choice) => texts.get(choice) === texts.get(choices[0]));
    sources.set(path, agree ? choices[0] : await settle({ about: 'which', path, choices }));
  }
  return sources;
}

/**
 * In a whole program, `uart (1).c` beside `uart.c` would be ignored or clash. This leaves one of them, under the
 * proper name, and gives the files that it renamed by their new paths.
 */
export async function settleCopies<Contents extends string | Uint8Array>(
  files: Map<string, Contents>,
  known: string[],
  settle: Settle,
): Promise<Map<string, string>> {
  const copies = new Map<string, string[]>();
  for (const path of files.keys()) {
    const original = folderPrefix(path) + originalName(fileName(path));
    const isCopy = original !== path && isCode(original) && (files.has(original) || known.includes(original));
    if (isCopy) copies.set(original, [...(copies.get(original) ?? []), path]);
  }
  const renamed = new Map<string, string>();
  for (const [path, others] of copies) {
    const choices = files.has(path) ? [path, ...others] : others;
    const agree = choices.every((choice) => String(files.get(choice)) === String(files.get(choices[0])));
    const chosen = agree ? choices[0] : await settle({ about: 'which', path, choices });
    files.set(path, files.get(chosen) as Contents);
    for (const other of others) files.delete(other);
    if (chosen !== path) renamed.set(path, chosen);
  }
  return renamed;
}

/** Gives each file that a kernel's debug information names the text whose path ends most like it. */
export function matchSources(named: string[], texts: Map<string, string>): Map<string, string> {
  const likeness = (a: string, b: string): number => {
    const [ours, theirs] = [a, b].map((path) => path.split('/').reverse());
    const differs = ours.findIndex((part, at) => part !== theirs[at]);
    return differs < 0 ? ours.length : differs;
  };
  const folders = [...new Set(named.map(folderPrefix))];
  const matched = new Map<string, string>();
  for (const file of named) {
    // Given a whole tree, `user/printf.c` must not stand in for a `kernel/printf.c` that is missing.
    const inFolder = [...texts.keys()].some((path) => folderNamedIn(path, folders) === folderPrefix(file));
    const least = inFolder ? 2 : 1;
    const [best] = [...texts]
      .filter(([path]) => likeness(file, path) >= least)
      .sort(([a], [b]) => likeness(file, b) - likeness(file, a) || a.length - b.length);
    if (best) matched.set(file, best[1]);
  }
  return matched;
}
