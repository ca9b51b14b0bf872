/** Does what the reader's files call for, asks where that is unclear, and says what it did. */
import { strings as backupStrings } from '../../../cell/saving/BackupButtons.tsx';
import type { Language } from '../../../i18n/language.ts';
import { openBackup } from '../../../store/backup.ts';
import type { IntakeApi } from '../../../workers/intake.worker.ts';
import { WorkerLink } from '../../../workers/worker-link.ts';
import { CONFIG_FILE } from '../export-sources.ts';
import type { PlaygroundState } from '../state.ts';
import { type Editable, MAIN_PROGRAM } from '../workbench.ts';
import { fileName, type Given, IntakeError } from './entry.ts';
import type { Hints, Intake } from './examine.ts';
import type { Images } from './images.ts';
import { matchSources, place, type Settle, settleCopies } from './place.ts';
import type { Sources } from './sources.ts';
import { strings } from './strings.ts';
import { textOf } from './text.ts';

type Of<Kind> = Extract<Intake, { kind: Kind }>;

/** What builds the book's sources elsewhere. The page has its own. */
const KIT_FILES = ['Makefile', 'mkfs.sh', CONFIG_FILE];

export interface ImportHints extends Hints {
  /** The reader has said that these are the sources of the built kernel. */
  forKernel?: boolean;
}

export class Importer {
  private readonly state: PlaygroundState;
  private readonly language: Language;
  private readonly t: (typeof strings)[Language];
  private readonly settle: Settle = async ({ about, path, choices }) =>
    choices[await this.state.ask(this.t[about](path), choices)];

  constructor(state: PlaygroundState, language: Language) {
    this.state = state;
    this.language = language;
    this.t = strings[language];
  }

  /** Gives the sentences that say what was done. A refusal changes nothing. */
  async take(gathering: Promise<Given[]> | Given[], hints: ImportHints): Promise<string[]> {
    const { state, t } = this;
    try {
      state.message.value = { text: t.reading };
      const given = await gathering;
      const chosen: string[] = [];
      for (;;) {
        const found = await this.examine(given, { role: hints.role, chosen });
        state.message.value = undefined;
        if (found.kind === 'work') return await this.takeWork(found);
        if (found.kind !== 'several') return await this.takeFiles(found, hints);
        chosen.push(found.paths[await state.ask(t.several[found.of], found.paths)]);
      }
    } catch (error) {
      throw error instanceof IntakeError ? new Error(t.faults[error.fault](error.subject)) : error;
    }
  }

  private async examine(given: Given[], hints: Hints): Promise<Intake> {
    const link = new WorkerLink<IntakeApi>(
      new Worker(new URL('../../../workers/intake.worker.ts', import.meta.url), { type: 'module' }),
    );
    try {
      return await link.call<Intake>((api) => api.examine(given, hints, this.language));
    } finally {
      link.close();
    }
  }

  private async takeWork({ bytes }: Of<'work'>): Promise<string[]> {
    const said = backupStrings[this.language];
    const result = await openBackup(new Blob([new Uint8Array(bytes)]));
    if (typeof result !== 'number') throw new Error(said[result]);
    if (this.state.mode.value === 'book') this.state.run();
    return [said.opened(result)];
  }

  private async takeFiles(found: Of<'tree' | 'program' | 'loose'>, { forKernel }: ImportHints): Promise<string[]> {
    const { state, t } = this;
    const images = found.kind === 'program' ? {} : found.images;
    const sources = found.kind === 'tree' ? sourcesOf(found) : found;
    if (sources.texts.size === 0 && !sources.about) return this.takeImages(images);

    const shown = state.mode.value === 'kernel' ? state.own.files.value.kernel : undefined;
    const kernel = images.kernel ?? shown;
    const isForShown = shown && (forKernel || (found.kind === 'loose' && !images.kernel));
    if (isForShown || (kernel && (await state.ask(t.buildOrBoot(kernel.name), [t.build, t.boot])) === 1)) {
      return this.takeImages(images, sources.texts);
    }
    const tree = state.mode.value === 'tree' ? state.tree.value : undefined;
    if (found.kind === 'program') return this.takeProgram(found);
    // A lab's changed files often include the Makefile, and never the linker script.
    const isPart = tree && hasScript(tree.paths.value) && !hasScript([...sources.texts.keys()]);
    if (found.kind === 'tree' && !isPart) return this.takeTree(found);
    if (tree) return this.layOver(tree, sources);
    if (state.mode.value === 'kernel') throw new Error(t.noMakefile);
    return this.layOverBook(sources);
  }

  private async takeImages(images: Images, texts?: Map<string, string>): Promise<string[]> {
    const { state, t } = this;
    const { own } = state;
    const named = (images.kernel ?? own.files.value.kernel)?.sources ?? [];
    const matched = texts && matchSources(named, texts);
    if (matched?.size === 0 && !images.kernel) throw new Error(named.length === 0 ? t.noDebugInfo : t.noMatch);
    own.take(images, matched);
    if (images.kernel || images.disk) state.showKernel();
    return matched ? [t.imported(matched.size)] : [];
  }

  private async takeTree({ name, files, skipped }: Of<'tree'>): Promise<string[]> {
    const renamed = await settleCopies(files, [], this.settle);
    const keptAs = await this.state.addTree(name, files);
    const { t } = this;
    const replaced = [...renamed].map(([to, from]) => t.replacing(from, to));
    const notes = this.lists({ replaced, skipped });
    return [t.imported(files.size), ...notes, ...(keptAs === name ? [] : [t.keptBoth(name)])];
  }

  private async takeProgram(sources: Sources): Promise<string[]> {
    const { state, t } = this;
    const { about } = sources;
    const texts = withoutKit(sources.texts);
    const isWhole = about || [...texts.keys()].some((path) => /\.(s|ld)$/i.test(path));
    if (!isWhole && (await state.ask(t.wholeOrPart, [t.keepOthers, t.deleteOthers])) === 0) {
      return this.layOverBook(sources);
    }
    const bench = await state.benchFor(about?.program ?? state.bench.value?.name ?? MAIN_PROGRAM);
    const renamed = await settleCopies(texts, bench.paths.value, this.settle);
    const gone = bench.paths.value.filter((path) => !texts.has(path)).map((path) => [path, null] as const);
    const said = this.replace(bench, new Map<string, string | null>([...texts, ...gone]), renamed, sources);
    state.showBench(bench);
    return said;
  }

  private async layOverBook(sources: Sources): Promise<string[]> {
    const { state } = this;
    const texts = withoutKit(sources.texts);
    if (texts.size === 0 && !sources.about) throw new IntakeError('noSources');
    const bench = await state.benchFor(sources.about?.program ?? state.bench.value?.name ?? MAIN_PROGRAM);
    return this.layOver(bench, { ...sources, texts }, () => state.showBench(bench));
  }

  private async layOver(target: Editable, sources: Sources, show = () => this.state.run()) {
    const { texts } = sources;
    const origins = await place(texts, target.paths.value, this.settle);
    const placed = new Map([...origins].map(([to, from]) => [to, texts.get(from) ?? null]));
    const said = this.replace(target, placed, origins, sources);
    show();
    return said;
  }

  private replace(
    target: Editable,
    texts: Map<string, string | null>,
    origins: Map<string, string>,
    { skipped, about }: Sources,
  ): string[] {
    const { t } = this;
    const lists = { replaced: [] as string[], added: [] as string[], removed: [] as string[] };
    const changed = [...texts].filter(([path, text]) => text !== target.text(path));
    for (const [path, text] of changed) {
      const list = text === null ? lists.removed : target.text(path) === null ? lists.added : lists.replaced;
      list.push(t.replacing(origins.get(path) ?? path, path));
    }
    // Of a whole program most files are the same, which is news only if all are.
    const named = changed.length === 0 ? texts : origins;
    const same = [...named.keys()].filter((path) => texts.get(path) === target.text(path));
    target.replace(new Map(changed), about);
    const [first] = changed.find(([, text]) => text !== null) ?? [];
    if (first) target.openFile.value = first;
    const count = texts.size - lists.removed.length;
    return [t.imported(count), ...this.lists({ ...lists, same, skipped })];
  }

  private lists(lists: Partial<Record<'replaced' | 'added' | 'removed' | 'same' | 'skipped', string[]>>): string[] {
    return Object.entries(lists).flatMap(([kind, names]) =>
      names.length > 0 ? this.t[kind as keyof typeof lists](names) : [],
    );
  }
}

const hasScript = (paths: string[]): boolean => paths.some((path) => path.endsWith('.ld'));

const withoutKit = (texts: Map<string, string>): Map<string, string> =>
  new Map([...texts].filter(([path]) => !KIT_FILES.includes(fileName(path))));

function sourcesOf({ files, skipped }: Of<'tree'>): Sources {
  const texts = [...files].map(([path, bytes]) => [path, textOf(bytes)] as const);
  return { texts: new Map(texts.filter((pair): pair is [string, string] => pair[1] !== undefined)), skipped };
}
