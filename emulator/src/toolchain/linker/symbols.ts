import { SHF, SHT, STB, STT } from '../../elf/read.ts';
import { alignUp } from '../../numbers.ts';
import type { ObjectFile, ObjectSection, ObjectSymbol } from '../object/model.ts';
import { larger } from './script/evaluate.ts';

/** Objects that are linked only if they define something that is needed. */
interface Archive {
  members: ObjectFile[];
}

export type LinkInput = ObjectFile | Archive;

export interface Definition {
  object: ObjectFile;
  symbol: ObjectSymbol;
}

export const isGlobal = ({ binding }: ObjectSymbol): boolean => binding !== STB.LOCAL;

/** The objects to link, in order: all that are given, and the members of archives that they need. */
export function chooseObjects(inputs: LinkInput[], wanted: Iterable<string>): ObjectFile[] {
  const chosen = new Set<ObjectFile>();
  const defined = new Set<string>();
  const needed = new Set(wanted);
  const offered = new Map<string, ObjectFile>();

  function choose(object: ObjectFile): void {
    chosen.add(object);
    for (const { name, section, binding } of object.symbols.filter(isGlobal)) {
      if (section !== 'undefined') defined.add(name);
      else if (binding !== STB.WEAK) needed.add(name);
    }
  }

  for (const input of inputs) {
    if (!('members' in input)) choose(input);
    for (const member of 'members' in input ? input.members : []) {
      for (const { name, section } of member.symbols.filter(isGlobal)) {
        if (section !== 'undefined' && !offered.has(name)) offered.set(name, member);
      }
    }
  }
  // The loop also meets the names that it adds, so the order of archives does not matter.
  for (const name of needed) {
    const member = offered.get(name);
    if (member && !defined.has(name)) choose(member);
  }
  return inputs.flatMap((input) => ('members' in input ? input.members.filter((member) => chosen.has(member)) : input));
}

const [WEAK, COMMON, STRONG] = [0, 1, 2];

function strength({ binding, section }: ObjectSymbol): number {
  if (section === 'common') return COMMON;
  return binding === STB.WEAK ? WEAK : STRONG;
}

/** The definition that counts for each global name. */
export function resolveSymbols(
  objects: ObjectFile[],
  onDuplicate: (first: Definition, second: Definition) => void,
): Map<string, Definition> {
  const globals = new Map<string, Definition>();
  for (const object of objects) {
    for (const symbol of object.symbols) {
      if (!isGlobal(symbol) || symbol.section === 'undefined') continue;
      const known = globals.get(symbol.name);
      if (!known || strength(symbol) > strength(known.symbol)) globals.set(symbol.name, { object, symbol });
      else if (strength(symbol) === STRONG) onDuplicate(known, { object, symbol });
      else if (symbol.section === 'common' && known.symbol.section === 'common') {
        const value = larger(symbol.value, known.symbol.value);
        known.symbol = { ...symbol, value, size: Math.max(symbol.size, known.symbol.size) };
      }
    }
  }
  return globals;
}

/** Gives the common symbols room in a section of their own, which scripts know as `COMMON`. */
export function allocateCommons(globals: Map<string, Definition>): ObjectFile {
  const section: ObjectSection = {
    name: 'COMMON',
    type: SHT.NOBITS,
    flags: SHF.ALLOC | SHF.WRITE,
    alignment: 1,
    entrySize: 0,
    size: 0,
    data: new Uint8Array(0),
    relocations: [],
  };
  for (const definition of globals.values()) {
    const { symbol } = definition;
    if (symbol.section !== 'common') continue;
    const offset = alignUp(section.size, Number(symbol.value));
    section.alignment = Math.max(section.alignment, Number(symbol.value));
    section.size = offset + symbol.size;
    definition.symbol = { ...symbol, type: STT.OBJECT, section, value: BigInt(offset) };
  }
  return { name: 'COMMON', flags: 0, sections: [section], symbols: [] };
}
