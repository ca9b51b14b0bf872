import { listings } from '#content/labs/index.ts';
import { applyEdits, applyPatch } from '../labs/edits.ts';
import type { Listing } from '../labs/listing.ts';
import { cutRegion, type Excerpt } from '../labs/source.ts';
import { readSources } from './programs.ts';

export function findListing(id: string): Listing {
  const found = listings.filter((listing) => listing.id === id);
  if (found.length !== 1) throw new Error(`content/labs/ must have one listing "${id}", and has ${found.length}`);
  return found[0];
}

/** The lines that a listing shows. Throws, and so fails the site's build, if it no longer fits its program. */
export function excerptOf({ id, program, file, region, edits = [], suggestion }: Listing): Excerpt {
  const excerpt = cutRegion(applyEdits(readSources(program.name), edits), file, region);
  if (applyPatch(excerpt.text, suggestion) === undefined) {
    throw new Error(`The listing "${id}" must hold the text that its suggestion replaces once: ${suggestion.find}`);
  }
  return excerpt;
}
