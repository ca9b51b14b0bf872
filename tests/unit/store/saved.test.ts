import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { allKeys, MAX_BACKUP_BYTES, makeBackup, openBackup } from '#site/store/backup.ts';
import { savedBoard } from '#site/store/board.ts';
import { Draft, MAX_EARLIER, regionDraft } from '#site/store/draft.ts';
import { furthest, savedProgress } from '#site/store/progress.ts';
import { read, unsaved } from '#site/store/storage.ts';
import { browser, newBrowser } from './browser.ts';

const fixture = (name) => readFileSync(`tests/fixtures/${name}`, 'utf8');
const PLACE = { file: 'uart.c', region: 'send' };
const KEY = 'trapline:draft/listing/a';
const listing = (original = "the book's") => regionDraft('listing/a', PLACE, original);
const earlierTexts = (draft) => draft.saved.record.value.earlier.map(({ changes }) => changes[0].text);
const textsSetAside = () => allKeys().flatMap((key) => (key.startsWith('aside/') ? [read(key)] : []));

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

  it('keeps what a reset or an import put aside, however often the reader switches tabs', () => {
    const tabs = [listing(), listing()];
    tabs[0].write(PLACE, 'reset');
    tabs[0].reset();
    tabs[0].write(PLACE, 'replaced');
    tabs[0].replace([{ ...PLACE, text: 'imported' }]);
    for (let count = 0; count < 5 * MAX_EARLIER; count++) tabs[count % 2].write(PLACE, `switch ${count}`);
    expect(earlierTexts(tabs[0]).slice(MAX_EARLIER)).toEqual(['replaced', 'reset']);
  });

  it('leaves nothing behind once it is the book’s text again', () => {
    const draft = listing();
    for (const text of ['mine', "the book's"]) draft.write(PLACE, text);
    expect([allKeys(), draft.edits.value]).toEqual([[], []]);
  });

  it('keeps what another tab wrote, even if no word of it came', () => {
    listing().write(PLACE, 'theirs');
    const theirs = browser.storage[KEY];
    newBrowser();
    const draft = listing();
    browser.storage[KEY] = theirs;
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
    browser.isFull = true;
    draft.write(PLACE, 'mine');
    expect(unsaved.value['draft/listing/a'].obstacle).toBe('full');
    expect(makeBackup()).toContain('"text": "mine"');
    [browser.isFull, browser.storage[KEY]] = [false, fixture('draft.v1.json')];
    draft.write(PLACE, 'mine, saved');
    expect([unsaved.value, textsSetAside()]).toEqual([{}, [fixture('draft.v1.json')]]);
    expect(browser.storage[KEY]).toContain('mine, saved');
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
      if (fault) expect(Object.values(browser.storage)).toContain(text);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('Undo in the playground', () => {
  const MINE = { settings: { harts: 2 }, defines: { SSTC: '1' } };
  const THEIRS = { settings: { harts: 8, plic: 'qemu' }, defines: {} };
  const playground = () => new Draft('playground', () => 'book', savedBoard());
  const state = () => [playground().text({ file: 'a.c' }), savedBoard().record.value];
  const undo = () => playground().restore(playground().saved.record.value.earlier[0]);
  const download = (records) => new Blob([JSON.stringify({ format: 'trapline-work', version: 1, records })]);
  const board = { 'board/playground': { version: 1, ...THEIRS } };
  const draft = { version: 1, changes: [{ file: 'a.c', text: 'theirs', base: 'book' }], earlier: [] };

  describe.each(['mine', 'book'])('with the text %j', (text) => {
    it.each([
      ['a link or an import', 'theirs', () => playground().replace([{ file: 'a.c', text: 'theirs' }], THEIRS)],
      ['one that changes only the board', text, () => playground().replace([{ file: 'a.c', text }], THEIRS)],
      ['a download', 'theirs', () => openBackup(download({ ...board, 'draft/playground': draft }))],
      ['a download of a board alone', text, () => openBackup(download(board))],
    ])('brings back the board after %s, and can be undone in its turn', async (_, theirs, arrive) => {
      savedBoard().update(() => MINE);
      playground().write({ file: 'a.c' }, text);
      await arrive();
      expect(state()).toEqual([theirs, THEIRS]);
      undo();
      expect(state()).toEqual([text, MINE]);
      undo();
      expect(state()).toEqual([theirs, THEIRS]);
    });
  });

  it('leaves the board alone after a reset', () => {
    playground().write({ file: 'a.c' }, 'mine');
    playground().reset();
    savedBoard().update(() => MINE);
    undo();
    expect(state()).toEqual(['mine', MINE]);
  });
});

describe('a download', () => {
  it('loses none of its earlier versions to the reader’s own', async () => {
    const resetOften = (name) => {
      for (let count = 0; count < MAX_EARLIER; count++) {
        listing().write(PLACE, `${name} ${count}`);
        listing().reset();
      }
    };
    resetOften('theirs');
    const file = new Blob([makeBackup()]);
    newBrowser();
    resetOften('mine');
    await openBackup(file);
    expect(earlierTexts(listing())).toHaveLength(2 * MAX_EARLIER);
  });

  it('brings all work to another browser, and changes nothing when opened twice', async () => {
    listing().write(PLACE, 'first');
    listing().reset();
    listing().write(PLACE, 'second');
    const [file, before] = [new Blob([makeBackup()]), { ...browser.storage }];
    newBrowser();
    await openBackup(file);
    await openBackup(file);
    expect({ ...browser.storage }).toEqual(before);
  });

  it.each([
    ['notBackup', ''],
    ['broken', fixture('work.v1.json').slice(0, 200)],
    ['notBackup', '{"format":"trapline-work","version":1,"records":[]}'],
    ['newer', '{"format":"trapline-work","version":2}'],
    ['tooLarge', new Uint8Array(MAX_BACKUP_BYTES + 1)],
  ])('is refused as %s', async (fault, contents) => {
    expect([await openBackup(new Blob([contents])), allKeys()]).toEqual([fault, []]);
  });
});
