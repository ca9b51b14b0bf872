import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** An empty folder that goes when the test file is done. Call it at the top level. It gives paths inside the folder. */
export function scratchFolder(): (name: string) => string {
  let folder: string | undefined;
  afterAll(() => folder && rmSync(folder, { recursive: true, force: true }));
  return (name) => {
    folder ??= mkdtempSync(join(tmpdir(), 'trapline-'));
    return join(folder, name);
  };
}
