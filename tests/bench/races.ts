// The race search on the book's kernel: with each protection removed, over several seeds, and with all in place.
import { kernel } from '#content/labs/programs.ts';
import { consoleRace, oneHart, oneReader, twoReaders, unprotected } from '#content/labs/races.ts';
import { turnsOf } from '#emulator/debug/search/schedule.ts';
import { finish } from '#emulator/debug/task.ts';
import { buildImage } from '#site/build/programs.ts';
import { SCHEDULES } from '#site/instruments/race/index.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { findRace } from '#site/labs/race.ts';
import { vary } from '#site/labs/recipe.ts';
import { seconds } from './support/measure.ts';

const SEEDS = 11;

/** Each time covers booting, searching and shrinking. */
function measure(scene, edits, seeds) {
  const recipe = vary(vary(programRecipe(kernel), scene), { edits });
  const image = buildImage(recipe);
  const runs = Array.from({ length: seeds }, (_, seed) => {
    const started = performance.now();
    const report = finish(findRace(image, recipe, consoleRace, { schedules: SCHEDULES, seed }));
    return { ...report, ms: performance.now() - started };
  });
  const spread = (values, format = String) => {
    const sorted = values.sort((a, b) => a - b);
    return `${format(sorted[sorted.length >> 1])} (at most ${format(sorted.at(-1))})`;
  };
  const races = runs.flatMap(({ race }) => race ?? []);
  const expected = edits.length > 0 ? seeds : 0;
  if (races.length !== expected || runs.some(({ obstacle }) => obstacle)) process.exitCode = 1;
  return {
    found: `${races.length} of ${seeds}`,
    failure: [...new Set(races.map(({ failure }) => failure.kind))].join(', ') || 'none',
    schedules: spread(runs.map(({ tried }) => tried)),
    turns: races.length > 0 ? spread(races.map(({ moves }) => turnsOf(moves).length)) : '',
    time: spread(
      runs.map(({ ms }) => ms),
      seconds,
    ),
  };
}

console.table({
  'two readers': measure(twoReaders, unprotected.reader, SEEDS),
  'interrupt on the same hart': measure(oneHart, unprotected.interrupts, SEEDS),
  'interrupt on another hart': measure(oneReader, unprotected.handler, SEEDS),
  'gap in sleep': measure(oneHart, unprotected.sleep, SEEDS),
  'unedited, one hart': measure(oneHart, [], 1),
  'unedited, one reader': measure(oneReader, [], 1),
  'unedited, two readers': measure(twoReaders, [], 1),
});
