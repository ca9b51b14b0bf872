import { SHF, SHT } from '../../elf/read.ts';
import { hex64 } from '../../numbers.ts';
import type { SourceLocation } from '../diagnostics.ts';
import type { OutputSection } from './layout.ts';
import { type Environment, roundUp } from './script/evaluate.ts';
import type { OutputCommand, Region } from './script/syntax.ts';

export interface Memory {
  region: Region;
  origin: bigint;
  length: bigint;
  /** The first address that is still free. */
  next: bigint;
}

function suits({ attributes }: Region, { flags, type }: OutputSection): boolean {
  const traits = `a${flags & SHF.WRITE ? 'w' : 'r'}${flags & SHF.EXECINSTR ? 'x' : ''}${type === SHT.NOBITS ? '' : 'il'}`;
  const [wanted, refused = ''] = attributes.split('!');
  const has = (letters: string) => [...letters].some((letter) => traits.includes(letter));
  return has(wanted) && !has(refused);
}

/** The regions of `MEMORY` as they fill up, and the load addresses that follow from them. */
export class Regions {
  private readonly environment: Pick<Environment, 'complain'>;
  private readonly memories: Memory[] = [];
  /** The last section in each region, or outside them all. The next one is loaded after it. */
  private readonly last = new Map<Memory | undefined, { shift: bigint; loadedInto?: Memory }>();

  constructor(environment: Pick<Environment, 'complain'>) {
    this.environment = environment;
  }

  add(region: Region, origin: bigint, length: bigint): void {
    this.memories.push({ region, origin, length, next: origin });
  }

  named(name: string, at: SourceLocation): Memory | undefined {
    const memory = this.memories.find(({ region }) => region.name === name || region.aliases.includes(name));
    if (!memory) this.environment.complain('script-no-region', at, { name });
    return memory;
  }

  /** The region that a section runs in: the one it names, or, if it has no address either, the first that suits it. */
  holding({ region, at }: OutputCommand, output: OutputSection, givenAddress: bigint | undefined): Memory | undefined {
    if (region !== undefined) return this.named(region, at);
    return givenAddress === undefined ? this.memories.find((memory) => suits(memory.region, output)) : undefined;
  }

  /** Gives a section that has its address and size a load address too, and takes its room in the regions. */
  settle(
    command: OutputCommand,
    output: OutputSection,
    memory?: Memory,
    givenLoad?: bigint,
    givenAddress?: bigint,
  ): void {
    const follows = givenAddress === undefined && givenLoad === undefined && (!memory || command.region !== undefined);
    const last = follows ? this.last.get(memory) : undefined;
    const named = command.loadRegion === undefined ? undefined : this.named(command.loadRegion, command.at);
    const loadedInto = named ?? last?.loadedInto;
    if (givenLoad !== undefined) output.loadAddress = givenLoad;
    else if (named && named !== memory)
      output.loadAddress = roundUp(named.next, command.alignment ? BigInt(output.alignment) : 1n);
    else if (!named) output.loadAddress = BigInt.asUintN(64, output.address + (last?.shift ?? 0n));
    if (output.size === 0) return;
    this.last.set(memory, { shift: output.loadAddress - output.address, loadedInto });
    if (memory) this.occupy(memory, output, output.address);
    if (loadedInto && loadedInto !== memory && output.type !== SHT.NOBITS)
      this.occupy(loadedInto, output, output.loadAddress);
  }

  private occupy(memory: Memory, { name: section, size, at }: OutputSection, start: bigint): void {
    const { name } = memory.region;
    memory.next = start + BigInt(size);
    const excess = memory.next - (memory.origin + memory.length);
    if (start < memory.origin)
      this.environment.complain('script-outside-region', at, { section, name, address: hex64(start) });
    else if (excess > 0n)
      this.environment.complain('script-region-full', at, { section, name, excess: String(excess) });
  }
}
