import type { Experiment } from '#site/labs/experiment.ts';
import type { Listing } from '#site/labs/listing.ts';
import * as consoleOutput from './console-output.ts';
import * as introduction from './introduction.ts';

const chapters: { listings: Listing[]; experiments?: Experiment[] }[] = [introduction, consoleOutput];

export const listings = chapters.flatMap((chapter) => chapter.listings);
export const experiments = chapters.flatMap((chapter) => chapter.experiments ?? []);
