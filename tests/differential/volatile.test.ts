import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { plainQueue, polling } from '#content/labs/disk/shared.ts';
import { readSources } from '#site/build/programs.ts';
import { applyEdits } from '#site/labs/edits.ts';
import { textsOf } from '#site/labs/source.ts';
import { describeWith } from '../support/describe-with.ts';
import { gcc } from '../support/gcc.ts';
import { scratchFolder } from '../support/scratch-folder.ts';

const scratch = scratchFolder();

function assemblyOf(file: string): string {
  gcc(['-O2', '-S', file, '-o', 'out.s'], scratch(''));
  return readFileSync(scratch('out.s'), 'utf8');
}

describeWith(['gcc'], 'what the book says of GCC and volatile', () => {
  it('drops a plain store that only a volatile one separates from the next', () => {
    const code = "int buf; void f(volatile unsigned char *UART) { buf = 1; UART[0] = 'x'; buf = 2; }";
    writeFileSync(scratch('stores.c'), code);
    expect(
      assemblyOf('stores.c')
        .match(/^\ts[bw]\b/gm)
        ?.sort(),
    ).toEqual(['\tsb', '\tsw']);
  });

  /** The disk's driver with these edits, as GCC compiles it. */
  function driverWith(...edits) {
    for (const [file, text] of Object.entries(textsOf(applyEdits(readSources('kernel'), edits)))) {
      if (!file.includes('/')) writeFileSync(scratch(file), text);
    }
    return assemblyOf('virtio_disk.c');
  }
  /** A loop of one jump or branch, which loads nothing. */
  const JUMPS_TO_ITSELF = /^(\.L\d+):\n\t[jb].*\1$/m;

  it('turns a wait for the used ring into an endless loop, unless the queue is volatile', () => {
    expect(driverWith(...polling)).not.toMatch(JUMPS_TO_ITSELF);
    expect(driverWith(...polling, plainQueue)).toMatch(JUMPS_TO_ITSELF);
  });

  it('leaves the sleeping driver every fence and no such loop, though the queue is plain', () => {
    const plain = driverWith(plainQueue);
    expect(plain).not.toMatch(JUMPS_TO_ITSELF);
    expect(plain.match(/^\tfence/gm)).toHaveLength(3);
  });
});
