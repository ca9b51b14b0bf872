import { SHF, SHT } from '../../elf/read.ts';
import type { ObjectFile, ObjectSection, ObjectSymbol } from '../object/model.ts';
import { matchesWildcard } from '../wildcard.ts';
import type { Command, InputCommand, OutputCommand, SortKey } from './script/syntax.ts';
import { type Definition, isGlobal } from './symbols.ts';

const DISCARD = '/DISCARD/';

export interface Input {
  object: ObjectFile;
  section: ObjectSection;
}

/** A script's commands with the sections that each takes, and with more commands for those that it does not mention. */
export interface Plan {
  commands: Command[];
  inputs: Map<InputCommand, Input[]>;
}

/** A script names `boot/entry.o`, and the object may have come straight from `boot/entry.S`, or lie in an archive. */
function matchesFile(pattern: string, { name }: ObjectFile): boolean {
  if (pattern === '*') return true;
  const path = name.replace(/\.[cSs]$/, '.o');
  const member = /\(([^()]*)\)$/.exec(path)?.[1] ?? path;
  return [path, member].some((each) => matchesWildcard(pattern, each) || matchesWildcard(`*/${pattern}`, `/${each}`));
}

function takes({ file, sections }: InputCommand, { object, section }: Input): boolean {
  const named = sections.some(
    ({ pattern, excludedFiles }) =>
      matchesWildcard(pattern, section.name) && !excludedFiles.some((excluded) => matchesFile(excluded, object)),
  );
  return named && matchesFile(file, object);
}

const compareNames = (a: { name: string }, b: { name: string }): number =>
  Number(a.name > b.name) - Number(a.name < b.name);
const priority = ({ name }: ObjectSection): number => Number(/\.(\d{1,5})$/.exec(name)?.[1] ?? 65536);
const ORDERS: Record<SortKey, (a: ObjectSection, b: ObjectSection) => number> = {
  name: compareNames,
  alignment: (a, b) => b.alignment - a.alignment,
  priority: (a, b) => priority(a) - priority(b),
};

function sorted(inputs: Input[], { sort, sortFiles }: InputCommand): Input[] {
  if (sort) inputs.sort((a, b) => ORDERS[sort](a.section, b.section));
  return sortFiles ? inputs.sort((a, b) => compareNames(a.object, b.object)) : inputs;
}

export function inputsOf(plan: Plan, output: OutputCommand): Input[] {
  return output.body.flatMap((command) => (command.kind === 'input' && plan.inputs.get(command)) || []);
}

/** The usual order: code, constants, data, zeros, and what is not loaded. */
function rankOf({ flags, type }: ObjectSection): number {
  if (!(flags & SHF.ALLOC)) return 4;
  if (type === SHT.NOBITS) return 3;
  if (flags & SHF.WRITE) return 2;
  return flags & SHF.EXECINSTR ? 0 : 1;
}

/** Sections that the script does not mention join the output of their own name, or follow the last one like them. */
function adoptOrphans(plan: Plan, name: string, orphans: Input[], ranks: Map<Command, number>): void {
  const { commands } = plan;
  const input: InputCommand = { kind: 'input', file: '*', sections: [], keep: false };
  plan.inputs.set(input, orphans);
  const index = commands.findIndex((command) => command.kind === 'output' && command.name === name);
  const rank = rankOf(orphans[0].section);
  if (index >= 0) {
    (commands[index] as OutputCommand).body.push(input);
    if (!ranks.has(commands[index])) ranks.set(commands[index], rank);
    return;
  }
  let before = -1;
  for (let like = rank; like >= 0 && before < 0; like--)
    before = commands.findLastIndex((each) => ranks.get(each) === like);
  const { region, loadRegion }: Partial<OutputCommand> = before < 0 ? {} : (commands[before] as OutputCommand);
  const at = { file: orphans[0].object.name, line: 0, column: 0 };
  const output: OutputCommand = { kind: 'output', name, region, loadRegion, body: [input], at };
  commands.splice(before < 0 ? commands.length : before + 1, 0, output);
  ranks.set(output, rank);
}

/** Each section goes to the first command that names it. */
export function gather(commands: Command[], all: Input[]): Plan {
  const plan: Plan = { commands: [], inputs: new Map() };
  const ranks = new Map<Command, number>();
  let left = all;
  for (const command of commands) {
    const discards = command.kind === 'output' && command.name === DISCARD;
    if (!discards) plan.commands.push(command);
    if (command.kind !== 'output') continue;
    for (const item of command.body) {
      if (item.kind !== 'input') continue;
      const taken = new Set(left.filter((input) => takes(item, input)));
      if (taken.size > 0) left = left.filter((input) => !taken.has(input));
      if (!discards) plan.inputs.set(item, sorted([...taken], item));
    }
    const inputs = inputsOf(plan, command);
    const sample = inputs.find(({ section }) => section.size > 0) ?? inputs[0];
    if (sample) ranks.set(command, rankOf(sample.section));
  }

  const orphans = new Map<string, Input[]>();
  for (const input of left.sort((a, b) => rankOf(a.section) - rankOf(b.section))) {
    const name = input.section.name === 'COMMON' ? '.bss' : input.section.name;
    if (!orphans.get(name)?.push(input)) orphans.set(name, [input]);
  }
  for (const [name, inputs] of orphans) adoptOrphans(plan, name, inputs, ranks);
  return plan;
}

/** `--gc-sections`: drops the loaded sections that neither `roots` nor a `KEEP` leads to. */
export function dropUnreachable(plan: Plan, roots: Iterable<string>, globals: Map<string, Definition>): void {
  const reached = new Set<ObjectSection>();
  const reach = (symbol: ObjectSymbol | undefined) =>
    typeof symbol?.section === 'object' && reached.add(symbol.section);
  for (const name of roots) reach(globals.get(name)?.symbol);
  for (const [{ keep }, inputs] of plan.inputs) if (keep) for (const { section } of inputs) reached.add(section);
  for (const { relocations } of reached) {
    for (const { symbol } of relocations) reach(symbol && isGlobal(symbol) ? globals.get(symbol.name)?.symbol : symbol);
  }
  const stays = ({ section }: Input) => reached.has(section) || !(section.flags & SHF.ALLOC);
  for (const [command, inputs] of plan.inputs) plan.inputs.set(command, inputs.filter(stays));
}
