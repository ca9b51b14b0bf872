import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { allKeys, MAX_BACKUP_BYTES, makeBackup, openBackup } from '#site/store/backup.ts';
import { savedBoard } from '#site/store/board.ts';
import { Draft, MAX_EARLIER, regionDraft } from '#site/store/draft.ts';
import { furthest, savedProgress } from '#site/store/progress.ts';
import { read, refresh, unsaved } from '#site/store/storage.ts';

const fixture = (name) => readFileSync(`tests/fixtures/${name}`, 'utf8');
const PLACE = { file: 'uart.c', region: 'send' };
const KEY = 'trapline:draft/listing/a';
const listing = (original = "the book's") => regionDraft('listing/a', PLACE, original);
const earlierTexts = (draft) => draft.saved.record.value.earlier.map(({ changes }) => changes[0].text);
const textsSetAside = () => allKeys().flatMap((key) => (key.startsWith('aside/') ? [read(key)] : []));

let storage: Record<string, string>;
let full: boolean;

/** Like the real one, it has its items as properties. */
function newBrowser(items = {}) {
  const methods = {
    getItem: (key) => storage[key] ?? null,
    removeItem: (key) => delete storage[key],
    setItem(key, text) {
      if (full) throw new DOMException('no room', 'QuotaExceededError');
      storage[key] = text;
    },
  };
  [storage, full] = [Object.assign(Object.create(methods), items), false];
  vi.stubGlobal('window', { localStorage: storage });
  unsaved.value = {};
  refresh();
}

beforeEach(() => newBrowser());

describe('version 1 still opens', () => {
  it('as a draft', () => {
    newBrowser({ 'trapline:draft/playground': fixture('draft.v1.json') });
    const book = { 'uart.c': 'WriteReg(THR, c);', 'user/old.c': '// old\n' };
    const draft = new Draft('playground', ({ file }) => book[file] ?? null);
    expect(draft.edits.value).toEqual([
      { ...PLACE, text: 'WriteReg(THR, c + 1); // 加一' },
      { file: 'user/new.c', text: 'int main(void) { return 0; }\n' },
      { file: 'user/old.c', text: null },
    ]);
    expect([draft.outdated.value, earlierTexts(draft)]).toEqual([[], ['']]);
  });

  it('as progress, and as the playground’s board', () => {
    newBrowser({
      'trapline:progress/exercise/x': fixture('progress.v1.json'),
      'trapline:board/playground': fixture('board.v1.json'),
    });
    expect(savedProgress('x').record.value).toEqual({ solved: true, hints: 2, solutionSeen: false });
    expect(savedBoard().record.value).toEqual({ settings: { harts: 2, plic: 'qemu' }, defines: { SSTC: '1' } });
  });

  it('as a download, which adds to the work that is there', async () => {
    const draft = listing();
    draft.write(PLACE, 'mine');
    savedProgress('x').update((progress) => furthest(progress, { hints: 3 }));
    expect(await openBackup(new Blob([fixture('work.v1.json')]))).toBe(4);
    expect([draft.text(PLACE), earlierTexts(draft)]).toEqual(['from the file', ['mine']]);
    expect(savedProgress('x').record.value).toEqual({ solved: true, hints: 3, solutionSeen: false });
    expect(savedBoard().record.value.settings).toEqual({ seed: 7 });
    expect(textsSetAside()).toEqual(['{"version":1,"cha']);
  });
});

describe('a draft', () => {
  it('keeps the latest texts that resets removed', () => {
    const draft = listing();
    for (let count = 0; count <= MAX_EARLIER; count++) {
      draft.write(PLACE, `try ${count}`);
      draft.reset();
      draft.reset();
    }
    expect([draft.edits.value, earlierTexts(draft).length]).toEqual([[], MAX_EARLIER]);
    draft.restore(draft.saved.record.value.earlier[0]);
    expect(listing().text(PLACE)).toBe(`try ${MAX_EARLIER}`);
  });

  it('leaves nothing behind once it is the book’s text again', () => {
    const draft = listing();
    for (const text of ['mine', "the book's"]) draft.write(PLACE, text);
    expect([allKeys(), draft.edits.value]).toEqual([[], []]);
  });

  it('keeps what another tab wrote, even if no word of it came', () => {
    listing().write(PLACE, 'theirs');
    const theirs = storage[KEY];
    newBrowser();
    const draft = listing();
    storage[KEY] = theirs;
    for (const text of ['m', 'mine']) draft.write(PLACE, text);
    expect([draft.text(PLACE), earlierTexts(draft)]).toEqual(['mine', ['theirs']]);
  });

  it('adds up two tabs’ changes to different files', () => {
    const [first, second] = [1, 2].map(() => new Draft('playground', () => null));
    first.write({ file: 'a.c' }, 'a');
    second.write({ file: 'b.c' }, 'b');
    first.write({ file: 'a.c' }, 'aa');
    expect(second.edits.value).toEqual([
      { file: 'b.c', text: 'b' },
      { file: 'a.c', text: 'aa' },
    ]);
    expect(earlierTexts(first)).toEqual([]);
  });

  it('stays outdated under a new edition until the reader settles it', () => {
    listing().write(PLACE, 'mine');
    const draft = listing('the new text');
    draft.write(PLACE, 'mine still');
    expect(draft.outdated.value).toEqual([{ ...PLACE, text: 'mine still', base: "the book's" }]);
    draft.settle(PLACE, 'mine still');
    expect([draft.outdated.value, draft.text(PLACE)]).toEqual([[], 'mine still']);
  });

  it('is not applied to a region that is gone', () => {
    listing().write(PLACE, 'mine');
    const draft = regionDraft('listing/a', { file: 'uart.c', region: 'renamed' }, 'the new text');
    expect([draft.edits.value, draft.outdated.value[0].text]).toEqual([[], 'mine']);
  });

  it('is held while storage is full, and saved once there is room, beside what came meanwhile', () => {
    const draft = listing();
    full = true;
    draft.write(PLACE, 'mine');
    expect(unsaved.value['draft/listing/a'].obstacle).toBe('full');
    expect(makeBackup()).toContain('"text": "mine"');
    [full, storage[KEY]] = [false, fixture('draft.v1.json')];
    draft.write(PLACE, 'mine, saved');
    expect([unsaved.value, textsSetAside()]).toEqual([{}, [fixture('draft.v1.json')]]);
    expect(storage[KEY]).toContain('mine, saved');
  });

  it('loses no stored text, however damaged', () => {
    const whole = fixture('draft.v1.json');
    const cut = fc.tuple(fc.nat(whole.length), fc.nat(30), fc.string({ maxLength: 3 }));
    const mutated = cut.map(([at, length, text]) => whole.slice(0, at) + text + whole.slice(at + length));
    const property = fc.property(fc.oneof(mutated, fc.json()), (text) => {
      newBrowser({ [KEY]: text });
      const draft = listing();
      const fault = draft.saved.fault.value;
      draft.write(PLACE, 'mine');
      expect(draft.text(PLACE)).toBe('mine');
      if (fault) expect(Object.values(storage)).toContain(text);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('a download', () => {
  it('brings all work to another browser, and changes nothing when opened twice', async () => {
    listing().write(PLACE, 'first');
    listing().reset();
    listing().write(PLACE, 'second');
    const [file, before] = [new Blob([makeBackup()]), { ...storage }];
    newBrowser();
    await openBackup(file);
    await openBackup(file);
    expect({ ...storage }).toEqual(before);
  });

  it.each([
    ['notBackup', ''],
    ['notBackup', fixture('work.v1.json').slice(0, 200)],
    ['notBackup', '{"format":"trapline-work","version":1,"records":[]}'],
    ['newer', '{"format":"trapline-work","version":2}'],
    ['tooLarge', new Uint8Array(MAX_BACKUP_BYTES + 1)],
  ])('is refused as %s', async (fault, contents) => {
    expect([await openBackup(new Blob([contents])), allKeys()]).toEqual([fault, []]);
  });
});
