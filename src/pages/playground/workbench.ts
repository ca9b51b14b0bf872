import { computed, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import { type Project, recipeProject } from '../../cell/code/project.ts';
import type { Spot } from '../../cell/code/spots.ts';
import type { RunController } from '../../cell/controller.ts';
import type { Instrument } from '../../instruments/instrument.ts';
import { applyEdits } from '../../model/edits.ts';
import { type Recipe, vary } from '../../model/recipe.ts';
import { type Sources, textsOf } from '../../model/source.ts';
import { type BoardChoice, savedBoard } from '../../store/board.ts';
import { type Change, Draft } from '../../store/draft.ts';
import { textIn } from '../../store/shared-run.ts';
import type { ProgramAssets } from '../../workers/assets.ts';

/** One of the book's programs, as the site's build hands it to the playground. */
export interface Offered {
  recipe: Recipe;
  assets: ProgramAssets;
  instruments: Instrument[];
}

export interface FileText {
  file: string;
  text: string | null;
}

export const MAIN_PROGRAM = 'kernel';

/** Files that the reader can edit. A text of `null` stands for no such file. */
export interface Editable {
  /** The file in the editor. */
  readonly openFile: Signal<string>;
  /** Where in that file the reader has been sent. */
  readonly openAt: Signal<Spot | undefined>;
  readonly paths: ReadonlySignal<string[]>;
  readonly changes: ReadonlySignal<Change[]>;
  readonly project: Project;
  text(file: string): string | null;
  original(file: string): string | null;
  write(file: string, text: string): void;
  /** Lays texts over the present ones. It can be undone, and so can `reset`. Only the book's code takes a `board`. */
  replace(texts: ReadonlyMap<string, string | null>, board?: BoardChoice): void;
  /** Back to the original, of one file or of all. */
  reset(file?: string): void;
}

/** A whole program of the book's, with the reader's changes to it. */
export class Workbench implements Editable {
  readonly name: string;
  readonly offered: Offered;
  readonly pristine: Sources;
  readonly draft: Draft;
  readonly board = savedBoard();
  readonly recipe: ReadonlySignal<Recipe>;
  readonly texts: ReadonlySignal<Record<string, string>>;
  readonly project: Project;
  readonly openFile = signal('uart.c');
  readonly openAt = signal<Spot | undefined>(undefined);
  readonly paths = computed(() => Object.keys(this.texts.value));
  readonly changes = computed(() =>
    this.draft.saved.record.value.changes.map((change) => ({ ...change, base: this.original(change.file) })),
  );

  constructor(offered: Offered, pristine: Sources) {
    this.name = offered.recipe.program;
    this.offered = offered;
    this.pristine = pristine;
    const owner = this.name === MAIN_PROGRAM ? 'playground' : (`playground/${this.name}` as const);
    this.draft = new Draft(owner, ({ file }) => textIn(pristine, file), this.board);
    this.recipe = computed(() => vary(offered.recipe, { ...this.board.record.value, edits: this.draft.edits.value }));
    this.texts = computed(() => textsOf(applyEdits(pristine, this.draft.edits.value)));
    this.project = recipeProject(this.recipe, offered.assets);
  }

  text(file: string): string | null {
    return this.draft.text({ file });
  }

  original(file: string): string | null {
    return textIn(this.pristine, file);
  }

  write(file: string, text: string): void {
    this.draft.write({ file }, text);
  }

  replace(texts: ReadonlyMap<string, string | null>, board?: BoardChoice): void {
    const others = this.draft.saved.record.value.changes.filter(({ file }) => !texts.has(file));
    this.draft.replace([...others, ...[...texts].map(([file, text]) => ({ file, text }))], board);
  }

  reset(file?: string): void {
    this.draft.reset(file === undefined ? undefined : { file });
  }

  run(controller: RunController): void {
    void controller.run(this.recipe.value, this.offered.assets);
  }

  /** Whether taking these in place of the draft would put any of the reader's work aside. */
  wouldDisplace(files: FileText[]): boolean {
    const { changes } = this.draft.saved.record.value;
    return changes.some((change) => !files.some(({ file, text }) => file === change.file && text === change.text));
  }
}
