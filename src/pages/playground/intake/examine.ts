/** The one way in: works out from its contents what the reader has dropped or picked. */
import { findCourseTrees, MAKEFILE_NAMES } from '#emulator/course/recognize.ts';
import { MIB } from '#emulator/machine/map.ts';
import { isCode } from '../../../cell/code/file-kind.ts';
import { entryOf, unpacked } from './archives.ts';
import {
  CLUTTER,
  type Entry,
  fileName,
  folderPrefix,
  type Given,
  INTAKE_LIMITS,
  IntakeError,
  isSourcePath,
} from './entry.ts';
import { findImages, type Images, type Role, readImage } from './images.ts';
import { readSources, readTree, type Sources, type TreeFiles } from './sources.ts';
import { textOf } from './text.ts';

export type Intake =
  /** `images` were given beside the tree, so they may be what the reader wants to run. */
  | ({ kind: 'tree'; name: string; images: Images } & TreeFiles)
  /** One of the book's programs: a folder with a build.json. */
  | ({ kind: 'program' } & Sources)
  | ({ kind: 'loose'; images: Images } & Sources)
  | { kind: 'work'; bytes: Uint8Array }
  /** Ask the reader, and examine again with the answer. */
  | { kind: 'several'; of: 'folder' | Role; paths: string[] };

export interface Hints {
  /** The paths that the reader has chosen among several. */
  chosen?: string[];
  /** The reader has said what this one file is. */
  role?: Role;
}

/** Whatever the files hold, the outcome is an answer, an `IntakeError` or an `InputError`. */
export async function examine(given: Given[], { chosen = [], role }: Hints = {}): Promise<Intake> {
  const wanted = given.filter(({ path }) => !CLUTTER.test(path));
  let entries = await unpacked(wanted.map(entryOf), ({ path }) => !path.includes('/'));
  if (role && entries.length === 1) {
    return { kind: 'loose', texts: new Map(), skipped: [], images: { [role]: await readImage(entries[0], role) } };
  }
  // A zip of a zip is what a course's site gives for a submission.
  if (!entries.some(({ path }) => isCode(path))) entries = await unpacked(entries, () => true);
  const { trees, programs } = rootsAmong(entries.map(({ path }) => path));
  const roots = [...trees, ...programs].sort();
  const root = roots.length === 1 ? roots[0] : roots.find((path) => chosen.includes(path));
  if (roots.length === 0) return examineLoose(entries, chosen);
  if (root === undefined) return { kind: 'several', of: 'folder', paths: roots };

  const inside = entries.flatMap((entry) =>
    entry.path.startsWith(root) ? { ...entry, path: entry.path.slice(root.length) } : [],
  );
  const outside = entries.filter(({ path }) => !roots.some((other) => path.startsWith(other)));
  const strays = outside.map(({ path }) => path).filter(isCode);
  if (programs.includes(root)) {
    const sources = await readSources(inside.filter(({ path }) => !path.startsWith('build/')));
    return { kind: 'program', ...sources, skipped: [...sources.skipped, ...strays] };
  }
  const images = await imagesAmong(outside, chosen, false);
  if ('kind' in images) return images;
  const { files, skipped } = await readTree(inside);
  const name = fileName(root.slice(0, -1)) || (given.length === 1 ? given[0].path : 'xv6');
  return { kind: 'tree', name: withoutEnding(name), files, skipped: [...skipped, ...strays], images };
}

const withoutEnding = (name: string): string => name.replace(/(?!^)\.(zip|tgz|tar|tar\.gz)$/i, '');

/** The folders that are built on their own. One within another is not. */
function rootsAmong(paths: string[]): { trees: string[]; programs: string[] } {
  const holding = (names: string[]): string[] =>
    paths.filter((path) => names.includes(fileName(path)) && !/(^|\/)\./.test(path)).map(folderPrefix);
  const has = (folder: string, ending: string): boolean =>
    paths.some((path) => path.startsWith(folder) && path.endsWith(ending));
  const programs = holding(['build.json']).filter((folder) => ['.c', '.S', '.s'].some((end) => has(folder, end)));
  // A kernel with its sources at the top is built by its Makefile too, unless that is the one that the book exports.
  const flat = holding(MAKEFILE_NAMES).filter((folder) => has(folder, '.ld') && !paths.includes(`${folder}mkfs.sh`));
  const courses = findCourseTrees(paths);
  const trees = (courses.length > 0 ? courses : flat).filter((folder) => !programs.includes(folder));
  const all = [...trees, ...programs];
  const isOutermost = (folder: string): boolean => !all.some((other) => other !== folder && folder.startsWith(other));
  return { trees: [...new Set(trees)].filter(isOutermost), programs: programs.filter(isOutermost) };
}

/** How a download of work begins, in whatever order an editor has left its keys. */
const WORK = /"format"\s*:\s*"trapline-work"|"records"\s*:\s*\{\s*"(aside|board|draft|guess|notice|progress)\//;

async function examineLoose(entries: Entry[], chosen: string[]): Promise<Intake> {
  const hasCode = entries.some(({ path }) => isCode(path));
  for (const entry of hasCode ? [] : entries) {
    const isWork = WORK.test(textOf(await entry.head()) ?? '');
    if (isWork && entry.size <= INTAKE_LIMITS.tree * MIB) return { kind: 'work', bytes: await entry.read() };
  }
  const images = await imagesAmong(entries, chosen, !hasCode);
  if ('kind' in images) return images;
  if (!hasCode && (images.kernel || images.disk)) return { kind: 'loose', texts: new Map(), skipped: [], images };
  if (entries.length > 0 && entries.every(({ size }) => size === 0)) throw new IntakeError('empty');
  const sources = await readSources(entries, (path) => isSourcePath(fileName(path)));
  if (sources.texts.size === 0 && !sources.about) throw new IntakeError('noSources');
  return { kind: 'loose', ...sources, images };
}

/** Beside sources, only a likely kernel counts, and a disk only with it. */
async function imagesAmong(
  entries: Entry[],
  chosen: string[],
  areAlone: boolean,
): Promise<Images | Extract<Intake, { kind: 'several' }>> {
  const found = await findImages(entries);
  if (found.kernel.length === 0 && !areAlone) return {};
  if (found.kernel.length === 0) found.kernel = found.unlikely;
  const images: Images = {};
  for (const role of ['kernel', 'disk'] as const) {
    const candidates = found[role];
    const entry = candidates.length === 1 ? candidates[0] : candidates.find(({ path }) => chosen.includes(path));
    if (entry) images[role] = await readImage(entry, role);
    else if (candidates.length > 0) return { kind: 'several', of: role, paths: candidates.map(({ path }) => path) };
  }
  return images;
}
