import { STT } from '../../elf/read.ts';
import type { Params, SourceLocation } from '../diagnostics.ts';
import { LIMITS } from '../limits.ts';
import type { ObjectFile } from '../object/model.ts';
import type { FileReader } from '../source.ts';
import { suggest } from '../suggest.ts';
import { locate, type Site } from './locate.ts';
import type { LinkerCode, LinkReporter } from './messages.ts';
import { type Definition, isGlobal } from './symbols.ts';

/** Reports faults in objects at the source lines that caused them. */
export class Complaints {
  private readonly reporter: LinkReporter;
  private readonly objects: ObjectFile[];
  private readonly read: FileReader | undefined;
  private readonly made = new Set<string>();

  constructor(reporter: LinkReporter, objects: ObjectFile[], read: FileReader | undefined) {
    this.reporter = reporter;
    this.objects = objects;
    this.read = read;
  }

  /** One complaint of a kind is enough for each name in each file. */
  about(code: LinkerCode, site: Site, params: Params): void {
    const name = String(params.name);
    if (!this.isNew(`${code} ${site.object.name} ${name}`)) return;
    const at = locate(site, name, this.read);
    if (code === 'link-undefined') this.undefinedSymbol(name, at);
    else this.reporter.error(code, at, params);
  }

  duplicate(first: Definition, second: Definition): void {
    const { name } = first.symbol;
    if (!this.isNew(`duplicate ${second.object.name} ${name}`)) return;
    this.reporter.error('link-duplicate', this.placeOf(second), { name });
    this.reporter.note('link-first-defined', this.placeOf(first), { name });
  }

  private isNew(key: string): boolean {
    return this.made.size < LIMITS.errors && this.made.size < this.made.add(key).size;
  }

  private undefinedSymbol(name: string, at: SourceLocation): void {
    const defined = this.objects.flatMap((object) =>
      object.symbols
        .filter(({ section, type }) => section !== 'undefined' && type !== STT.FILE)
        .map((symbol) => ({ object, symbol })),
    );
    const hidden = defined.find(({ symbol }) => symbol.name === name);
    const suggestion = suggest(
      name,
      defined.flatMap(({ symbol }) => (isGlobal(symbol) ? [symbol.name] : [])),
    );
    if (hidden) this.reporter.error('link-undefined-static', at, { name, file: hidden.object.name });
    else if (suggestion) this.reporter.error('link-undefined-suggest', at, { name, suggestion });
    else this.reporter.error('link-undefined', at, { name });
  }

  private placeOf({ object, symbol: { section, value, name } }: Definition): SourceLocation {
    return locate(
      { object, section: typeof section === 'object' ? section : undefined, offset: Number(value) },
      name,
      this.read,
    );
  }
}
