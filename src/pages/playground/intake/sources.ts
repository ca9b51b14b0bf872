/** Reads the files of one of the book's programs, or of a course's tree. */
import { MIB } from '#emulator/machine/map.ts';
import { readJson } from '#emulator/toolchain/build/json.ts';
import { isCode } from '../../../cell/code/file-kind.ts';
import { BOARD, type BoardChoice } from '../../../store/board.ts';
import { ABOUT_FILE, EXPORT_VERSION } from '../export-sources.ts';
import { type Entry, INTAKE_LIMITS, IntakeError, isSourcePath } from './entry.ts';
import { textOf } from './text.ts';

export interface Sources {
  texts: Map<string, string>;
  /** Files that are not text, or that no program could name. */
  skipped: string[];
  about?: BoardChoice & { program: string };
}

export interface TreeFiles {
  files: Map<string, Uint8Array>;
  /** Files that are too large to keep, and links that lead nowhere. */
  skipped: string[];
}

const HIDDEN = /(^|\/)\.[^/.]/;
/** What GCC leaves beside a source. */
const BY_PRODUCT = /\.(d|asm|sym)$/;
/** A tree is always built afresh. */
const TREE_OUTPUT = /\.(o|d|asm|sym)$|^(fs\.img.*|kernel\/kernel|user\/_[^./]*|mkfs\/mkfs)$/;
/** A text that is not code and is larger than this is somebody's log. */
const LARGEST_NOTE = MIB;

const sizeOfAll = (entries: Entry[]): number => entries.reduce((sum, { size }) => sum + size, 0);
const isProper = ({ path, link }: Entry): boolean => link === undefined && !/(^|\/)\.{1,2}(\/|$)/.test(path);

/** The names of the folders around loose files do not matter, and those within a program do. */
export async function readSources(entries: Entry[], isUsable = isSourcePath): Promise<Sources> {
  const texts = new Map<string, string>();
  const skipped: string[] = [];
  let about: Sources['about'];
  let room = INTAKE_LIMITS.sources * MIB;
  for (const entry of entries.filter(({ path }) => !HIDDEN.test(path) && !BY_PRODUCT.test(path))) {
    const { path, size } = entry;
    const isWanted = isProper(entry) && isUsable(path) && (isCode(path) || size <= LARGEST_NOTE);
    if (isWanted && (size > room || texts.size === INTAKE_LIMITS.sourceFiles) && textOf(await entry.head()))
      throw new IntakeError('sourcesTooLarge');
    const text = isWanted && size <= room ? textOf(await entry.read()) : undefined;
    if (text === undefined) skipped.push(path);
    else if (`/${path}`.endsWith(`/${ABOUT_FILE}`)) about = readAbout(text);
    else {
      texts.set(path, text);
      room -= size;
    }
  }
  return { texts, skipped, about };
}

function readAbout(text: string): Sources['about'] {
  const json = readJson(text);
  if ('mistake' in json) throw new IntakeError('badJson', `${ABOUT_FILE}:${json.mistake.line}`);
  const { version, program, settings = {}, defines = {} } = Object(json.value);
  if (version > EXPORT_VERSION) throw new IntakeError('newer');
  const checks = {
    version: () => version === EXPORT_VERSION,
    program: () => typeof program === 'string',
    settings: () => BOARD.accepts({ settings, defines: {} }) && !Object.values(settings).includes(null),
    defines: () => BOARD.accepts({ settings: {}, defines }),
  };
  const [wrong] = Object.entries(checks).find(([, check]) => !passes(check)) ?? [];
  if (wrong) throw new IntakeError('badAbout', `${ABOUT_FILE}:${json.placeOf([wrong]).line}: "${wrong}"`);
  return { program, settings, defines };
}

function passes(check: () => boolean): boolean {
  try {
    return check();
  } catch {
    return false;
  }
}

/** All that fits is kept, so that the tree comes back out whole. Reports and pictures give way first, by size. */
export async function readTree(entries: Entry[]): Promise<TreeFiles> {
  const wanted = entries.filter(({ path }) => !TREE_OUTPUT.test(path));
  const code = wanted.filter((entry) => isProper(entry) && isCode(entry.path));
  let room = INTAKE_LIMITS.tree * MIB - sizeOfAll(code);
  if (room < 0) throw new IntakeError('treeTooLarge');
  const kept = new Set(code);
  for (const entry of wanted.toSorted((a, b) => a.size - b.size)) {
    if (kept.has(entry) || !isProper(entry) || entry.size > Math.min(room, INTAKE_LIMITS.treeFile * MIB)) continue;
    kept.add(entry);
    room -= entry.size;
  }
  // A copy, since a view would bring its whole archive along when it is stored.
  const files = [...kept].map(async ({ path, read }) => [path, new Uint8Array(await read())] as const);
  return {
    files: new Map(await Promise.all(files)),
    skipped: wanted.filter((entry) => !kept.has(entry)).map(({ path }) => path),
  };
}
