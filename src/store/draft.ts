import { computed, type ReadonlySignal, signal } from '@preact/signals';
import type { Edit } from '../model/edits.ts';
import type { BoardChoice } from './board.ts';
import { type Format, Saved } from './saved.ts';

/** A region of a file, or a whole file. */
export interface Place {
  file: string;
  region?: string;
}

/** The reader's text for a place. `null` stands for no such file. */
export interface Change extends Place {
  text: string | null;
  /** What the book had there when the reader began. */
  base: string | null;
}

/** The most deliberate first. */
const REASONS = ['reset', 'replaced', 'tab'] as const;

/** Changes that gave way to a reset, to others brought in, or to typing in another tab. */
export interface Earlier {
  reason: (typeof REASONS)[number];
  changes: Change[];
  /** The playground's board, if that gave way with them. */
  board?: BoardChoice;
}

export interface DraftRecord {
  changes: Change[];
  /** The latest first. */
  earlier: Earlier[];
}

type Owner = `listing/${string}` | `exercise/${string}` | 'playground' | `playground/${string}`;

/** For each reason, so that switching tabs never pushes out what a reset put aside. */
export const MAX_EARLIER = 10;

const isText = (text: unknown): boolean => text === null || typeof text === 'string';
const isChange = ({ file, region = '', text, base }: Change): boolean =>
  typeof file === 'string' && typeof region === 'string' && isText(text) && isText(base);

const isBoard = (board?: BoardChoice): boolean => board === undefined || (!!board.settings && !!board.defines);

export const DRAFT: Format<DraftRecord> = {
  version: 1,
  empty: { changes: [], earlier: [] },
  accepts: ({ changes, earlier }) =>
    changes.every(isChange) &&
    earlier.every((kept) => typeof kept.reason === 'string' && kept.changes.every(isChange) && isBoard(kept.board)),
};

const samePlace = (a: Place, b: Place): boolean => a.file === b.file && a.region === b.region;
const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const sameVersion = (a: Earlier, b: Earlier): boolean => same(a.changes, b.changes) && same(a.board, b.board);

const isChosen = ({ settings, defines }: BoardChoice): boolean => Object.keys({ ...settings, ...defines }).length > 0;

/** The reader's board, if another is to take its place. */
export function displacedBoard(own?: BoardChoice, other?: BoardChoice): BoardChoice | undefined {
  const sorted = ({ settings, defines }: BoardChoice): unknown =>
    [settings, defines].map((part) => Object.entries(part).sort());
  return own && other && !same(sorted(own), sorted(other)) ? own : undefined;
}

/** Puts `changes` in the place of a record's, which are kept, with the `board` that gives way too. */
export function supersede(
  record: DraftRecord,
  changes: Change[],
  reason: Earlier['reason'],
  board?: BoardChoice,
): DraftRecord {
  const isWorthKeeping = (kept: Earlier): boolean =>
    kept.board
      ? kept.changes.length > 0 || isChosen(kept.board)
      : kept.changes.length > 0 && !same(kept.changes, changes);
  const latest = { reason, changes: record.changes, ...(board && { board }) };
  const all = [latest, ...record.earlier].filter(isWorthKeeping);
  const earlier = all.flatMap((kept) => {
    const twins = all.filter((other) => sameVersion(other, kept));
    const firmest = REASONS.find((each) => twins.some((twin) => twin.reason === each)) ?? kept.reason;
    return twins[0] === kept ? { ...kept, reason: firmest } : [];
  });
  // Only a new version pushes one out, so all that a download brings is kept.
  const peers = earlier.filter((kept) => kept.reason === reason);
  const oldest = earlier.length > record.earlier.length && peers.length > MAX_EARLIER ? peers.at(-1) : undefined;
  return { changes, earlier: earlier.filter((kept) => kept !== oldest) };
}

/** What a reader has typed into a listing, an exercise or the playground. Each keystroke is saved. */
export class Draft {
  readonly saved: Saved<DraftRecord>;
  /** This edition's text for a place, or `null` if it has no such place. */
  readonly original: (place: Place) => string | null;
  /** The draft, to lay over a recipe. It leaves out regions that this edition no longer has. */
  readonly edits: ReadonlySignal<Edit[]> = computed(() =>
    this.saved.record.value.changes
      .filter((change) => change.region === undefined || this.original(change) !== null)
      .map(({ base: _, ...edit }) => edit as Edit),
  );
  /** The changes under which a new edition has changed the book. */
  readonly outdated: ReadonlySignal<Change[]> = computed(() =>
    this.saved.record.value.changes.filter((change) => change.base !== this.original(change)),
  );
  /** Whether this tab's last act was to reset or replace the draft. */
  readonly undoable = signal(false);
  /** The changes as this tab last loaded or wrote them. */
  private own: Change[];
  private readonly board?: Saved<BoardChoice>;

  /** The playground's drafts have a `board`, which links and imports replace along with the texts. */
  constructor(owner: Owner, original: (place: Place) => string | null, board?: Saved<BoardChoice>) {
    this.board = board;
    this.saved = new Saved(`draft/${owner}`, DRAFT);
    this.original = original;
    this.own = this.saved.record.peek().changes;
  }

  /** The reader's text, or else the book's. Reading it subscribes, as with a signal. */
  text(place: Place): string | null {
    const change = this.saved.record.value.changes.find((other) => samePlace(other, place));
    return change ? change.text : this.original(place);
  }

  write(place: Place, text: string | null): void {
    // An editor reports the text that it has just been given, too.
    if (text === this.text(place)) return;
    this.update((record) => {
      const old = record.changes.find((change) => samePlace(change, place));
      const changes = [...record.changes.filter((change) => change !== old), ...this.changesAt(place, text, old)];
      const isOwn = !old || this.own.some((change) => samePlace(change, place) && change.text === old.text);
      return isOwn ? { ...record, changes } : supersede(record, changes, 'tab');
    });
  }

  /** Back to the book's text, at one place or at all. It can be undone. */
  reset(place?: Place): void {
    const { changes } = this.saved.record.peek();
    const rest = changes.filter((change) => place && !samePlace(change, place));
    if (rest.length < changes.length) this.giveWay(rest, 'reset');
  }

  /** Takes these texts in place of the whole draft, as an import or a solution does. It can be undone. */
  replace(texts: (Place & { text: string | null })[], board?: BoardChoice): void {
    const changes = texts.flatMap((place) => this.changesAt(place, place.text));
    this.giveWay(changes, 'replaced', board);
  }

  /** Brings earlier changes back. The present ones are kept in their turn. */
  restore(version: Earlier): void {
    this.giveWay(version.changes, 'replaced', version.board);
    this.update(({ changes, earlier }) => ({
      changes,
      earlier: earlier.filter((kept) => !sameVersion(kept, version)),
    }));
  }

  /** Settles an outdated change: this text now stands against this edition's. */
  settle(place: Place, text: string | null): void {
    const rest = this.saved.record.peek().changes.filter((change) => !samePlace(change, place));
    this.giveWay([...rest, ...this.changesAt(place, text)], 'replaced');
  }

  forgetEarlier(): void {
    this.update(({ changes }) => ({ changes, earlier: [] }));
  }

  private giveWay(changes: Change[], reason: Earlier['reason'], board?: BoardChoice): void {
    const before = this.saved.record.peek().changes;
    const displaced = displacedBoard(this.board?.record.peek(), board);
    this.update((record) => supersede(record, changes, reason, displaced));
    if (board) this.board?.update(() => ({ settings: board.settings, defines: board.defines }));
    const [latest] = this.saved.record.peek().earlier;
    this.undoable.value = !!latest && sameVersion(latest, { reason, changes: before, board: displaced });
  }

  private update(change: (record: DraftRecord) => DraftRecord): void {
    this.saved.update(change);
    this.own = this.saved.record.peek().changes;
    this.undoable.value = false;
  }

  private changesAt({ file, region }: Place, text: string | null, old?: Change): Change[] {
    const original = this.original({ file, region });
    if (text === original) return [];
    return [{ file, ...(region !== undefined && { region }), text, base: old ? old.base : original }];
  }
}

/** The draft of a single region, such as a listing's. */
export function regionDraft(owner: Owner, place: Place, original: string): Draft {
  return new Draft(owner, (other) => (samePlace(other, place) ? original : null));
}
