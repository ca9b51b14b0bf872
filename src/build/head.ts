import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TELL_OLD_BROWSERS } from './browsers.ts';
import { pathsIn } from './files.ts';

/** A change anywhere else, such as to the prose, cannot change what a link replays. */
const DECIDES_RUNS = ['emulator/src', 'src/model', 'content/kernel', 'content/labs/programs'];

function editionOfSources(): string {
  const hash = createHash('sha256');
  for (const folder of DECIDES_RUNS) {
    for (const file of pathsIn(folder)) hash.update(file).update(readFileSync(join(folder, file)));
  }
  return hash.digest('hex').slice(0, 12);
}

/** Where storage is blocked, naming it throws. Starlight's theme scripts only cope with its being absent. */
const HIDE_BLOCKED_STORAGE = "try{localStorage}catch{Object.defineProperty(window,'localStorage',{value:undefined})}";

/** What every page has in its `<head>`. */
export const head = [
  { tag: 'meta', attrs: { name: 'edition', content: editionOfSources() } } as const,
  { tag: 'script', content: HIDE_BLOCKED_STORAGE } as const,
  { tag: 'script', content: TELL_OLD_BROWSERS } as const,
];
