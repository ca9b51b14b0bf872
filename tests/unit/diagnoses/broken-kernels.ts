import { kernel } from '#content/labs/programs.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { vary } from '#site/labs/recipe.ts';

export const PROMPT = { wait: '$ ' };
/** A key for a kernel that may never get as far as its prompt. */
const LATE_KEY = [{ pause: 50 }, { type: 'a' }];

export const kernelRecipe = (variation = {}) => vary(programRecipe(kernel), variation);

/** The book's kernel with one line changed. */
export const mutated = (file, find, replace, variation = {}) =>
  kernelRecipe({ scenario: LATE_KEY, ...variation, edits: [{ file, find, replace }] });
