import { lineCounts } from '../instruments/lines/index.ts';
import { viewLoader } from '../instruments/views.ts';
import { buildKey, type Recipe } from '../model/recipe.ts';
import type { Excerpt } from '../model/source.ts';
import { absoluteUrl, type ProgramAssets } from '../workers/assets.ts';
import { compileInWorker, prepareCompiler } from '../workers/compiler-link.ts';
import { prepareMachine, rehearse } from '../workers/machine-link.ts';
import { buildOf, type RunController } from './controller.ts';

/** A reader who stops for this many milliseconds may be about to press Run. */
const PAUSE = 150;

let timer: ReturnType<typeof setTimeout> | undefined;

/**
 * Spends the time in which a reader types on all that their next Run will need, up to its boot. It is cheap to call at
 * every key. Whatever fails here is tried again, and reported, by the run. `counted` is the code whose lines are counted.
 */
export function prepareRun(
  controller: RunController,
  recipe: Recipe,
  assets: ProgramAssets,
  file: string,
  counted: Excerpt[] = [],
): void {
  const shown = controller.shown.value;
  const plan = controller.planFor(buildOf(recipe, assets), recipe, false, [...shown, ...counted.map(lineCounts)]);
  const runs = controller.runs.value;
  const [prebuilt] = Object.values(assets.images);
  prepareCompiler(assets, file);
  if (prebuilt) prepareMachine(absoluteUrl(prebuilt), plan);
  controller.expected.value = true;
  for (const { kind } of shown) viewLoader(kind)().catch(() => {});

  clearTimeout(timer);
  if (assets.images[buildKey(recipe)]) return;
  const own = setTimeout(async () => {
    const compiled = await compileInWorker(assets, recipe).catch(() => undefined);
    if (compiled?.image && timer === own && controller.runs.value === runs) rehearse(compiled.image, plan);
  }, PAUSE);
  timer = own;
}
