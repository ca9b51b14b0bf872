import { BACKEND_LIMITS } from '../backend-limits.ts';
import { hasErrors, Reporter, withoutRepeats } from '../diagnostics.ts';
import { type Linked, link } from '../linker/index.ts';
import type { ObjectFile } from '../object/model.ts';
import { baseName, bytesOf, joinPath } from '../source.ts';
import { languageOf, translate, withNearCalls } from '../translate.ts';
import { fingerprint, type Unit, UnitCache } from './cache.ts';
import { DEFAULT_DISK, DEFAULT_SOURCES } from './defaults.ts';
import { BLOCK_SIZE, LONGEST_NAME, makeDisk } from './disk.ts';
import { LinkCache } from './link-cache.ts';
import { expandPatterns, IN_MANIFEST, MANIFEST_FILE, mentionOf, readManifest } from './manifest.ts';
import { BUILD_MESSAGES, type BuildReporter } from './messages.ts';
import type { BuildOptions, BuildResult, Manifest, SourceFiles, Target } from './types.ts';

/** Builds a folder as its `build.json` says. It remembers what it has compiled, and compiles only what has changed. */
export class Builder {
  private readonly cache = new UnitCache();
  private readonly links = new LinkCache();

  build(files: SourceFiles, options: BuildOptions = {}): BuildResult {
    return new Build(this.cache, this.links, files, options).run();
  }

  /** What it has compiled so far, for another `Builder` to start from. */
  exportCache(): Uint8Array {
    return this.cache.save();
  }

  importCache(bytes: Uint8Array): void {
    this.cache.load(bytes);
  }
}

const programName = (path: string): string => baseName(path).replace(/\.\w+$/, '');

class Build {
  private readonly cache: UnitCache;
  private readonly links: LinkCache;
  private readonly files: SourceFiles;
  private readonly options: BuildOptions;
  private readonly reporter: BuildReporter = new Reporter(BUILD_MESSAGES);
  private readonly fingerprints = new Map<string, string | null>();
  private readonly recompiled = new Set<string>();

  constructor(cache: UnitCache, links: LinkCache, files: SourceFiles, options: BuildOptions) {
    this.cache = cache;
    this.links = links;
    this.files = files;
    this.options = options;
  }

  run(): BuildResult {
    const images = this.reporter.attempt(() => this.images(readManifest(this.read(MANIFEST_FILE), this.reporter)));
    // A fault in a header is found by every file that includes it.
    const diagnostics = withoutRepeats(this.reporter.diagnostics);
    return {
      ...((!hasErrors(diagnostics) && images) || { programs: {} }),
      diagnostics,
      recompiled: [...this.recompiled],
    };
  }

  private images({ kernel = {}, user, disk }: Manifest): Pick<BuildResult, 'kernel' | 'disk' | 'programs'> {
    const sources = this.sources(kernel.sources ?? DEFAULT_SOURCES);
    if (sources.length === 0 && this.reporter.errorCount === 0) this.reporter.fatal('build-no-sources', IN_MANIFEST);
    const image = this.program(kernel, sources, [])?.write();
    if (!user && !disk) return { kernel: image, programs: {} };

    const library = this.sources(user?.library);
    const programs: [string, Uint8Array][] = [];
    const onDisk: [path: string, name: string, Uint8Array][] = [];
    for (const path of this.sources(user?.programs).filter((each) => !library.includes(each))) {
      const executable = this.program(user as Target, [path], library, 0n);
      if (!executable) continue;
      programs.push([programName(path), executable.write()]);
      onDisk.push([path, programName(path), executable.write('all')]);
    }
    for (const path of expandPatterns(disk?.files, this.files, this.reporter)) {
      onDisk.push([path, baseName(path), bytesOf(this.files[path])]);
    }
    return {
      kernel: image,
      disk: this.disk(onDisk, { ...DEFAULT_DISK, ...disk }),
      programs: Object.fromEntries(programs),
    };
  }

  private sources(patterns: string[] | undefined): string[] {
    return expandPatterns(patterns, this.files, this.reporter).filter((path) => {
      if (!languageOf(path)) this.reporter.error('build-not-source', mentionOf(path, this.files), { path });
      return languageOf(path);
    });
  }

  private program(target: Target, sources: string[], library: string[], base?: bigint): Linked['executable'] {
    const path = target.script === undefined ? undefined : joinPath('', target.script);
    const missing = () =>
      this.reporter.fatal('build-missing-file', mentionOf(String(target.script), this.files), { path: String(path) });
    const script = path === undefined ? undefined : { path, contents: this.read(path) ?? missing() };
    const { executable, diagnostics } = withNearCalls((nearCalls): Linked => {
      const units = [...sources, ...library].map((source) => this.unit(source, target, nearCalls));
      const compiled = units.flatMap((unit) => unit.diagnostics);
      if (hasErrors(compiled)) return { diagnostics: compiled };
      const objects = units.map(({ object }) => object as ObjectFile);
      const inputs = [...objects.slice(0, sources.length), { members: objects.slice(sources.length) }];
      const settings = `${sources.length} ${base} ${path} ${path && this.fingerprintOf(path)}`;
      const linked = this.links.get(
        objects,
        settings,
        (file) => this.fingerprintOf(file),
        (note) => {
          const read = (file: string) => {
            note(file);
            return this.read(file);
          };
          return link(inputs, { script, base, read });
        },
      );
      return { ...linked, diagnostics: [...compiled, ...linked.diagnostics] };
    });
    for (const diagnostic of diagnostics) this.reporter.diagnostics.push(diagnostic);
    return executable;
  }

  private unit(path: string, { include = [], defines }: Target, nearCalls: boolean): Unit {
    const options = { includeDirs: include, defines: { ...defines, ...this.options.defines }, nearCalls };
    const settings = JSON.stringify(options);
    const known = this.cache.find(path, settings, (input) => this.fingerprintOf(input));
    if (known) return known;
    const inputs = new Map<string, string | null>();
    const read = (input: string) => {
      inputs.set(input, this.fingerprintOf(input));
      return this.read(input);
    };
    const { object, diagnostics } = translate(path, { ...options, read });
    const unit = { path, settings, inputs: [...inputs], object, diagnostics };
    this.cache.add(unit);
    this.recompiled.add(path);
    return unit;
  }

  private disk(files: [path: string, name: string, Uint8Array][], shape: typeof DEFAULT_DISK): Uint8Array | undefined {
    const { reporter } = this;
    const room = shape.fileBlocks * BLOCK_SIZE;
    const limit = BACKEND_LIMITS.diskBytes;
    if (shape.entries * room > limit) reporter.fatal('build-disk-too-large', IN_MANIFEST, { limit: limit >> 20 });
    if (files.length > shape.entries)
      reporter.fatal('build-disk-full', IN_MANIFEST, { count: files.length, limit: shape.entries });
    const contents = new Map<string, Uint8Array>();
    for (const [file, name, bytes] of files) {
      const at = { file, line: 0, column: 0 };
      if (bytesOf(name).length > LONGEST_NAME) reporter.error('build-name-too-long', at, { name, limit: LONGEST_NAME });
      if (contents.has(name)) reporter.error('build-name-taken', at, { name });
      if (bytes.length > room) reporter.error('build-file-too-large', at, { name, size: bytes.length, limit: room });
      contents.set(name, bytes);
    }
    return reporter.errorCount > 0 ? undefined : makeDisk(contents, shape);
  }

  private read(path: string): Uint8Array | string | undefined {
    return Object.hasOwn(this.files, path) ? this.files[path] : undefined;
  }

  private fingerprintOf(path: string): string | null {
    if (!this.fingerprints.has(path)) {
      const contents = this.read(path);
      this.fingerprints.set(path, contents === undefined ? null : fingerprint(contents));
    }
    return this.fingerprints.get(path) ?? null;
  }
}
