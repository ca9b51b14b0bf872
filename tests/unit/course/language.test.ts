import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeWith } from '../../support/describe-with.ts';
import { referencePath } from '../../support/references.ts';
import { scratchFolder } from '../../support/scratch-folder.ts';
import { CASES } from './cases.ts';
import { follow, writeTree } from './sample.ts';

const scratch = scratchFolder();

it.each(CASES)('follows %s', (_, makefile, out, files) => {
  expect(follow(makefile, files)).toMatchObject({ out, said: [] });
});

// macOS has an older make, and BSD's sed.
describeWith(['linux', 'make'], 'GNU make, with the real shell and Perl', () => {
  it.each(CASES)('agrees on %s', (title, makefile, out, files) => {
    const cwd = writeTree(scratch(title), { Makefile: makefile, ...files });
    execFileSync(referencePath('make'), ['all'], { cwd, stdio: 'pipe', env: { PATH: process.env.PATH } });
    expect(readFileSync(`${cwd}/out`, 'utf8')).toBe(out);
  });
});
