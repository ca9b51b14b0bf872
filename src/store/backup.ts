import { decodeBytes } from '#emulator/toolchain/encoding.ts';
import { BOARD, type BoardChoice, savedBoard } from './board.ts';
import { DRAFT, type DraftRecord, displacedBoard, supersede } from './draft.ts';
import { storedKeys } from './keys.ts';
import { GUESS, NOTICE, STORAGE_NOTICE } from './notes.ts';
import { furthest, PROGRESS } from './progress.ts';
import { type Format, parseRecord, Saved } from './saved.ts';
import { read, unsaved, write } from './storage.ts';

const NAME = 'trapline-work';
const VERSION = 1;

export const BACKUP_FILE = `${NAME}.json`;
/** Browsers store about 5 million characters for a site. */
export const MAX_BACKUP_BYTES = 32 * 1024 * 1024;
const MAX_RECORDS = 5000;
const PLAYGROUND = 'draft/playground';

type BackupFault = 'notBackup' | 'broken' | 'newer' | 'tooLarge';

/** Every key that has something, stored or not. */
export function allKeys(): string[] {
  return [...new Set([...storedKeys(), ...Object.keys(unsaved.value)])].sort();
}

/** All of the reader's work, as the text of a file. */
export function makeBackup(): string {
  const records = Object.fromEntries(allKeys().map((key) => [key, asJson(read(key) ?? '')]));
  return JSON.stringify({ format: NAME, version: VERSION, records }, null, 2);
}

/** A record goes into the file as an object, and a damaged one as the string that it is. */
function asJson(text: string): unknown {
  try {
    const value = JSON.parse(text);
    return isObject(value) ? value : text;
  } catch {
    return text;
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Adds a file's work to the reader's own, and gives the number of its records. A refused file changes nothing. */
export async function openBackup(file: Blob): Promise<number | BackupFault> {
  if (file.size > MAX_BACKUP_BYTES) return 'tooLarge';
  // Notepad may have saved it again as GBK or UTF-16.
  const backup = asJson(decodeBytes(new Uint8Array(await file.arrayBuffer())));
  if (typeof backup === 'string' && backup.slice(0, 100).includes(`"${NAME}"`)) return 'broken';
  if (!isObject(backup) || backup.format !== NAME) return 'notBackup';
  if (typeof backup.version === 'number' && backup.version > VERSION) return 'newer';
  if (backup.version !== VERSION || !isObject(backup.records)) return 'notBackup';
  const records = Object.entries(backup.records);
  if (records.length > MAX_RECORDS) return 'tooLarge';
  const texts = new Map(
    records.map(([key, record]) => [key, typeof record === 'string' ? record : JSON.stringify(record)]),
  );
  const displaced = boardDisplacedBy(texts);
  // The board goes aside with the playground's draft, where Undo finds it.
  if (displaced && !texts.has(PLAYGROUND))
    texts.set(PLAYGROUND, JSON.stringify({ version: DRAFT.version, ...DRAFT.empty }));
  // What was said of another browser's storage has yet to be said of this one's.
  texts.delete(`notice/${STORAGE_NOTICE}`);
  for (const [key, text] of texts) takeIn(key, text, key.startsWith(PLAYGROUND) ? displaced : undefined);
  return records.length;
}

function boardDisplacedBy(texts: Map<string, string>): BoardChoice | undefined {
  const own = savedBoard();
  const text = texts.get(own.key);
  const incoming = text && parseRecord(BOARD, text);
  return typeof incoming === 'object' ? displacedBoard(own.record.peek(), incoming) : undefined;
}

function takeIn(key: string, text: string, displaced?: BoardChoice): void {
  const merge = <T extends object>(format: Format<T>, combine: (own: T, incoming: T) => T): boolean => {
    const incoming = parseRecord(format, text);
    if (typeof incoming === 'string') return false;
    new Saved(key, format).update((own) => combine(own, incoming));
    return true;
  };
  if (text === read(key) && !displaced) return;
  if (key.startsWith('draft/') && merge(DRAFT, (own, incoming) => mergeDrafts(own, incoming, displaced))) return;
  if (key.startsWith('progress/') && merge(PROGRESS, furthest)) return;
  if (key.startsWith('board/') && merge(BOARD, (_, incoming) => incoming)) return;
  if (key.startsWith('guess/') && merge(GUESS, (own, incoming) => (own.choice === null ? incoming : own))) return;
  if (key.startsWith('notice/') && merge(NOTICE, (own, incoming) => (own.told ? own : incoming))) return;
  write(key.startsWith('aside/') && read(key) === null ? key : `aside/${Date.now()}/${key}`, text);
}

/** The file's text comes to the front, and the reader's own becomes an earlier version. */
function mergeDrafts(own: DraftRecord, incoming: DraftRecord, displaced?: BoardChoice): DraftRecord {
  const both = { changes: own.changes, earlier: [...own.earlier, ...incoming.earlier] };
  return supersede(both, incoming.changes.length > 0 ? incoming.changes : own.changes, 'replaced', displaced);
}
