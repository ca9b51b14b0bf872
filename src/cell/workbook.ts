import { computed, signal } from '@preact/signals';
import type { CellData } from '../build/cells.ts';
import type { Part } from '../model/exercise.ts';
import { buildKey, vary } from '../model/recipe.ts';
import { Draft, type Place } from '../store/draft.ts';
import { type Opening, RunController } from './controller.ts';
import { prepareRun } from './prepare.ts';

/** What the site's build hands to a cell whose code can be edited. */
export interface WorkbookData extends CellData {
  owner: `listing/${string}` | `exercise/${string}`;
  /** The regions that the reader may edit, as the book has them. */
  parts: Part[];
}

const linesIn = (text: string): number => text.split('\n').length;

/** What a reader has done to one listing or exercise. No other cell sees it. */
export class Workbook {
  readonly data: WorkbookData;
  readonly controller: RunController;
  readonly draft: Draft;
  /** How often the reader has asked for the editor. */
  readonly editRequests = signal(0);
  readonly recipe = computed(() => vary(this.data.recipe, { edits: this.draft.edits.value }));
  /** Whether what the machine shows, live or recorded, comes from other code than the reader now has. */
  readonly stale = computed(() => {
    const running = this.controller.status.value !== 'ready' && this.controller.recipe.value;
    return buildKey(running || this.data.recipe) !== buildKey(this.recipe.value);
  });
  /** The parts as the reader has them. A part that grows moves those below it in its file. */
  readonly parts = computed(() => {
    const growth: Record<string, number> = {};
    return this.data.parts.map((part): Part => {
      const text = this.draft.text(part) ?? part.text;
      const moved = growth[part.file] ?? 0;
      growth[part.file] = moved + linesIn(text) - linesIn(part.text);
      return { ...part, text, firstLine: part.firstLine + moved };
    });
  });

  constructor(data: WorkbookData) {
    this.data = data;
    this.controller = new RunController(data);
    this.draft = new Draft(
      data.owner,
      (place) => data.parts.find(({ file, region }) => file === place.file && region === place.region)?.text ?? null,
    );
  }

  write(place: Place, text: string): void {
    this.draft.write(place, text);
    this.prepare();
  }

  run(opening?: Opening): void {
    void this.controller.run(this.recipe.value, this.data.assets, opening);
    this.controller.summon();
  }

  edit(): void {
    this.editRequests.value++;
    this.prepare();
  }

  reset(): void {
    this.draft.reset();
    this.controller.clear();
  }

  prepare(): void {
    const parts = this.parts.value;
    prepareRun(this.controller, this.recipe.value, this.data.assets, parts[0].file, parts);
  }
}
