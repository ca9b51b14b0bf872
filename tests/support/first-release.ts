import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';

const files = unzipSync(readFileSync('tests/fixtures/first-release.zip'));

/** What the first release wrote: a download of work, links, exported sources, and the programs in its docs. */
export function fromFirstRelease(
  name: 'trapline-work.json' | 'links.json' | 'kernel.zip' | 'grade.js' | 'example.js',
): Buffer {
  return Buffer.from(files[name]);
}
