import type { Params, SourceLocation } from '../diagnostics.ts';
import { decodeSource, joinPath } from '../source.ts';
import { matchesWildcard } from '../wildcard.ts';
import { readJson } from './json.ts';
import type { BuildCode, BuildReporter } from './messages.ts';
import type { Manifest, SourceFiles } from './types.ts';

export const MANIFEST_FILE = 'build.json';
export const IN_MANIFEST: SourceLocation = { file: MANIFEST_FILE, line: 0, column: 0 };
const LARGEST_COUNT = 65536;

/** `strings` is an object whose members, whatever their names, are strings. */
type Shape = 'string' | 'list' | 'strings' | 'count' | { [key: string]: Shape };

const TARGET = { script: 'string', include: 'list', defines: 'strings' } as const;
const SHAPE: Shape = {
  version: 'count',
  kernel: { ...TARGET, sources: 'list' },
  user: { ...TARGET, programs: 'list', library: 'list' },
  disk: { files: 'list', entries: 'count', fileBlocks: 'count' },
};

const isString = (value: unknown): boolean => typeof value === 'string';

type Refuse = (code: BuildCode, keys: string[], params?: Params) => never;

function check(value: unknown, shape: Shape, keys: string[], refuse: Refuse): void {
  const demand = (holds: boolean, kind: 'object' | 'string' | 'list' | 'count') => {
    if (!holds) refuse(`build-expected-${kind}`, keys, { limit: LARGEST_COUNT });
  };
  if (shape === 'string') demand(isString(value), shape);
  else if (shape === 'list') demand(Array.isArray(value) && value.every(isString), shape);
  else if (shape === 'count')
    demand(Number.isInteger(value) && Number(value) >= 1 && Number(value) <= LARGEST_COUNT, shape);
  else {
    demand(typeof value === 'object' && value !== null && !Array.isArray(value), 'object');
    for (const [name, member] of Object.entries(value as object)) {
      const path = [...keys, name];
      if (shape !== 'strings' && !Object.hasOwn(shape, name)) {
        refuse('build-unknown-key', path, { keys: Object.keys(shape).join(', ') });
      }
      check(member, shape === 'strings' ? 'string' : shape[name], path, refuse);
    }
  }
}

/** Stops at the first mistake, through `reporter.fatal`. */
export function readManifest(contents: Uint8Array | string | undefined, reporter: BuildReporter): Manifest {
  if (contents === undefined) return { version: 1 };
  const json = readJson(contents);
  if ('mistake' in json) return reporter.fatal('build-bad-json', { file: MANIFEST_FILE, ...json.mistake });
  const refuse: Refuse = (code, keys, params) =>
    reporter.fatal(
      code,
      { file: MANIFEST_FILE, ...json.placeOf(keys) },
      { key: keys.join('.') || MANIFEST_FILE, ...params },
    );
  const manifest = json.value as Manifest | null;
  if (manifest?.version !== 1) refuse('build-version', ['version']);
  check(manifest, SHAPE, [], refuse);
  return manifest;
}

/** Where the manifest has a string, such as a path that is at fault. */
export function mentionOf(text: string, files: SourceFiles): SourceLocation {
  const lines = decodeSource(files[MANIFEST_FILE] ?? '').split('\n');
  const columns = lines.map((line) => (/^\s*\/\//.test(line) ? 0 : line.indexOf(JSON.stringify(text)) + 1));
  const index = columns.findIndex((column) => column > 0);
  return index < 0 ? IN_MANIFEST : { file: MANIFEST_FILE, line: index + 1, column: columns[index] };
}

/** The files that patterns name, in the order of the patterns and then of their names. */
export function expandPatterns(patterns: string[] | undefined, files: SourceFiles, reporter: BuildReporter): string[] {
  const paths = Object.keys(files).sort();
  const found = (patterns ?? []).flatMap((written) => {
    const pattern = joinPath('', written);
    if (Object.hasOwn(files, pattern)) return [pattern];
    if (!pattern.includes('*')) reporter.error('build-missing-file', mentionOf(written, files), { path: written });
    const parts = pattern.split('/');
    return paths.filter((path) => {
      const names = path.split('/');
      return names.length === parts.length && names.every((name, i) => matchesWildcard(parts[i], name));
    });
  });
  return [...new Set(found)];
}
