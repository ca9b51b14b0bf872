import { expect, it } from 'vitest';
import { formatDiagnostic } from '#emulator/toolchain/diagnostics.ts';
import { Builder } from '#emulator/toolchain/index.ts';

it('builds a file named .C as C', () => {
  const { kernel, diagnostics, recompiled } = new Builder().build({ 'MAIN.C': 'void _start(void) {}' });
  expect(diagnostics).toEqual([]);
  expect(recompiled).toEqual(['MAIN.C']);
  expect(kernel).toBeDefined();
});

it('says that only a file named .S is preprocessed', () => {
  const source = '.globl _start\n# define the entry\n#define N 1\n_start: nop\n';
  const messages = (name) => new Builder().build({ [name]: source }).diagnostics.map(formatDiagnostic);
  expect(messages('start.S')).toEqual([]);
  expect(messages('start.s')).toEqual([expect.stringMatching(/^start.s:3:1: warning: '#define' is only a comment/)]);
});
