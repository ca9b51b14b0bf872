import { buildImage } from '#site/build/programs.ts';
import type { Edit } from '#site/labs/edits.ts';
import { type Listing, listingRecipe } from '#site/labs/listing.ts';
import { type Recipe, vary } from '#site/labs/recipe.ts';
import { Run } from '#site/labs/run.ts';
import { CYCLES_PER_MILLISECOND } from '#site/labs/scenario.ts';

/** Builds a recipe and readies its machine, with the code that the page uses. */
export function startRun(recipe: Recipe): Run {
  return new Run(buildImage(recipe), recipe);
}

/** Runs on for some virtual milliseconds, or until nothing is left to do, and gives what was printed. */
export function playFor(run: Run, milliseconds: number): string {
  run.advance({ time: run.machine.now + milliseconds * CYCLES_PER_MILLISECOND });
  return new TextDecoder().decode(run.takeOutput());
}

export function editedRecipe(listing: Listing, ...edits: Edit[]): Recipe {
  return vary(listingRecipe(listing), { edits });
}
