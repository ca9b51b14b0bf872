import { computed, signal } from '@preact/signals';
import { proxy, transfer } from 'comlink';
import type { Progress } from '#emulator/course/types.ts';
import type { Settings } from '#emulator/machine/settings.ts';
import { checkedAsTyped, type Project, type Texts } from '../../cell/code/project.ts';
import type { Spot } from '../../cell/code/spots.ts';
import type { RunController } from '../../cell/controller.ts';
import { pageLanguage } from '../../i18n/language.ts';
import { loadTree, type StoredTree, type TreeWork, updateWork } from '../../store/trees.ts';
import { rehearse } from '../../workers/machine-link.ts';
import type { BuiltTree, TreeApi } from '../../workers/tree.worker.ts';
import { WorkerLink } from '../../workers/worker-link.ts';
import { textOf } from './intake/text.ts';
import type { Editable } from './workbench.ts';

export type TreeEdits = ReadonlyMap<string, string | null>;

/** A larger disk is handed on and not copied, so it serves one run. The fs lab's is 205 MB. */
const LARGEST_COPIED_DISK = 32 << 20;
const FIRST_FILES = [/(^|\/)uart\.c$/, /(^|\/)main\.c$/, /makefile$/i];

interface Build {
  id: string;
  edits: TreeEdits;
  built: Promise<BuiltTree>;
  /** Its image has been handed on, or it was cancelled. */
  isSpent?: boolean;
}

let builds = 0;

const isCopied = (image: BuiltTree['image']): boolean => (image?.disk?.length ?? 0) <= LARGEST_COPIED_DISK;

/** A course's xv6, with the reader's edits, and the worker that builds it. */
export class CourseTree implements Editable {
  readonly name: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly openFile = signal('');
  readonly openAt = signal<Spot | undefined>(undefined);
  /** Whether the browser has refused to keep some of it. */
  readonly unsaved = signal(false);
  readonly progress = signal<Progress | undefined>(undefined);
  /** What the latest good build said of the board. */
  readonly board = signal<Pick<BuiltTree, 'settings' | 'notice'> | undefined>(undefined);
  readonly edits = signal<TreeEdits>(new Map());
  readonly settings = computed(() => ({ ...this.board.value?.settings, ...this.chosen.value }));
  readonly texts = computed((): Texts => {
    const all = new Map([...this.pristine, ...this.edits.value]);
    return new Map([...all].filter((pair): pair is [string, string] => pair[1] !== null));
  });
  readonly paths = computed(() => [...this.texts.value.keys()]);
  readonly changes = computed(() =>
    [...this.edits.value].map(([file, text]) => ({ file, text, base: this.original(file) })),
  );
  /** Whether the edits have changed since the latest run began. */
  readonly stale = computed(() => this.ran.value !== undefined && this.ran.value !== this.edits.value);
  readonly earlier = signal<TreeWork['earlier']>(null);
  readonly project: Project = {
    texts: async () => this.texts.peek(),
    diagnostics: checkedAsTyped(this.edits, (edits) => this.check(edits)),
  };
  private readonly pristine = new Map<string, string>();
  private readonly chosen = signal<Partial<Settings>>({});
  private readonly ran = signal<TreeEdits | undefined>(undefined);
  private readonly otherTabs: BroadcastChannel;
  private latest?: Build;
  /** Set once the reader has typed, and so is likely to run this again. */
  private rehearsedFor?: RunController;
  private link?: WorkerLink<TreeApi>;

  constructor(name: string, { files, work }: StoredTree) {
    this.name = name;
    this.files = files;
    for (const [path, bytes] of [...files].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const text = textOf(bytes);
      if (text !== undefined) this.pristine.set(path, text);
    }
    this.adopt(work);
    const [first = ''] = FIRST_FILES.flatMap((pattern) => this.paths.value.filter((path) => pattern.test(path)));
    this.openFile.value = work.edits.at(-1)?.[0] ?? first;
    this.otherTabs = new BroadcastChannel(`trapline-tree/${name}`);
    this.otherTabs.onmessage = async () => {
      const stored = await loadTree(name).catch(() => undefined);
      if (typeof stored === 'object' && !this.unsaved.value) this.adopt(stored.work);
    };
  }

  text(file: string): string | null {
    return this.texts.value.get(file) ?? null;
  }

  original(file: string): string | null {
    return this.pristine.get(file) ?? null;
  }

  write(file: string, text: string): void {
    // An editor reports the text that it has just been given, too.
    if (text !== this.text(file)) this.update((work) => ({ ...work, edits: this.laidOver(work, [[file, text]]) }));
  }

  replace(texts: TreeEdits): void {
    if (texts.size === 0) return;
    this.update((work) => ({ ...work, edits: this.laidOver(work, [...texts]), earlier: work.edits }));
  }

  reset(file?: string): void {
    this.replace(new Map((file ? [file] : [...this.edits.value.keys()]).map((path) => [path, this.original(path)])));
  }

  /** The present edits become the earlier ones in their turn. */
  undo(): void {
    this.update((work) => ({ ...work, edits: work.earlier ?? work.edits, earlier: work.edits }));
  }

  choose(settings: Partial<Settings>): void {
    this.update((work) => ({ ...work, settings: { ...work.settings, ...settings } }));
  }

  run(controller: RunController): void {
    const edits = this.edits.value;
    this.ran.value = edits;
    controller.texts.value = this.texts.value;
    const build = this.latest?.edits === edits && !this.latest.isSpent ? this.latest : this.build(edits);
    const finish = async () => {
      const { image, diagnostics, settings, notice } = await build.built.finally(() => {
        if (this.ran.value === edits) this.progress.value = undefined;
      });
      if (image) this.board.value = { settings, notice };
      build.isSpent = !isCopied(image);
      if (build.isSpent && image?.disk) transfer(image, [image.disk.buffer]);
      return { image, diagnostics, setup: { settings: this.settings.value, scenario: [] } };
    };
    this.progress.value = { done: 0, total: 0, target: '' };
    void controller.buildAndBoot(finish, () => this.link?.close(), { fullSpeed: true, build: build.id });
  }

  /** From now on, each edit that builds is booted out of sight. */
  expectRun(controller: RunController): void {
    this.rehearsedFor = controller;
  }

  close(): void {
    this.link?.close();
    this.otherTabs.close();
  }

  private async check(edits: TreeEdits): Promise<BuiltTree['diagnostics']> {
    const { id, built } = this.latest?.edits === edits ? this.latest : this.build(edits);
    const { image, diagnostics, settings } = await built;
    const controller = this.rehearsedFor;
    if (controller && image && isCopied(image) && edits === this.edits.value && edits !== this.ran.value) {
      rehearse(image, controller.planFor(id, { settings: { ...settings, ...this.chosen.value }, scenario: [] }, true));
    }
    return diagnostics;
  }

  private build(edits: TreeEdits): Build {
    const onProgress = (progress: Progress): void => {
      if (this.latest === build && this.progress.value) this.progress.value = progress;
    };
    const built = this.worker().call<BuiltTree>((api) => api.build(edits, pageLanguage(), proxy(onProgress)));
    const build: Build = { id: `tree ${builds++}`, edits, built };
    built.catch(() => {
      build.isSpent = true;
    });
    this.latest = build;
    return build;
  }

  private worker(): WorkerLink<TreeApi> {
    if (this.link && !this.link.closed) return this.link;
    this.link = new WorkerLink(
      new Worker(new URL('../../workers/tree.worker.ts', import.meta.url), { type: 'module' }),
    );
    // If this fails, so does the build that follows, which reports it.
    this.link.call((api) => api.open(this.files)).catch(() => {});
    return this.link;
  }

  private laidOver({ edits }: TreeWork, texts: TreeWork['edits']): TreeWork['edits'] {
    return [...new Map([...edits, ...texts])].filter(([file, text]) => text !== this.original(file));
  }

  private adopt({ edits, earlier, settings }: TreeWork): void {
    const present = this.edits.value;
    const isSame = edits.length === present.size && edits.every(([file, text]) => present.get(file) === text);
    if (!isSame) this.edits.value = new Map(edits);
    this.earlier.value = earlier;
    this.chosen.value = settings;
  }

  private update(change: (work: TreeWork) => TreeWork): void {
    const work = change({ edits: [...this.edits.value], earlier: this.earlier.value, settings: this.chosen.value });
    this.adopt(work);
    // After a failure the stored work lacks earlier changes, so all of it is written.
    const isBehind = this.unsaved.value;
    updateWork(this.name, isBehind ? () => work : change)
      .then(() => {
        if (isBehind) this.unsaved.value = false;
      })
      .then(() => this.tellOtherTabs())
      .catch(() => {
        this.unsaved.value = true;
      });
  }

  private tellOtherTabs(): void {
    try {
      this.otherTabs.postMessage(null);
    } catch {
      // The reader has left this tree meanwhile.
    }
  }
}
