import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { interrupts } from '#content/labs/programs.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { describeWith } from '../support/describe-with.ts';
import { playFor, startRun } from '../support/labs.ts';
import { referencePath } from '../support/references.ts';

const PROMPT = 'Type something: ';
const TYPED = 'hi\r\x04';

async function runOnQemu(kernel) {
  const options = '-machine virt -bios none -display none -monitor none -serial stdio -kernel'.split(' ');
  const qemu = spawn(referencePath('qemu'), [...options, kernel], { timeout: 60_000 });
  let output = '';
  qemu.stdout.on('data', (data) => {
    output += data;
    if (output.endsWith(PROMPT)) qemu.stdin.write(TYPED);
  });
  const [status] = await once(qemu, 'close');
  return { output, status };
}

describeWith(['qemu'], 'the interrupt-driven program, built by trapline cc', () => {
  it('prints on QEMU what it prints in the book', async () => {
    const out = mkdtempSync(join(tmpdir(), 'trapline-chapter-'));
    onTestFinished(() => rmSync(out, { recursive: true }));
    const [cwd, kernel] = [join('content', interrupts.folder), join(out, 'kernel')];
    const { sources, script } = JSON.parse(readFileSync(join(cwd, 'build.json'), 'utf8')).kernel;
    const cc = [resolve('emulator/src/cli/main.ts'), 'cc', ...sources, '-T', script, '-o', kernel];
    execFileSync(process.execPath, cc, { cwd });

    const inBook = playFor(
      startRun({ ...programRecipe(interrupts), scenario: [{ wait: PROMPT }, { paste: TYPED }] }),
      1000,
    );
    expect(inBook).toMatch(/^Hello.*hi\n\nbye\n$/s);
    expect(await runOnQemu(kernel)).toEqual({ output: inBook, status: 0 });
  });
});
