import type { Experiment } from '#site/labs/experiment.ts';
import type { Listing } from '#site/labs/listing.ts';
import * as concurrency from './concurrency/index.ts';
import * as consoleInput from './console-input/index.ts';
import * as consoleOutput from './console-output/index.ts';
import * as diskAndDma from './disk/index.ts';
import * as introduction from './introduction.ts';
import * as timers from './timers/index.ts';

const chapters: { listings: Listing[]; experiments?: Experiment[] }[] = [
  introduction,
  consoleInput,
  consoleOutput,
  concurrency,
  timers,
  diskAndDma,
];

export const listings = chapters.flatMap((chapter) => chapter.listings);
export const experiments = chapters.flatMap((chapter) => chapter.experiments ?? []);
