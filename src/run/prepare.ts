import type { Instrument } from '../instruments/instrument.ts';
import type { Recipe } from '../labs/recipe.ts';
import { absoluteUrl, type ProgramAssets } from './assets.ts';
import { prepareCompiler } from './compiler.ts';
import { prepareMachine } from './machine-link.ts';

/**
 * Spends the time in which a reader types on all that their next Run will need. It is cheap to call at every key.
 * Whatever fails here is tried again, and reported, by the run.
 */
export function prepareRun({ settings }: Recipe, assets: ProgramAssets, file: string, shown: Instrument[]): void {
  prepareCompiler(assets, file);
  const [image] = Object.values(assets.images);
  if (image) prepareMachine(absoluteUrl(image), { settings, scenario: [] }, shown);
  Promise.all([import('./RunView.tsx'), import('./terminal.ts')]).catch(() => {});
}
