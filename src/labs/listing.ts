import type { Settings } from '#emulator/machine/settings.ts';
import type { Localized } from '../i18n/language.ts';
import type { Instrument } from '../instruments/instrument.ts';
import type { Patch } from './edits.ts';
import { type Recipe, type Variation, vary } from './recipe.ts';

/** A folder of source with a build.json, and how the book runs it. */
export interface Program {
  name: string;
  /** Relative to content/. */
  folder: string;
  settings?: Partial<Settings>;
  /** Every instrument that makes sense on it. Those that a listing does not open with are one click away. */
  instruments: Instrument[];
}

/** A region of a program that a chapter shows, with the run that goes with it. Both languages share it. */
export interface Listing extends Variation {
  id: string;
  program: Program;
  file: string;
  region: string;
  /** Plain text, with `code` between backticks. */
  caption: Localized;
  /** One edit worth trying, within the region. */
  suggestion: Patch & { text: Localized };
  /** The instruments that it opens with. */
  instruments: Instrument[];
  /** Virtual seconds per second on the reader's clock: 1 unless given. It never changes the run. */
  speed?: number;
}

/** The book's board behaves as hardware does, where that differs from QEMU. */
const BOOK_SETTINGS: Partial<Settings> = { uart: 'timed', plic: 'spec' };

export function programRecipe({ name, settings }: Program): Recipe {
  return { program: name, edits: [], defines: {}, settings: { ...BOOK_SETTINGS, ...settings }, scenario: [] };
}

/** The run of a listing that nobody has edited. */
export function listingRecipe(listing: Listing): Recipe {
  return vary(programRecipe(listing.program), listing);
}
