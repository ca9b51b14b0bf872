import type { Listing } from '#site/labs/listing.ts';
import * as consoleOutput from './console-output.ts';

const chapters = [consoleOutput];

export const listings: Listing[] = chapters.flatMap((chapter) => chapter.listings);
