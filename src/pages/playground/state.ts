import { signal, untracked } from '@preact/signals';
import type { Settings } from '#emulator/machine/settings.ts';
import { RunController } from '../../cell/controller.ts';
import { downloadSources } from '../../cell/use-sources.ts';
import { describeError } from '../../i18n/input-errors.ts';
import type { Language } from '../../i18n/language.ts';
import type { Instrument } from '../../instruments/instrument.ts';
import type { BoardChoice } from '../../store/board.ts';
import { decodeLink, LinkError } from '../../store/link.ts';
import { linkFaults } from '../../store/link-faults.ts';
import { findLink } from '../../store/link-text.ts';
import { textIn } from '../../store/shared-run.ts';
import type { CourseTree } from './course-tree.ts';
import type { Kit } from './export-sources.ts';
import type { Given } from './intake/entry.ts';
import type { ImportHints } from './intake/importer.ts';
import { OwnKernel } from './own-kernel.ts';
import { Shelf } from './shelf.ts';
import { strings } from './strings.ts';
import { type FileText, MAIN_PROGRAM, type Offered, Workbench } from './workbench.ts';

interface Beginning {
  file: string;
  firstLine: number;
}

/** What the site's build hands to the playground. */
export interface Catalogue {
  programs: Offered[];
  /** The instruments for a course's xv6. */
  forOwnKernel: Instrument[];
  /** Where each listing begins, by a link's `origin`. */
  listings: Map<string, Beginning>;
  kit: Kit;
}

/** Code from a link, which waits for the reader's word because they have work of their own here. */
interface Arrival {
  files: FileText[];
  board: BoardChoice;
  open?: Beginning;
}

interface Question {
  text: string;
  choices: string[];
  /** With nothing, the work that asked is abandoned. */
  answer(choice?: number): void;
}

class Abandoned extends Error {}

/** All that the playground is doing. */
export class PlaygroundState {
  readonly catalogue: Catalogue;
  readonly controller = new RunController();
  readonly own = new OwnKernel(this.controller);
  readonly shelf = new Shelf();
  /** One of the book's programs, a course's tree, or a kernel that was built elsewhere. */
  readonly mode = signal<'book' | 'tree' | 'kernel'>('book');
  readonly bench = signal<Workbench | undefined>(undefined);
  readonly tree = signal<CourseTree | undefined>(undefined);
  readonly arrival = signal<Arrival | undefined>(undefined);
  readonly question = signal<Question | undefined>(undefined);
  readonly message = signal<{ text: string; isFault?: boolean } | undefined>(undefined);
  private readonly language: Language;
  private shelfLoaded?: Promise<boolean>;
  /** Whether anything has been put on show. What the page opens with must not displace what came sooner. */
  private hasBegun = false;

  constructor(catalogue: Catalogue, language: Language) {
    this.catalogue = catalogue;
    this.language = language;
    this.controller.frame.subscribe((frame) => {
      if (frame && this.mode.peek() === 'kernel') untracked(() => this.own.follow(frame));
    });
  }

  /** The fragment is a link, a program's name, or nothing of ours. */
  async openFragment(fragment: string): Promise<void> {
    this.shelfLoaded ??= this.shelf.load();
    const wasOnTree = await this.shelfLoaded;
    if (findLink(fragment).version !== undefined) await this.attempt(() => this.openLink(fragment));
    else if (this.offer(fragment)) await this.showProgram(fragment);
    else if (wasOnTree && !this.hasBegun) await this.showOwn();
    if (this.hasBegun) return;
    await this.report(async () => {
      const bench = await this.benchFor(MAIN_PROGRAM);
      if (!this.hasBegun) this.showBench(bench);
    });
  }

  showProgram(name: string): Promise<void> {
    return this.attempt(async () => this.showBench(await this.benchFor(name)));
  }

  async benchFor(name: string): Promise<Workbench> {
    const offered = this.offer(name);
    if (!offered) throw new Error(strings[this.language].noProgram(name));
    const present = this.bench.value;
    return present?.name === name ? present : new Workbench(offered, await downloadSources(offered.assets.sources));
  }

  showBench(bench: Workbench): void {
    this.enterBook(bench);
    this.run();
  }

  /** The named tree, or else the one that was open last, or else the place to bring one. */
  showOwn(name = this.shelf.last): Promise<void> {
    return this.attempt(async () => {
      if (name === undefined) return this.showKernel();
      const tree = await this.shelf.open(name);
      if (typeof tree === 'string') throw new Error(strings[this.language].treeFaults[tree](name));
      this.showTree(tree);
    });
  }

  showKernel(): void {
    if (this.mode.value !== 'kernel') this.enter('kernel');
    this.run();
  }

  /** Gives the name that it is kept under. */
  async addTree(name: string, files: Map<string, Uint8Array>): Promise<string> {
    await this.shelfLoaded;
    const tree = await this.shelf.add(name, files);
    this.showTree(tree);
    return tree.name;
  }

  removeTree({ name }: CourseTree): Promise<void> {
    const t = strings[this.language];
    return this.attempt(async () => {
      await this.ask(t.reallyRemove(name), [t.removeTree]);
      this.showKernel();
      await this.shelf.remove(name);
    });
  }

  run(): void {
    if (this.mode.value === 'kernel') this.own.run();
    else (this.tree.value ?? this.bench.value)?.run(this.controller);
  }

  changeBoard(settings: Partial<Settings>, defines?: Record<string, string>): void {
    if (this.mode.value === 'kernel') this.own.chosen.value = { ...this.own.chosen.value, ...settings };
    else if (this.tree.value) this.tree.value.choose(settings);
    else {
      this.bench.value?.board.update((board) => ({
        settings: { ...board.settings, ...settings },
        defines: defines ?? board.defines,
      }));
    }
    this.run();
  }

  acceptArrival(): void {
    const [arrival, bench] = [this.arrival.value, this.bench.value];
    if (!arrival || !bench) return;
    this.arrival.value = undefined;
    bench.draft.replace(arrival.files, arrival.board);
    if (arrival.open) {
      bench.openFile.value = arrival.open.file;
      bench.openAt.value = { line: arrival.open.firstLine, column: 0 };
    }
    this.run();
  }

  /** Everything that is dropped or picked comes through here. */
  take(given: Promise<Given[]> | Given[], hints: ImportHints = {}): Promise<void> {
    // Its failure is reported once the importer has loaded.
    Promise.resolve(given).catch(() => {});
    return this.attempt(async () => {
      const { Importer } = await import('./intake/importer.ts');
      const said = await new Importer(this, this.language).take(given, hints);
      if (said.length > 0) this.message.value = { text: said.join(this.language === 'en' ? ' ' : '') };
    });
  }

  /** Resolves to the index of the reader's choice. It is for use within `attempt`, which ends if they cancel. */
  ask(text: string, choices: string[]): Promise<number> {
    this.question.value?.answer();
    return new Promise((resolve, reject) => {
      const answer = (choice?: number): void => {
        this.question.value = undefined;
        if (choice === undefined) reject(new Abandoned());
        else resolve(choice);
      };
      this.question.value = { text, choices, answer };
    });
  }

  /** Begins something that the reader has asked for. */
  attempt(work: () => Promise<void>): Promise<void> {
    this.message.value = undefined;
    this.question.value?.answer();
    return this.report(work);
  }

  /** Whatever goes wrong becomes one sentence. */
  private async report(work: () => Promise<void>): Promise<void> {
    const { language } = this;
    try {
      await work();
    } catch (error) {
      if (error instanceof Abandoned) return;
      const text = error instanceof LinkError ? linkFaults[language][error.fault] : describeError(error, language);
      this.message.value = { text, isFault: true };
    }
  }

  private offer(name: string): Offered | undefined {
    return this.catalogue.programs.find(({ recipe }) => recipe.program === name);
  }

  private showTree(tree: CourseTree): void {
    this.enter('tree', tree);
    this.run();
  }

  /** Leaves behind all that belonged to the program before. */
  private enter(mode: 'book' | 'tree' | 'kernel', tree?: CourseTree): void {
    const { controller } = this;
    if (this.hasBegun) controller.clear();
    controller.stops.value = [];
    controller.texts.value = undefined;
    if (this.tree.value) this.shelf.putBack(this.tree.value);
    this.shelf.noteShown(tree?.name);
    this.hasBegun = true;
    this.arrival.value = undefined;
    this.tree.value = tree;
    this.mode.value = mode;
    history.replaceState(null, '', location.pathname);
  }

  private enterBook(bench: Workbench): void {
    if (bench !== this.bench.value || this.mode.value !== 'book') this.enter('book');
    this.arrival.value = undefined;
    this.bench.value = bench;
    history.replaceState(null, '', bench.name === MAIN_PROGRAM ? location.pathname : `#${bench.name}`);
  }

  private async openLink(fragment: string): Promise<void> {
    const { program, files, settings, defines, origin = '' } = await decodeLink(fragment);
    const bench = await this.benchFor(program);
    this.enterBook(bench);
    const open = this.catalogue.listings.get(origin) ?? firstChange(files, bench);
    this.arrival.value = { files, board: { settings, defines }, open };
    if (!bench.wouldDisplace(files)) this.acceptArrival();
  }
}

function firstChange([first]: FileText[], { pristine }: Workbench): Beginning | undefined {
  if (!first) return undefined;
  const before = textIn(pristine, first.file)?.split('\n') ?? [];
  const index = first.text?.split('\n').findIndex((line, at) => line !== before[at]) ?? 0;
  return { file: first.file, firstLine: Math.max(index, 0) + 1 };
}
