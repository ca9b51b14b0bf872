import { basename, extname, join } from 'node:path';
import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { withoutDebugDirectives } from '../debug/info/write.ts';
import { InputError } from '../machine/input-error.ts';
import { type Diagnostic, hasErrors } from '../toolchain/diagnostics.ts';
import { type LinkInput, link } from '../toolchain/linker/index.ts';
import { isArchive, readArchive } from '../toolchain/object/archive.ts';
import type { ObjectFile } from '../toolchain/object/model.ts';
import { readObject } from '../toolchain/object/read.ts';
import { writeObject } from '../toolchain/object/write.ts';
import { preprocessToText } from '../toolchain/preprocessor/index.ts';
import {
  type Language,
  languageOf,
  type TranslateOptions,
  toAssembly,
  translate,
  withNearCalls,
} from '../toolchain/translate.ts';
import { type CcRequest, parseCcFlags } from './cc-flags.ts';
import { applyWarningFlags } from './cc-warnings.ts';
import { printDiagnostics } from './print-diagnostics.ts';
import { checkDistinct } from './run-files.ts';
import { isFile, readInput, writeOutput } from './source-files.ts';
import { BAD_USAGE, report, UsageError } from './usage.ts';

const HELP = `
Files are C (.c), assembly (.S, .s), objects (.o) and archives (.a).

  -c, -S, -E        stop at an object, at assembly, or after the preprocessor
  -o FILE           the output (default: a.out)
  -I DIR            a folder for #include
  -D NAME[=VALUE]   define a macro; -U NAME undefines one
  -T SCRIPT         a linker script (default: link at 0x80000000, enter at _start)
  -e SYMBOL         the entry point
  -MD               also write a rule for make
  -w, -Werror       hide warnings, or make them errors

GCC's usual -O, -W, -f, -m, -g, -std= and -Wl, flags are accepted.`;

/** GCC's programs name these out of habit. A freestanding program for this machine needs nothing from them. */
const OPTIONAL_LIBRARIES = ['gcc', 'c', 'm'];
const EF_FLOAT_ABI: Partial<Record<string, number>> = { lp64f: 2, lp64d: 4 };

export function ccCommand(): Command {
  return new Command('cc')
    .description('compile, assemble and link, as a freestanding riscv64 GCC would')
    .usage('[flags] files...')
    .argument('[arguments...]')
    .allowUnknownOption()
    .helpOption('--help')
    .version(`trapline cc ${manifest.version}`, '--version')
    .addHelpText('after', HELP)
    .action((args: string[]) => new Driver(parseCcFlags(args)).run());
}

interface Source {
  path: string;
  language: Language;
}

const withExtension = (path: string, extension: string): string =>
  path.slice(0, path.length - extname(path).length) + extension;

class Driver {
  private readonly request: CcRequest;
  private readonly files = new Map<string, Uint8Array>();
  /** The files that each source has read, itself first. */
  private readonly dependencies = new Map<string, Set<string>>();

  constructor(request: CcRequest) {
    this.request = request;
  }

  run(): void {
    const { inputs, stage, output, script, rule } = this.request;
    if (inputs.length === 0) throw new UsageError('There are no input files. Try `trapline cc --help`.');
    const paths = inputs.flatMap((input) => ('path' in input ? [input.path] : []));
    for (const path of script === undefined ? paths : [...paths, script]) this.files.set(path, readInput(path));
    if (stage === 'link' && rule.wanted !== 'instead') {
      this.link();
      return;
    }
    const sources = inputs.flatMap((input) => this.sourceOf(input) ?? []);
    if (sources.length === 0) throw new UsageError('None of the files is C (.c) or assembly (.S, .s).');
    if (sources.length > 1 && output !== undefined)
      throw new UsageError('With -c, -S or -E, -o takes one source file only.');
    for (const path of paths)
      if (!sources.some((source) => source.path === path)) report(`warning: ${path} is not used.`);
    for (const source of sources) this.stopEarly(source);
  }

  private sourceOf(input: CcRequest['inputs'][number]): Source | undefined {
    if (!('path' in input)) return undefined;
    const { path } = input;
    const isText = path === '-' || (path.endsWith('.h') && this.request.stage !== 'link');
    const language = input.language ?? languageOf(path) ?? (isText ? 'c' : undefined);
    return language && { path, language };
  }

  private stopEarly(source: Source): void {
    const { stage, output, rule } = this.request;
    const { path, language } = source;
    const named = (extension: string) => output ?? withExtension(basename(path), extension);
    if (rule.wanted === 'instead' || stage === 'preprocess') {
      const { text, diagnostics } = preprocessToText(path, { ...this.optionsFor(source), assembly: language !== 'c' });
      if (!this.show(diagnostics)) return;
      if (rule.wanted !== 'instead') this.write(output ?? '-', text as string);
    } else if (stage === 'compile') {
      const { text, diagnostics } = toAssembly(path, this.optionsFor(source));
      if (!this.show(diagnostics)) return;
      if (language !== 'c') this.write(output ?? '-', text as string);
      else this.write(named('.s'), this.request.debug ? (text as string) : withoutDebugDirectives(text as string));
    } else {
      const { object, diagnostics } = translate(path, this.optionsFor(source));
      if (!this.show(diagnostics) || !object) return;
      if (stage === 'assemble')
        this.write(named('.o'), writeObject({ ...object, flags: object.flags | this.abiFlags() }));
    }
    this.writeRule(
      [source],
      stage === 'assemble' && rule.wanted === 'beside' ? named('.o') : withExtension(basename(path), '.o'),
    );
  }

  private link(): void {
    const { inputs, output = 'a.out', script: path, strip } = this.request;
    const sources = inputs.map((input) => this.sourceOf(input));
    const ready = inputs.map((input, i) => (sources[i] ? undefined : this.readLinkInput(input)));
    const script = path === undefined ? undefined : { path, contents: this.files.get(path) as Uint8Array };
    const { executable, diagnostics } = withNearCalls((nearCalls) => {
      const made = sources.map((source) => source && translate(source.path, { ...this.optionsFor(source), nearCalls }));
      const compiled = made.flatMap((result) => result?.diagnostics ?? []);
      if (hasErrors(compiled)) return { diagnostics: compiled };
      const all = made.map((result, i) => (result?.object ?? ready[i]) as LinkInput);
      const linked = link(all, { ...this.request.link, script, read: (file) => this.read(file) });
      return { ...linked, diagnostics: [...compiled, ...linked.diagnostics] };
    });
    if (!this.show(diagnostics) || !executable) return;
    this.write(output, executable.write(strip), 0o777);
    this.writeRule(
      sources.filter((source) => source !== undefined),
      output,
    );
  }

  private readLinkInput(input: CcRequest['inputs'][number]): LinkInput {
    const path = 'path' in input ? input.path : this.findLibrary(input.library);
    if (path === undefined) return { members: [] };
    const bytes = this.read(path) as Uint8Array;
    if (!isArchive(bytes)) return objectFrom(path, bytes);
    const members = readArchive(bytes);
    if (!members) throw new UsageError(`${path}: The archive is damaged.`);
    return { members: members.map((member) => objectFrom(`${path}(${member.name})`, member.bytes)) };
  }

  private findLibrary(name: string): string | undefined {
    const file = name.startsWith(':') ? name.slice(1) : `lib${name}.a`;
    const path = this.request.libraryDirs.map((folder) => join(folder, file)).find(isFile);
    if (path === undefined && !OPTIONAL_LIBRARIES.includes(name))
      throw new UsageError(`Cannot find ${file} in any -L folder.`);
    return path;
  }

  private optionsFor({ path, language }: Source): TranslateOptions {
    const { includeDirs, defines, undefines, forcedIncludes, compress, keepFramePointer } = this.request;
    const used = new Set([path]);
    this.dependencies.set(path, used);
    const read = (file: string) => {
      const contents = this.read(file);
      if (contents) used.add(file);
      return contents;
    };
    return { read, language, includeDirs, defines, undefines, forcedIncludes, compress, keepFramePointer };
  }

  /** GNU ld joins only objects that claim the same ABI. With no floating point in our code, any claim is true. */
  private abiFlags(): number {
    const { abi, architecture = '' } = this.request;
    return EF_FLOAT_ABI[abi ?? (/^rv64[^_z]*[gd]/.test(architecture) ? 'lp64d' : 'lp64')] ?? 0;
  }

  private writeRule(sources: Source[], target: string): void {
    const { rule, output } = this.request;
    if (!rule.wanted) return;
    const quote = (path: string) => path.replace(/[ #]/g, '\\$&').replaceAll('$', '$$$$');
    const needed = [...new Set(sources.flatMap(({ path }) => [...(this.dependencies.get(path) ?? [])]))].map(quote);
    const lines = [`${rule.targets.join(' ') || quote(target)}: ${needed.join(' ')}`];
    if (rule.phony) lines.push(...needed.slice(1).map((header) => `${header}:`));
    this.write(
      rule.file ?? (rule.wanted === 'instead' ? (output ?? '-') : withExtension(output ?? target, '.d')),
      `${lines.join('\n')}\n`,
    );
  }

  private read(path: string): Uint8Array | undefined {
    if (!this.files.has(path) && isFile(path)) this.files.set(path, readInput(path));
    return this.files.get(path);
  }

  private write(path: string, contents: Uint8Array | string, mode?: number): void {
    const inputs = Object.fromEntries([...this.files.keys()].map((input) => [`input file ${input}`, input]));
    if (isFile(path)) checkDistinct('The output', path, inputs);
    writeOutput(path, contents, mode);
  }

  /** Returns false if there is an error. */
  private show(found: Diagnostic[]): boolean {
    const diagnostics = applyWarningFlags(found, this.request.warnings);
    printDiagnostics(diagnostics, (path) => this.read(path));
    if (hasErrors(diagnostics)) process.exitCode = BAD_USAGE;
    return !hasErrors(diagnostics);
  }
}

function objectFrom(name: string, bytes: Uint8Array): ObjectFile {
  try {
    const object = readObject(name, bytes);
    if (object) return object;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const unknown = 'This is not C (.c), assembly (.S, .s), an object file or an archive.';
    throw new UsageError(`${name}: ${error.code === 'not-elf' ? unknown : error.message}`);
  }
  throw new UsageError(`${name}: This is a program that is already linked, not an object file.`);
}
