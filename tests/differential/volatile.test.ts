import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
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
});
