import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { describeWith } from '../support/describe-with.ts';
import { Guest } from '../support/guest.ts';
import { binutil, referencePath } from '../support/references.ts';
import { scratchFolder } from '../support/scratch-folder.ts';
import { unpackExported } from '../unit/site/exported.ts';

const scratch = scratchFolder();

/** Unpacks a program, runs `make`, and starts what `make qemu` would. */
function makeQemu(program, variation) {
  const folder = unpackExported(scratch(''), program, variation);
  const tools = [`PREFIX=${binutil('')}`, `QEMU=${referencePath('qemu')}`];
  const make = (...args) =>
    execFileSync(referencePath('make'), ['-s', '-C', folder, ...tools, ...args], { stdio: 'pipe' });
  make('-j2');
  return new Guest('sh', ['-c', `cd "$0" && exec ${make('-n', 'qemu')}`, folder]);
}

describeWith(['gcc', 'qemu', 'make'], "the playground's download", () => {
  it('builds the kernel with GCC, and runs a new program from its disk on QEMU', async () => {
    const text = '#include "user.h"\nint main(void) { printf("%d\\n", ANSWER); return 0; }\n';
    using guest = makeQemu('kernel', { edits: [{ file: 'user/answer.c', text }], defines: { ANSWER: '42' } });
    await guest.waitFor('$ ');
    expect(await guest.command('answer', '$ ')).toBe('answer\n42\n$ ');
  });

  it('builds a program with no disk', async () => {
    using guest = makeQemu('interrupts');
    expect(await guest.waitFor('Type something: ')).toContain('Hello');
  });
});
