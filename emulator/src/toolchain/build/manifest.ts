import type { SourceLocation } from '../diagnostics.ts';
import { decodeSource, joinPath } from '../source.ts';
import { matchesWildcard } from '../wildcard.ts';
import type { BuildReporter } from './messages.ts';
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

function check(value: unknown, shape: Shape, key: string, reporter: BuildReporter): void {
  const demand = (holds: boolean, kind: 'object' | 'string' | 'list' | 'count') => {
    if (!holds)
      reporter.fatal(`build-expected-${kind}`, IN_MANIFEST, { key: key || MANIFEST_FILE, limit: LARGEST_COUNT });
  };
  if (shape === 'string') demand(isString(value), shape);
  else if (shape === 'list') demand(Array.isArray(value) && value.every(isString), shape);
  else if (shape === 'count')
    demand(Number.isInteger(value) && Number(value) >= 1 && Number(value) <= LARGEST_COUNT, shape);
  else {
    demand(typeof value === 'object' && value !== null && !Array.isArray(value), 'object');
    for (const [name, member] of Object.entries(value as object)) {
      const path = key ? `${key}.${name}` : name;
      if (shape !== 'strings' && !Object.hasOwn(shape, name)) {
        reporter.fatal('build-unknown-key', IN_MANIFEST, { key: path, keys: Object.keys(shape).join(', ') });
      }
      check(member, shape === 'strings' ? 'string' : shape[name], path, reporter);
    }
  }
}

function parse(text: string, reporter: BuildReporter): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // Engines word this differently, but those that give a place give it alike.
    const [, line = 0, column = 0] = /line (\d+) column (\d+)/.exec(String(error)) ?? [];
    return reporter.fatal('build-bad-json', { file: MANIFEST_FILE, line: Number(line), column: Number(column) });
  }
}

/** Stops at the first mistake, through `reporter.fatal`. */
export function readManifest(contents: Uint8Array | string | undefined, reporter: BuildReporter): Manifest {
  if (contents === undefined) return { version: 1 };
  const manifest = parse(decodeSource(contents), reporter) as Manifest | null;
  if (manifest?.version !== 1) reporter.fatal('build-version', IN_MANIFEST);
  check(manifest, SHAPE, '', reporter);
  return manifest;
}

/** The files that patterns name, in the order of the patterns and then of their names. */
export function expandPatterns(patterns: string[] | undefined, files: SourceFiles, reporter: BuildReporter): string[] {
  const paths = Object.keys(files).sort();
  const found = (patterns ?? []).flatMap((written) => {
    const pattern = joinPath('', written);
    if (Object.hasOwn(files, pattern)) return [pattern];
    if (!pattern.includes('*')) reporter.error('build-missing-file', IN_MANIFEST, { path: written });
    const parts = pattern.split('/');
    return paths.filter((path) => {
      const names = path.split('/');
      return names.length === parts.length && names.every((name, i) => matchesWildcard(parts[i], name));
    });
  });
  return [...new Set(found)];
}
