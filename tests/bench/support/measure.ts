import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gcc } from '../../support/gcc.ts';
import { Guest, runArguments } from '../../support/guest.ts';
import { type Reference, whyMissing } from '../../support/references.ts';

const RUNS = Number(process.env.BENCH_RUNS ?? 3);
export const PATIENCE_MS = 1_800_000;

export const fromRoot = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const scratch = mkdtempSync(join(tmpdir(), 'trapline-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Ends this benchmark, saying why, if a peer that it needs is missing. */
export function needs(...references: Reference[]): void {
  const reason = whyMissing(...references);
  if (!reason) return;
  console.log(`Skipped: ${reason}`);
  process.exit(0);
}

/** Builds one of guests/ with GCC. Its work grows with `rounds`. */
export function buildGuest(source: string, rounds: number): string {
  const output = join(scratch, `${source}-${rounds}.elf`);
  const flags = ['-O2', '-fno-tree-loop-distribute-patterns', `-DROUNDS=${rounds}`, '-Wl,--no-warn-rwx-segments'];
  gcc([...flags, '-T', 'guest.ld', 'start.S', source, '-o', output], fromRoot('tests/bench/guests'));
  return output;
}

/** `trapline run` as it is installed, which starts faster than from source. BENCH_NODE names another Node for it. */
export function bootInstalled(options, ...flags: string[]): Guest {
  const node = process.env.BENCH_NODE ?? process.execPath;
  return new Guest(node, [fromRoot('emulator/bin/trapline.js'), ...runArguments(options), ...flags]);
}

/** Runs the contenders in turn, several times over, and gives each one's median. A contender gives its own time. */
export async function medians(contenders: Record<string, () => Promise<number> | number>, runs = RUNS) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let run = 0; run < runs; run++) {
    for (const [name, contender] of Object.entries(contenders)) times[name].push(await contender());
  }
  return Object.fromEntries(Object.entries(times).map(([name, all]) => [name, all.sort((a, b) => a - b)[runs >> 1]]));
}

export const seconds = (ms: number) => `${(ms / 1000).toFixed(2)} s`;
export const against = (ms: number, peerMs: number) => `${seconds(ms)} (${(ms / peerMs).toFixed(2)}×)`;
