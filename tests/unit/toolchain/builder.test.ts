import { describe, expect, it } from 'vitest';
import { readDebugInfo } from '#emulator/debug/info/index.ts';
import { readElf } from '#emulator/elf/read.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { Builder, formatDiagnostic } from '#emulator/toolchain/index.ts';

const MANIFEST = {
  version: 1,
  kernel: { sources: ['entry.S', '*.c'], include: ['include'] },
  user: { programs: ['user/*.c'], library: ['user/lib.c', 'user/spare.c'] },
  disk: { files: ['docs/motd'], entries: 40, fileBlocks: 8 },
};

const FILES = {
  'build.json': JSON.stringify(MANIFEST),
  'entry.S':
    '.globl _start\n_start: la sp, end + 4096\n call main\n slli a0, a0, 16\n li t0, 0x3333\n or a0, a0, t0\n li t0, 0x100000\n sw a0, (t0)',
  'include/status.h': '#ifndef STATUS\n#define STATUS 7\n#endif',
  'main.c': 'int status(void);\nint main(void) { return status(); }',
  'status.c': '#include "status.h"\nint status(void) { return STATUS; }',
  'user/lib.c': 'int main(void);\nvoid _start(void) { main(); }',
  'user/spare.c': 'int spare;',
  'user/echo.c': 'int main(void) { return 0; }',
  'docs/motd': 'hello\n',
};

function statusOf({ kernel }) {
  const machine = new Machine({ kernel, memory: 4 });
  machine.run({ steps: 1000 });
  return machine.exitCode;
}

/** Reads the disk as a kernel would. */
function filesOn(disk) {
  const bytes = Buffer.from(disk);
  const [, , blocks, entries, directory, data, fileBlocks] = Array.from({ length: 7 }, (_, i) =>
    bytes.readUInt32LE(4 * i),
  );
  expect([bytes.toString('latin1', 0, 4), blocks * 1024]).toEqual(['TRFS', disk.length]);
  const files = {};
  for (let i = 0, at = directory * 1024; i < entries; i++, at += 32) {
    const start = (data + i * fileBlocks) * 1024;
    const name = bytes.toString('utf8', at + 8, bytes.indexOf(0, at + 8));
    if (bytes.readUInt16LE(at) === 2) files[name] = bytes.subarray(start, start + bytes.readUInt32LE(at + 4));
  }
  return files;
}

const messages = (changes) => new Builder().build({ ...FILES, ...changes }).diagnostics.map(formatDiagnostic);
const withManifest = (changes) => ({ 'build.json': JSON.stringify({ ...MANIFEST, ...changes }) });

describe('the Builder', () => {
  it('builds a kernel that runs, and a disk with stripped programs and plain files', () => {
    const result = new Builder().build({ ...FILES, 'user/new.c': 'int main(void) { return 1; }' });
    expect([result.diagnostics, statusOf(result)]).toEqual([[], 7]);
    const files = filesOn(result.disk);
    expect(Object.keys(files)).toEqual(['echo', 'new', 'motd']);
    expect(String(files.motd)).toBe('hello\n');
    expect(readElf(files.echo).symbols).toEqual([]);
    expect(files.echo.length).toBeLessThan(1024);
    expect([...readElf(files.echo).segments[0].data]).toEqual([...readElf(result.programs.echo).segments[0].data]);
    const debug = readDebugInfo(result.programs.echo);
    expect([debug.symbol('_start').address, debug.symbol('spare')]).toEqual([0, undefined]);
  });

  it('builds a folder with no build.json as a bare-metal program', () => {
    const result = new Builder().build({ 'entry.S': FILES['entry.S'], 'a.c': 'int main(void) { return 3; }' });
    expect([statusOf(result), result.disk]).toEqual([3, undefined]);
  });

  it('compiles only what a change reaches', () => {
    const builder = new Builder();
    const rebuild = (changes, options) => {
      const result = builder.build({ ...FILES, ...changes }, options);
      return [statusOf(result), ...result.recompiled];
    };
    expect(rebuild()).toHaveLength(7);
    expect(rebuild()).toEqual([7]);
    expect(rebuild({ 'main.c': 'int main(void) { return 9; }' })).toEqual([9, 'main.c']);
    expect(rebuild({ 'include/status.h': '#define STATUS 8' })).toEqual([8, 'status.c']);
    // A new file can take the place of a header that has not changed.
    expect(rebuild({ 'status.h': '#define STATUS 6' })).toEqual([6, 'status.c']);
    expect(rebuild({ 'main.c': new TextEncoder().encode(FILES['main.c']) })).toEqual([7]);
    expect(rebuild({}, { defines: { STATUS: '5' } })[0]).toBe(5);
  });

  it('builds the same bytes from an exported cache, and ignores a damaged one', () => {
    const first = new Builder();
    first.build(FILES);
    const cache = first.exportCache();
    const edited = { ...FILES, 'main.c': 'int main(void) { return 9; }' };
    const buildFrom = (bytes) => {
      const builder = new Builder();
      builder.importCache(bytes);
      return builder.build(edited);
    };
    const fresh = buildFrom(new Uint8Array(0));
    const cached = buildFrom(cache);
    expect(cached.recompiled).toEqual(['main.c']);
    for (const image of ['kernel', 'disk']) expect(Buffer.compare(cached[image], fresh[image])).toBe(0);
    expect(buildFrom(cache.subarray(0, -1)).recompiled).toEqual(fresh.recompiled);
    expect(buildFrom(cache.with(-99, cache.at(-99) ^ 1)).recompiled).toEqual(fresh.recompiled);
  });

  it('keeps reporting a file’s warnings, and reports a fault in a shared header once', () => {
    const builder = new Builder();
    const files = { ...FILES, 'include/status.h': '#warning careful\n#define STATUS 1', 'b.c': '#include "status.h"' };
    for (const _ of [1, 2])
      expect(builder.build(files).diagnostics.map(({ file }) => file)).toEqual(['include/status.h']);
  });

  it('gives no images while any file has an error', () => {
    expect(new Builder().build({ ...FILES, 'user/echo.c': 'int main(' })).toMatchObject({ programs: {} });
    expect(new Builder().build({ ...FILES, 'user/echo.c': 'int main(' }).kernel).toBeUndefined();
  });

  it('falls back on long calls when the code is too large for jal', () => {
    const result = new Builder().build({ ...FILES, 'entry.S': `${FILES['entry.S']}\n.zero 0x110000` });
    expect([result.diagnostics, statusOf(result)]).toEqual([[], 7]);
  });

  it.each([
    [{ 'build.json': '{\n  "version": 1\n  "kernel": {}\n}' }, /^build\.json:3:3: .*not valid JSON/],
    [{ 'build.json': '['.repeat(100_000) }, /^build\.json:1:1: .*not valid JSON/],
    [{ 'build.json': '{ "version": 1,\n "kernel": {\n  "scirpt": "" } }' }, /^build\.json:3:3: .*"kernel.scirpt"/],
    [withManifest({ version: 2 }), /"version" must be 1/],
    [withManifest({ kernel: { source: [] } }), /"kernel.source" is not a setting; .* sources/],
    [withManifest({ kernel: { sources: 'a.c' } }), /"kernel.sources" must be a list/],
    [withManifest({ kernel: { script: 'k.ld' } }), /there is no file 'k.ld'/],
    [withManifest({ disk: { files: ['docs/motd'], entries: 1 } }), /2 files, and the disk holds 1/],
    [{ 'docs/motd': 'x'.repeat(8193) }, /^docs\/motd: .*8193 bytes/],
    [{ 'user/motd.c': FILES['user/echo.c'] }, /already has a file named 'motd'/],
    [{ 'user/a-name-that-is-much-too-long.c': FILES['user/echo.c'] }, /longer than the 23 bytes/],
  ])('says what is wrong with folder %#', (changes, message) => {
    expect(messages(changes)).toEqual([expect.stringMatching(message)]);
  });
});

describe('a program that was linked before', () => {
  const files = {
    'build.json': '// Ours.\n{ "version": 1, /* and */ "kernel": { "script": "k.ld", }, }',
    'k.ld': 'INCLUDE base.ld SECTIONS { . = base; .text : { *(.text) } }',
    'base.ld': 'base = 0x80000000;',
    'a.S': '.globl _start\n_start: j other',
    'b.S': '.globl other\nother: nop',
  };

  it.each([
    ['its script', { 'k.ld': 'SECTIONS { . = 0x80002000; .text : { *(.text) } }' }],
    ['a file that its script includes', { 'base.ld': 'base = 0x80001000;' }],
    ['a later object', { 'b.S': '.globl other\nother: ret' }],
    ['the list of objects', { 'c.S': 'wfi' }],
  ])('is linked again when %s changes', (_, change) => {
    const builder = new Builder();
    const before = builder.build(files).kernel;
    const after = builder.build({ ...files, ...change }).kernel;
    expect(after).toEqual(new Builder().build({ ...files, ...change }).kernel);
    expect(after).not.toEqual(before);
  });
});

it.each([
  ['"sources": ["a.S", "gone.c"]', 'build-missing-file'],
  ['"sources": ["a.S", "notes.txt"]', 'build-not-source'],
  ['"script": "./gone.ld"', 'build-missing-file'],
])('gives the line of a path at fault in build.json: %s', (setting, code) => {
  const manifest = `{ "version": 1, "kernel": {\n// ${setting}\n${setting} } }`;
  const { diagnostics } = new Builder().build({ 'build.json': manifest, 'a.S': '_start: wfi', 'notes.txt': '' });
  expect(diagnostics[0]).toMatchObject({ file: 'build.json', line: 3, code });
});
