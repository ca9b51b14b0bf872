import { Builder } from '#emulator/toolchain/index.ts';
import { pristineCacheOf } from '#site/build/images.ts';
import { programNamed, readSources } from '#site/build/programs.ts';
import { compile } from '#site/labs/compile.ts';
import type { Outcome } from '#site/labs/outcome.ts';

let builder: Builder | undefined;

/** The codes of the warnings that a reader who typed this run's code would see. */
export function warningsOf({ recipe }: Outcome): string[] {
  if (!builder) {
    builder = new Builder();
    builder.importCache(pristineCacheOf(programNamed(recipe.program)));
  }
  const { diagnostics } = compile(builder, readSources(recipe.program), recipe);
  return diagnostics.filter(({ severity }) => severity === 'warning').map(({ code }) => code);
}
