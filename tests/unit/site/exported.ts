import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { programNamed, readSources } from '#site/build/programs.ts';
import { applyEdits } from '#site/labs/edits.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { vary } from '#site/labs/recipe.ts';
import { textsOf } from '#site/labs/source.ts';
import { exportSources } from '#site/pages/playground/export-sources.ts';

const folder = new URL('../../../src/pages/playground/kit/', import.meta.url);
const kit = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]));

/** What the playground's "Download sources" gives. */
export function exported(program: string, variation = {}) {
  const recipe = vary(programRecipe(programNamed(program)), variation);
  const texts = textsOf(applyEdits(readSources(program), recipe.edits));
  return { texts, zip: exportSources(texts, recipe, kit) };
}

/** Unpacks that download inside `parent`, and gives the program's folder. */
export function unpackExported(parent: string, program: string, variation = {}): string {
  for (const [path, bytes] of Object.entries(unzipSync(exported(program, variation).zip))) {
    mkdirSync(dirname(join(parent, path)), { recursive: true });
    writeFileSync(join(parent, path), bytes);
  }
  return join(parent, program);
}
