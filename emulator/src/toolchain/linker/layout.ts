import { SHF, SHT } from '../../elf/read.ts';
import { hex64 } from '../../numbers.ts';
import { BACKEND_LIMITS } from '../backend-limits.ts';
import type { Params, SourceLocation } from '../diagnostics.ts';
import { isPowerOfTwo, type ObjectSection, type ObjectSymbol } from '../object/model.ts';
import { type Input, inputsOf, type Plan } from './gather.ts';
import type { LinkerCode, LinkReporter } from './messages.ts';
import { type Memory, Regions } from './regions.ts';
import { address, type Environment, evaluate, number, roundUp, type ScriptValue } from './script/evaluate.ts';
import type { Assignment, BodyCommand, OutputCommand, Region, ScriptExpression } from './script/syntax.ts';
import type { Definition } from './symbols.ts';

export interface OutputSection {
  name: string;
  type: number;
  flags: number;
  alignment: number;
  address: bigint;
  loadAddress: bigint;
  size: number;
  /** By offset: sections of objects, numbers from the script, and gaps with a pattern to fill them. */
  parts: ({ offset: number } & (Input | { size: number; value: bigint } | { size: number; fill: bigint }))[];
  at: SourceLocation;
}

/** Where everything goes. */
export interface Layout {
  outputs: OutputSection[];
  placements: Map<ObjectSection, { output: OutputSection; address: bigint }>;
  /** Those that the script defines. They win over those of objects. */
  symbols: Map<string, ScriptValue>;
}

interface LayoutJob {
  plan: Plan;
  regions: Region[];
  globals: Map<string, Definition>;
  /** The names that something refers to, for `PROVIDE`. */
  used: Set<string>;
  /** Addresses of output sections from the command line, which win over the script's. */
  sectionStarts: Map<string, bigint>;
}

const MOST_PASSES = 12;
const PAGE_SIZE = 4096;

/** Undefined if the symbol's section is not in the program. */
export function addressOf({ section, value }: ObjectSymbol, { placements }: Layout): bigint | undefined {
  if (typeof section === 'string') return value;
  const placement = placements.get(section);
  return placement && BigInt.asUintN(64, placement.address + value);
}

/** A script may use a value before the line that gives it, so it is run until a pass changes nothing. */
export function layOut(job: LayoutJob, reporter: LinkReporter, script: SourceLocation): Layout {
  let pass = new Pass(job, undefined);
  for (let count = 1; pass.lookedAhead; count++) {
    const next = new Pass(job, pass);
    const settled = next.fingerprint() === pass.fingerprint();
    pass = next;
    if (settled) break;
    if (count === MOST_PASSES) reporter.fatal('script-unsettled', script);
  }
  for (const complaint of pass.complaints) reporter.error(...complaint);
  return { outputs: pass.outputs, placements: pass.placements, symbols: pass.symbols };
}

class Pass implements Layout, Environment {
  readonly outputs: OutputSection[] = [];
  readonly placements: Layout['placements'] = new Map();
  readonly symbols = new Map<string, ScriptValue>();
  readonly complaints: [LinkerCode, SourceLocation, Params?][] = [];
  /** It needed a value that only the pass before could give. */
  lookedAhead = false;
  private readonly job: LayoutJob;
  private readonly previous: Layout | undefined;
  private readonly regions = new Regions(this);
  private dot = 0n;
  /** The output section being filled, and the pattern for its gaps. */
  private current?: OutputSection;
  private fill = 0n;

  constructor(job: LayoutJob, previous: Layout | undefined) {
    this.job = job;
    this.previous = previous;
    for (const region of job.regions) this.regions.add(region, this.value(region.origin), this.value(region.length));
    for (const command of job.plan.commands) {
      if (command.kind === 'output') this.output(command);
      else this.run(command);
    }
  }

  fingerprint(): string {
    const places = this.outputs.map(({ address, loadAddress, size }) => [address, loadAddress, size]);
    return [places, [...this.symbols.values()].map(({ value }) => value)].join();
  }

  complain(code: LinkerCode, at: SourceLocation, params?: Params): void {
    this.complaints.push([code, at, params]);
  }

  symbol(name: string, at: SourceLocation): ScriptValue {
    if (name === '.') return address(this.dot);
    const value = this.symbolIn(this, name) ?? this.ahead((layout) => this.symbolIn(layout, name));
    if (!value) this.complain('script-undefined', at, { name });
    return value ?? number(0);
  }

  query(name: string, subject: string, at: SourceLocation): ScriptValue {
    if (name === 'CONSTANT') return number(PAGE_SIZE);
    if (name === 'DEFINED') return number(this.symbols.has(subject) || this.job.globals.has(subject));
    if (name === 'ORIGIN') return address(this.regions.named(subject, at)?.origin ?? 0n);
    if (name === 'LENGTH') return number(this.regions.named(subject, at)?.length ?? 0n);
    const find = ({ outputs }: Layout) => outputs.find((output) => output.name === subject);
    const output = find(this) ?? this.ahead(find);
    if (!output) this.complain('script-no-section', at, { name: subject });
    if (name === 'SIZEOF' || name === 'ALIGNOF') return number(output?.[name === 'SIZEOF' ? 'size' : 'alignment'] ?? 0);
    return address(output?.[name === 'ADDR' ? 'address' : 'loadAddress'] ?? 0n);
  }

  private ahead<Found>(find: (layout: Layout) => Found | undefined): Found | undefined {
    this.lookedAhead = true;
    return this.previous && find(this.previous);
  }

  private symbolIn(layout: Layout, name: string): ScriptValue | undefined {
    const symbol = this.job.globals.get(name)?.symbol;
    const value = symbol && addressOf(symbol, layout);
    return (
      layout.symbols.get(name) ?? (value === undefined ? value : { value, isAddress: symbol?.section !== 'absolute' })
    );
  }

  private value(expression: ScriptExpression): bigint {
    return evaluate(expression, this).value;
  }

  private alignment(expression: ScriptExpression | undefined): number | undefined {
    if (!expression) return undefined;
    const [value, limit] = [Number(this.value(expression)) || 1, BACKEND_LIMITS.alignment];
    if (isPowerOfTwo(value) && value <= limit) return value;
    this.complain('script-bad-alignment', expression.at, { value, limit });
    return undefined;
  }

  private output(command: OutputCommand): void {
    const inputAlignment = this.alignment(command.inputAlignment);
    const output = describe(command, inputsOf(this.job.plan, command), inputAlignment);
    output.alignment = Math.max(output.alignment, this.alignment(command.alignment) ?? 1);
    const loaded = (output.flags & SHF.ALLOC) !== 0;
    const given = this.job.sectionStarts.get(output.name) ?? (command.address && this.value(command.address));
    const memory: Memory | undefined = loaded ? this.regions.holding(command, output, given) : undefined;
    const outside = this.dot;
    output.address = given ?? (loaded ? roundUp(memory?.next ?? this.dot, BigInt(output.alignment)) : 0n);

    this.dot = output.address;
    this.current = output;
    this.fill = command.fill ? this.value(command.fill) : 0n;
    for (const item of command.body) this.run(item, inputAlignment);
    output.size = Number(this.dot - output.address);
    this.current = undefined;

    output.loadAddress = output.address;
    if (loaded)
      this.regions.settle(command, output, memory, command.loadAddress && this.value(command.loadAddress), given);
    // An empty section is left out of the program, and leaves no padding behind.
    if (!loaded || (output.size === 0 && command.body.every(({ kind }) => kind === 'input'))) this.dot = outside;
    this.outputs.push(output);
  }

  private run(command: BodyCommand, inputAlignment?: number): void {
    const output = this.current as OutputSection;
    if (command.kind === 'assign') this.assign(command);
    else if (command.kind === 'check') this.value(command.value);
    else if (command.kind === 'fill') this.fill = this.value(command.value);
    else if (command.kind === 'data') {
      output.parts.push({ offset: this.offset(), size: command.size, value: this.value(command.value) });
      this.dot += BigInt(command.size);
    } else {
      for (const input of this.job.plan.inputs.get(command) ?? []) {
        this.skipTo(roundUp(this.dot, BigInt(inputAlignment ?? input.section.alignment)));
        output.parts.push({ offset: this.offset(), ...input });
        this.placements.set(input.section, { output, address: this.dot });
        this.dot += BigInt(input.section.size);
      }
    }
  }

  private assign({ name, value: expression, provide, at }: Assignment): void {
    const { job, current } = this;
    if (provide && (!job.used.has(name) || job.globals.has(name) || this.symbols.has(name))) return;
    const result = evaluate(expression, this);
    if (name !== '.') {
      this.symbols.set(name, result);
      return;
    }
    const target = current && !result.isAddress ? current.address + result.value : result.value;
    if (!current) this.dot = target;
    else if (target >= this.dot) this.skipTo(target);
    else this.complain('script-backwards', at, { from: hex64(this.dot), to: hex64(target) });
  }

  private offset(): number {
    return Number(this.dot - (this.current as OutputSection).address);
  }

  private skipTo(target: bigint): void {
    const { fill, dot } = this;
    if (fill !== 0n) this.current?.parts.push({ offset: this.offset(), size: Number(target - dot), fill });
    this.dot = target;
  }
}

/** An output section, not yet placed, of the kind that its inputs make it. With none it is room for zeros. */
function describe({ name, type, body, at }: OutputCommand, inputs: Input[], inputAlignment?: number): OutputSection {
  const sections = inputs.map(({ section }) => section);
  const hasNumbers = body.some(({ kind }) => kind === 'data');
  const contents =
    sections.find((section) => section.type !== SHT.NOBITS)?.type ?? (hasNumbers ? SHT.PROGBITS : undefined);
  let flags = sections.length > 0 ? 0 : SHF.ALLOC | (hasNumbers ? 0 : SHF.WRITE);
  for (const section of sections) flags |= section.flags & (SHF.ALLOC | SHF.WRITE | SHF.EXECINSTR);
  return {
    name,
    type: contents === undefined || type === 'NOLOAD' ? SHT.NOBITS : contents,
    flags: type === 'INFO' ? 0 : flags,
    alignment: sections.reduce((most, section) => Math.max(most, inputAlignment ?? section.alignment), 1),
    address: 0n,
    loadAddress: 0n,
    size: 0,
    parts: [],
    at,
  };
}
