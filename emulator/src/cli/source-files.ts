import * as fs from 'node:fs';
import { join } from 'node:path';
import type { SourceFiles } from '../toolchain/index.ts';
import { readWhole } from './read-whole.ts';
import { fileError, UsageError } from './usage.ts';

const LARGEST_FILE = 256 * 1024 * 1024;
const MOST_FILES = 20_000;

/** Reads a file, a pipe or standard input (`-`), and refuses one that is too large or never ends. */
export function readInput(path: string): Uint8Array {
  try {
    return readWhole(path === '-' ? 0 : path, (size) => {
      if (size <= LARGEST_FILE) return;
      throw new UsageError(`${JSON.stringify(path)} is larger than the limit of ${LARGEST_FILE >> 20} MiB.`);
    });
  } catch (error) {
    throw fileError('read', path, error);
  }
}

export function isFile(path: string): boolean {
  return fs.existsSync(path) && fs.statSync(path).isFile();
}

export function writeOutput(path: string, contents: Uint8Array | string, mode = 0o666): void {
  try {
    if (path === '-') process.stdout.write(contents);
    else fs.writeFileSync(path, contents, { mode });
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** A folder's files, less hidden ones. Each is read when it is first wanted, so that what lies around costs nothing. */
export function readSourceFolder(folder: string): SourceFiles {
  const files: SourceFiles = Object.create(null);
  const pending = [''];
  let count = 0;
  for (const prefix of pending) {
    for (const entry of entriesOf(join(folder, prefix))) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (++count > MOST_FILES) throw new UsageError(`${JSON.stringify(folder)} holds more than ${MOST_FILES} files.`);
      const path = prefix + entry.name;
      let contents: Uint8Array | undefined;
      const get = () => {
        contents ??= readInput(join(folder, path));
        return contents;
      };
      if (entry.isDirectory()) pending.push(`${path}/`);
      else if (isFile(join(folder, path))) Object.defineProperty(files, path, { get, enumerable: true });
    }
  }
  return files;
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw fileError('read the folder', folder, error);
  }
}
