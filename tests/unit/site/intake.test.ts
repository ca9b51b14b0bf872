import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { gzipSync, strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { InputError } from '#emulator/machine/input-error.ts';
import { Builder } from '#emulator/toolchain/index.ts';
import { IntakeError } from '#site/pages/playground/intake/entry.ts';
import { examine } from '#site/pages/playground/intake/examine.ts';
import { matchSources, place, settleCopies } from '#site/pages/playground/intake/place.ts';
import { openBackup } from '#site/store/backup.ts';
import { read } from '#site/store/storage.ts';
import { exported } from './exported.ts';

const fixture = readFileSync(new URL('../../fixtures/sources.v1.zip', import.meta.url));
const bytesOf = (contents) => (typeof contents === 'string' ? strToU8(contents) : new Uint8Array(contents));
const mapValues = (files, change) => Object.fromEntries(Object.entries(files).map(([k, v]) => [k, change(v)]));
const within = (folder, files) => Object.fromEntries(Object.entries(files).map(([k, v]) => [folder + k, v]));
const zipOf = (files, options = {}) => Buffer.from(zipSync(mapValues(files, bytesOf), options));
const patched = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replaceAll(from, to), 'latin1');

/** Each is [name, contents, type, link]. */
function tarOf(entries) {
  const blocks = entries.flatMap(([name, contents, type = '0', link = '']) => {
    const data = bytesOf(contents);
    const header = Buffer.alloc(512);
    header.write(name, 0, 'latin1');
    header.write(data.length.toString(8).padStart(11, '0'), 124);
    header.write(`        ${type}${link}`, 148);
    header.write(`${header.reduce((sum, byte) => sum + byte, 0).toString(8)}\0`.padStart(7, '0'), 148);
    return [header, data, Buffer.alloc(-data.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}
const tgzOf = (files) => Buffer.from(gzipSync(tarOf(Object.entries(files))));

const take = (files, hints?) =>
  examine(
    Object.entries(files).map(([path, contents]) => ({ path, file: new Blob([bytesOf(contents)]) })),
    hints,
  );
const refusalOf = (files) =>
  take(files).then(
    () => undefined,
    (error) => (error instanceof IntakeError ? error.message : Promise.reject(error)),
  );

const TREE = { Makefile: 'qemu:\n', 'kernel/uart.c': 'int u;\n', 'kernel/kernel.ld': '\n', 'user/.shrc': 'ls\n' };
const PROGRAM = { 'build.json': '{}', 'a.c': 'int a;\n' };
const { kernel } = new Builder().build({ 'entry.S': '.globl _start\n_start: wfi' });
const disk = new Uint8Array(4096).fill(7, 1024);
const GBK = { 串口: '\xb4\xae\xbf\xda' };

describe('an archive of sources', () => {
  it('comes back as it went, with its board', async () => {
    const { texts, zip } = exported('kernel', { settings: { harts: 5 }, defines: { SSTC: '1' } });
    const back = await take({ zip });
    expect(Object.fromEntries(back.texts)).toMatchObject(texts);
    expect(back).toMatchObject({
      kind: 'program',
      about: { program: 'kernel', settings: { harts: 5 }, defines: { SSTC: '1' } },
    });
  });

  it('of version 1 opens whole, and builds', async () => {
    const { texts, about } = await take({ fixture });
    expect(about).toMatchObject({
      program: 'polled',
      settings: { seed: 7, uart: 'timed' },
      defines: { GREETING: '1' },
    });
    expect(texts.get('notes.txt')).toBe('我的笔记\n');
    expect(new Builder().build(Object.fromEntries(texts)).diagnostics).toEqual([]);
  });

  it('may be zipped again on Windows or a Mac, after a build, in a folder named build, beside a large PDF', async () => {
    const zip = zipOf({
      'lab\\build\\build.json': '{}',
      'lab\\build\\user\\a.c': Buffer.from('\ufeffint a; // 注释\r\n', 'utf16le'),
      'lab\\build\\_helper.h': 'int h;',
      'lab\\build\\a.o': [0x7f, 0, 0, 1, 0],
      'lab\\build\\report.pdf': `%PDF${' '.repeat(5 << 20)}`,
      'lab\\build\\build\\fs.img': new Uint8Array(5 << 20),
      '__MACOSX/lab/._a.c': 'x',
      '../outside.c': 'x',
    });
    const { texts, skipped } = await take({ zip });
    expect(Object.fromEntries(texts)).toEqual({
      'build.json': '{}',
      'user/a.c': 'int a; // 注释\n',
      '_helper.h': 'int h;',
    });
    expect(skipped).toEqual(['a.o', 'report.pdf', '../outside.c']);
  });

  it.each([
    ['GBK', 'XXXX', GBK.串口],
    ['UTF-8 without the flag', 'XXXXXX', Buffer.from('串口').toString('latin1')],
  ])('may have names in %s', async (_, stand, name) => {
    const files = within(`${stand}/`, { ...PROGRAM, [`${stand}.h`]: '' });
    const tar = tarOf(Object.entries(files).map(([path, text]) => [path.replaceAll(stand, name), text]));
    for (const archive of [patched(zipOf(files), stand, name), tar]) {
      expect([...(await take({ archive })).texts.keys()]).toEqual(['build.json', 'a.c', '串口.h']);
    }
  });

  it('may have comments in its trapline.json', async () => {
    const text = '{ "version": 1, // mine\n "program": "polled", "settings": { "harts": 2, }, "defines": {}, }';
    expect((await take({ ...PROGRAM, 'trapline.json': text })).about.settings).toEqual({ harts: 2 });
  });

  it('gives make no words that it would run', () => {
    const sources = JSON.stringify(['a.c', '$(shell date)', 'b.c\nX = 1']);
    const text = `{ "version": 1, /* mine */ "kernel": { "sources": ${sources} } }`;
    const { zip } = exported('polled', { edits: [{ file: 'build.json', text }], defines: { A: '`date`', B: '2' } });
    const config = strFromU8(unzipSync(zip)['polled/config.mk']);
    expect(config).toContain('\nDEFINES = -DB=2\nKERNEL_SOURCES = a.c\nKERNEL_SCRIPT');
  });
});

describe("a course's tree", () => {
  const built = { ...TREE, 'kernel/kernel': kernel, 'fs.img': disk, 'user/_sh': kernel, '.git/HEAD': 'x' };
  const inFolder = within('lab/', built);
  const half = tarOf(Object.entries(inFolder));

  it.each([
    ['a folder', inFolder],
    ['a zip', { 'x.dat': zipOf(inFolder) }],
    ['a zip with no folder', { 'lab.zip': zipOf(built) }],
    ['a zip in a zip', { x: zipOf({ 'inner.zip': zipOf(inFolder) }) }],
    ['a tar.gz', { x: tgzOf(within('./', inFolder)) }],
    ['a padded tar.gz', { x: Buffer.concat([tgzOf(inFolder), Buffer.alloc(9000)]) }],
    ['a tar.gz of two members', { x: Buffer.concat([gzipSync(half.subarray(0, 700)), gzipSync(half.subarray(700))]) }],
  ])('is found in %s, without what was built', async (_, files) => {
    const found = await take(files);
    expect(found).toMatchObject({ kind: 'tree', name: 'lab', skipped: [] });
    expect(mapValues(Object.fromEntries(found.files), strFromU8)).toEqual(TREE);
  });

  it('has long names, and the links that stay inside it', async () => {
    const long = `kernel/${'a'.repeat(120)}.h`;
    const tar = tarOf([
      ...Object.entries(TREE),
      ['././@LongLink', `${long}\0`, 'L'],
      ['cut', 'gnu'],
      ['PaxHeader', '19 path=user/pax.h\n', 'x'],
      ['cut', 'pax'],
      ['user/uart.c', '', '2', '../kernel/uart.c'],
      ['user/out.c', '', '2', '../../out.c'],
    ]);
    const { files, skipped } = await take({ tar });
    expect([long, 'user/pax.h', 'user/uart.c'].map((path) => strFromU8(files.get(path)))).toEqual([
      'gnu',
      'pax',
      'int u;\n',
    ]);
    expect(skipped).toEqual(['user/out.c']);
  });

  it('is asked for among several', async () => {
    const files = { ...within('labs/cow/', TREE), ...within('labs/fs/', TREE) };
    expect(await take(files)).toEqual({ kind: 'several', of: 'folder', paths: ['labs/cow/', 'labs/fs/'] });
    expect(await take(files, { chosen: ['labs/fs/'] })).toMatchObject({ kind: 'tree', name: 'fs', skipped: [] });
  });
});

it.each([
  ['loose', { b: disk, a: kernel }],
  ['gzipped', { 'a.gz': gzipSync(kernel), 'b.gz': gzipSync(disk) }],
  ['zipped with a user program', { zip: zipOf({ a: kernel, b: disk, _sh: Uint8Array.from(kernel).fill(0, 24, 32) }) }],
])('a kernel and a disk are told by their contents when %s', async (_, files) => {
  const { images } = await take(files);
  expect(images).toEqual({
    kernel: { name: 'a', bytes: kernel, sources: ['entry.S'] },
    disk: { name: 'b', bytes: disk },
  });
});

it('saved work opens whole after Notepad has stored it as GBK', async () => {
  const changes = [{ file: 'a.c', text: '// 串口', base: '' }];
  const records = { 'draft/playground': { version: 1, changes, earlier: [] } };
  const text = JSON.stringify({ version: 1, records, format: 'trapline-work' }, null, 2);
  const found = await take({ 'work.txt': Buffer.from(text.replace('串口', GBK.串口), 'latin1') });
  expect(await openBackup(new Blob([found.bytes]))).toBe(1);
  expect(JSON.parse(read('draft/playground')).changes).toEqual(changes);
});

describe('a refusal', () => {
  const stored = zipOf(PROGRAM, { level: 0 });
  const withField = (zip, offset, value) => {
    const changed = Buffer.from(zip);
    changed.writeUInt16LE(value, changed.lastIndexOf('PK\x01\x02') + offset);
    return changed;
  };
  const tgz = Buffer.from(gzipSync(tarOf(Object.entries(TREE)), { level: 0 }));

  it.each([
    ['empty: ', []],
    ['cutOff: x', fixture.subarray(0, 2000)],
    ['cutOff: x', tgz.subarray(0, 900)],
    ['checksum: a.c', patched(stored, 'int a', 'int b')],
    ['checksum: x', patched(tgz, 'int u', 'int v')],
    ['checksum: a.c', withField(zipOf({ 'a.c': ' '.repeat((2 << 20) + 10) }), 26, 0)],
    ['encrypted: x', withField(stored, 8, 1)],
    ['method: a.c', withField(stored, 10, 14)],
    ['format: RAR', 'Rar!\x1a\x07\x01'],
    ['noSources: ', zipOf({ 'a.pdf': '%PDF' })],
    ['newer: ', zipOf({ ...PROGRAM, 'trapline.json': '{"version":2}' })],
    ['badJson: trapline.json:2', zipOf({ ...PROGRAM, 'trapline.json': '{\n"version" 1}' })],
    [
      'badAbout: trapline.json:2: "settings"',
      zipOf({ ...PROGRAM, 'trapline.json': '{"version":1,"program":"a",\n"settings":{"harts":99}}' }),
    ],
    ['sourcesTooLarge: ', zipOf({ 'a.c': ' '.repeat(5 << 20) })],
    ['sourcesTooLarge: ', zipOf(Object.fromEntries(Array.from({ length: 1001 }, (_, i) => [`${i}.c`, ' '])))],
  ])('names its cause: %s', async (expected, x) => {
    expect(await refusalOf({ x })).toBe(expected);
  });

  it.each([
    ['zip', zipOf(within('lab/', TREE))],
    ['tar.gz', tgzOf(within('lab/', TREE))],
  ])('or the very same files is all that a damaged %s gives', async (_, archive) => {
    // The first bytes say what the file is.
    const change = fc.tuple(fc.integer({ min: 4, max: archive.length - 1 }), fc.nat(255));
    const damage = fc.tuple(fc.array(change, { minLength: 1, maxLength: 3 }), fc.option(fc.nat(60), { freq: 2 }));
    const outcomes = new Set();
    for (const [changes, cut] of fc.sample(damage, { seed: 1, numRuns: 500 })) {
      const x = Uint8Array.from(archive);
      for (const [at, byte] of changes) x[at] = byte;
      const found = await take({ x: x.subarray(0, x.length - cut) }).catch((error) =>
        error instanceof IntakeError || error instanceof InputError ? { kind: error.fault } : Promise.reject(error),
      );
      outcomes.add(found.kind);
      expect(found.kind).not.toMatch(/loose|program/);
      for (const [path, text] of found.files ? Object.entries(TREE) : []) {
        if (!found.skipped.includes(path)) expect(strFromU8(found.files.get(path))).toBe(text);
      }
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(['tree', 'checksum', 'damaged', 'cutOff']));
  });
});

describe('loose files', () => {
  const BOOK = ['uart.c', 'console.c', 'printf.c', 'entry.S', 'user/cat.c'];
  const COURSE = ['Makefile', 'kernel/uart.c', 'kernel/printf.c', 'user/printf.c', 'user/cat.c'];

  it.each([
    [BOOK, ['a/b/uart.c', 'a/b/new.c', 'a/b/inc/new.h'], ['uart.c', 'new.c', 'inc/new.h'], []],
    [
      BOOK,
      ['uart (1).c', 'console - 副本.c', 'cat.c.txt', 'ENTRY.s'],
      ['uart.c', 'console.c', 'user/cat.c', 'entry.S'],
      [],
    ],
    [BOOK, ['Copy of uart.c', 'cat的副本 2.c'], ['uart.c', 'user/cat.c'], []],
    [BOOK, ['uart-2.c', 'lab-2.c'], ['uart.c', 'lab-2.c'], ['where uart-2.c: uart.c, uart-2.c']],
    [BOOK, ['lab/user/new.c', 'lab2.c'], ['user/new.c', 'lab2.c'], []],
    [BOOK, ['uart.c', 'uart(2).c'], ['uart.c'], ['which uart.c: uart.c, uart(2).c']],
    [COURSE, ['x/user/printf.c', 'Makefile (1)'], ['user/printf.c', 'Makefile'], []],
    [COURSE, ['printf.c'], ['kernel/printf.c'], ['where printf.c: kernel/printf.c, user/printf.c']],
    [COURSE, ['new.c'], ['kernel/new.c'], ['where new.c: kernel/new.c, user/new.c']],
    [COURSE, ['Makefile', 'new.c'], ['Makefile', 'kernel/new.c'], ['where new.c: kernel/new.c, user/new.c']],
  ])('go where they belong: %#', async (known, given, homes, questions) => {
    const asked = [];
    const placed = await place(new Map(given.map((path) => [path, path])), known, async ({ about, path, choices }) => {
      asked.push(`${about} ${path}: ${choices.join(', ')}`);
      return choices[0];
    });
    expect([[...placed.keys()], asked]).toEqual([homes, questions]);
  });

  it('that are copies within a whole tree are asked about', async () => {
    const files = new Map(Object.entries({ 'k/uart.c': 'old', 'k/uart (1).c': 'new', 'k/test 2.c': 'own' }));
    await settleCopies(files, [], async ({ choices }) => choices[1]);
    expect(Object.fromEntries(files)).toEqual({ 'k/uart.c': 'new', 'k/test 2.c': 'own' });
  });

  it("are matched with a built kernel's debug information", () => {
    const named = ['kernel/printf.c', './kernel/riscv.h', '/home/me/xv6/kernel/uart.c'];
    const texts = ['user/printf.c', 'kernel/printf.c', 'kernel/riscv.h', 'uart.c'];
    const matched = matchSources(named, new Map(texts.map((path) => [path, path])));
    expect([...matched.values()]).toEqual(texts.slice(1));
  });
});
