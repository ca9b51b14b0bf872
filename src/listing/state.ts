import { computed, type Signal, signal } from '@preact/signals';
import type { Instrument } from '../instruments/instrument.ts';
import type { Edit } from '../labs/edits.ts';
import { type Recipe, vary } from '../labs/recipe.ts';
import type { Excerpt } from '../labs/source.ts';
import type { ProgramAssets } from '../run/assets.ts';
import { prepareCompiler } from '../run/compiler.ts';
import { RunController } from '../run/controller.ts';

/** What the site's build hands to a listing in the page. */
export interface ListingData {
  id: string;
  region: string;
  excerpt: Excerpt;
  recipe: Recipe;
  assets: ProgramAssets;
  speed?: number;
  /** The instruments that it opens with. */
  shown: Instrument[];
}

/** What a reader has done to one listing. No other listing sees it. */
export class ListingState {
  readonly controller: RunController;
  readonly text: Signal<string>;
  /** How often the reader has asked for the editor. */
  readonly editRequests = signal(0);
  /** The reader's changes to the pristine program. */
  readonly edits = computed((): Edit[] => {
    const { excerpt, region } = this.data;
    return this.text.value === excerpt.text ? [] : [{ file: excerpt.file, region, text: this.text.value }];
  });
  readonly recipe = computed(() => vary(this.data.recipe, { edits: this.edits.value }));
  private readonly data: ListingData;

  constructor(data: ListingData) {
    this.data = data;
    this.text = signal(data.excerpt.text);
    this.controller = new RunController(data);
  }

  run(): void {
    void this.controller.run(this.recipe.value, this.data.assets);
  }

  edit(): void {
    this.editRequests.value++;
    prepareCompiler(this.data.assets, this.data.excerpt.file);
  }

  /** The editor stays open, so its undo brings the reader's text back. */
  reset(): void {
    this.text.value = this.data.excerpt.text;
    this.controller.clear();
  }
}
