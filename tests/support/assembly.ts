import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { readElf } from '#emulator/elf/read.ts';
import { type AssemblerOptions, assemble } from '#emulator/toolchain/assembler/index.ts';
import { type Diagnostic, formatDiagnostic } from '#emulator/toolchain/diagnostics.ts';
import { type LinkInput, type LinkOptions, link } from '#emulator/toolchain/linker/index.ts';
import type { ObjectFile } from '#emulator/toolchain/object/model.ts';
import { binutil } from './references.ts';

function succeeded<Result>(result: Result | undefined, diagnostics: Diagnostic[]): Result {
  if (!result) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  return result;
}

/** Assembles with our assembler, and throws its diagnostics if there is an error. */
export function objectOf(source: string, name = 'test.s', options?: AssemblerOptions): ObjectFile {
  const { object, diagnostics } = assemble(source, name, options);
  return succeeded(object, diagnostics);
}

/** Links with our linker, and throws its diagnostics if there is an error. */
export function programOf(inputs: LinkInput[], script?: string, options?: LinkOptions): Uint8Array {
  const file = script === undefined ? undefined : { path: 'test.ld', contents: script };
  const { executable, diagnostics } = link(inputs, { script: file, ...options });
  return succeeded(executable, diagnostics).write();
}

/** A program that starts at the first line of `text`. */
export function assembleProgram(text: string, options?: LinkOptions): Uint8Array {
  return programOf([objectOf(`.globl _start\n_start:\n${text}\n`, 'program.s')], undefined, options);
}

/** Assembles with GNU as into the file at `path`. */
export function gnuAssemble(source: string, path: string, flags = ['-mno-relax']): string {
  const march = '-march=rv64imac_zicsr_zifencei_zihintpause';
  execFileSync(binutil('as'), [march, '-mabi=lp64', ...flags, '-o', path], { input: `${source}\n`, stdio: 'pipe' });
  return path;
}

/** Links with GNU ld, which is told not to shorten code. */
export function gnuLink(objects: string[], script: string, path: string): Uint8Array {
  writeFileSync(`${path}.ld`, script);
  execFileSync(binutil('ld'), ['--no-relax', '-T', `${path}.ld`, ...objects, '-o', path], { stdio: 'pipe' });
  return readFileSync(path);
}

/** What a program puts in memory: each section's address, size and bytes, by name. */
export function loadedSections(elf: Uint8Array) {
  const loaded = readElf(elf).sections.filter(({ flags, size }) => flags & 2 && size > 0);
  return Object.fromEntries(
    loaded.map(({ name, address, size, data }) => [name, { address, size, hex: Buffer.from(data).toString('hex') }]),
  );
}

/** The value of each global symbol. */
export function globalSymbols(elf: Uint8Array): Record<string, bigint> {
  const globals = readElf(elf).symbols.filter(({ binding, section }) => binding !== 0 && section !== 0);
  return Object.fromEntries(globals.map(({ name, value }) => [name, value]));
}
