import { SHF, STB, STT } from '../../elf/read.ts';
import { EF_RVC, type ObjectFile, type ObjectSection, type ObjectSymbol, PRIVATE_PREFIX } from '../object/model.ts';
import { FIELDS, type Field, JUMPS, R } from '../object/relocations.ts';
import type { Assembly } from './assembly.ts';
import { storeInteger } from './directives/data.ts';
import { offsetWithin } from './emit.ts';
import type { Value } from './evaluate.ts';
import { Mistake } from './messages.ts';
import { type Fixup, offsetOf, type Section } from './section.ts';
import { type AsmSymbol, isNumericLabel } from './symbols.ts';

/** GNU ld takes no addend with these, or adds one that it should subtract. */
const NEED_THE_LABEL: ReadonlySet<number> = new Set([
  R.PCREL_LO12_I,
  R.PCREL_LO12_S,
  R.GOT_HI20,
  R.SUB8,
  R.SUB16,
  R.SUB32,
  R.SUB64,
]);
const ABSOLUTE_PARTS: ReadonlySet<number> = new Set([R.HI20, R.LO12_I, R.LO12_S]);

const isPrivate = ({ name, binding }: AsmSymbol): boolean =>
  !binding && (name.startsWith(PRIVATE_PREFIX) || isNumericLabel(name));

/** Makes the object from an assembly that is laid out: fills in what is known, and leaves relocations for the rest. */
export function makeObject(assembly: Assembly, name: string): ObjectFile {
  return new ObjectMaker(assembly).make(name);
}

class ObjectMaker {
  private readonly assembly: Assembly;
  private readonly sections = new Map<Section, ObjectSection>();
  private readonly symbols = new Map<AsmSymbol | Section, ObjectSymbol>();

  constructor(assembly: Assembly) {
    this.assembly = assembly;
  }

  make(name: string): ObjectFile {
    const { assembly } = this;
    for (const section of assembly.sections.values()) this.sections.set(section, this.contents(section));
    for (const symbol of assembly.symbols.named.values()) {
      if (isPrivate(symbol) || !(symbol.definedAt || symbol.binding)) continue;
      assembly.guard({ text: '', ...(symbol.definedAt ?? assembly.origin) }, () => this.enter(symbol));
    }
    for (const [section, made] of this.sections) {
      for (const fixup of section.fixups) assembly.guard(fixup.origin, () => this.resolve(fixup, made));
      made.relocations.sort((a, b) => a.offset - b.offset);
    }
    const source = assembly.sourceName ?? name;
    const file: ObjectSymbol = {
      name: source,
      binding: STB.LOCAL,
      type: STT.FILE,
      section: 'absolute',
      value: 0n,
      size: 0,
    };
    const flags = assembly.everCompressed ? EF_RVC : 0;
    return { name, flags, sections: [...this.sections.values()], symbols: [file, ...this.symbols.values()] };
  }

  private contents(section: Section): ObjectSection {
    const data = section.spread();
    for (const stretch of section.onlyZeros ? [] : section.stretches) {
      const offset = offsetOf(stretch.position);
      stretch.write(data.subarray(offset, offset + stretch.size));
    }
    const { name, alignment } = section;
    const { type, flags, entrySize = 0 } = section.kind;
    return { name, type, flags, entrySize, alignment, size: offsetOf(section.here()), data, relocations: [] };
  }

  /** Enters a symbol in the object's table. Another name for an undefined symbol has no entry of its own. */
  private enter(symbol: AsmSymbol): ObjectSymbol | undefined {
    const { evaluator } = this.assembly;
    const value = evaluator.evaluate(symbol);
    if (!value || value.minus) throw new Mistake('asm-not-relocatable');
    const { symbol: target = symbol, addend } = value;
    let place: Pick<ObjectSymbol, 'section' | 'value'> = { section: 'undefined', value: 0n };
    if (!value.symbol) place = { section: 'absolute', value: BigInt.asUintN(64, addend) };
    else if (target.position) {
      const section = this.sections.get(target.position.section) as ObjectSection;
      place = { section, value: BigInt.asUintN(64, BigInt(offsetOf(target.position)) + addend) };
    } else if (target !== symbol) return undefined;
    else if (symbol.common) place = { section: 'common', value: BigInt(symbol.common.alignment) };

    const external = place.section === 'undefined' || place.section === 'common';
    const size = evaluator.constant(symbol.size ?? target.size ?? 0n) ?? 0n;
    const made: ObjectSymbol = {
      name: isNumericLabel(symbol.name) ? PRIVATE_PREFIX + symbol.name : symbol.name,
      binding: symbol.binding || (external ? STB.GLOBAL : STB.LOCAL),
      type: symbol.type || target.type,
      size: Math.max(0, Number(size)),
      ...place,
    };
    this.symbols.set(symbol, made);
    return made;
  }

  private resolve(fixup: Fixup, made: ObjectSection): void {
    const offset = offsetOf(fixup.position);
    const value = this.valueOf(fixup);
    if ('size' in fixup) {
      this.resolveData(value, fixup.size, made, offset);
      return;
    }
    if (value.minus) throw new Mistake('asm-not-relocatable');
    const field = FIELDS[fixup.type] as Field;
    const target = JUMPS.has(fixup.type) ? offsetWithin(fixup.position.section, value) : undefined;
    if (target !== undefined) {
      if (!field.write(made.data, offset, BigInt(target - offset))) throw new Mistake('asm-target-out-of-reach');
    } else if (!value.symbol && ABSOLUTE_PARTS.has(fixup.type)) field.write(made.data, offset, value.addend);
    else this.relocate(made, offset, fixup.type, value.symbol, value.addend);
  }

  /** A weak or global alias is left for the linker to look up, since another file may define it too. */
  private valueOf({ expression }: Fixup): Value {
    const named = typeof expression === 'object' && 'name' in expression ? expression : undefined;
    if (named?.binding === STB.WEAK && this.symbols.has(named)) return { symbol: named, addend: 0n };
    const value = this.assembly.evaluator.evaluate(expression);
    for (const symbol of [value?.symbol, value?.minus]) {
      if (symbol && !symbol.position && isPrivate(symbol))
        throw new Mistake('asm-undefined-label', { name: symbol.name });
    }
    if (!value) throw new Mistake('asm-not-relocatable');
    return value;
  }

  private resolveData({ symbol, minus, addend }: Value, size: number, made: ObjectSection, offset: number): void {
    if (minus) {
      this.relocate(made, offset, R.ADD8 + Math.log2(size), symbol, addend);
      this.relocate(made, offset, R.SUB8 + Math.log2(size), minus, 0n);
    } else if (!symbol) storeInteger(this.assembly, made.data.subarray(offset, offset + size), addend);
    else if (size < 4) throw new Mistake('asm-address-too-wide', { bits: 8 * size });
    else this.relocate(made, offset, size === 4 ? R.ABS32 : R.ABS64, symbol, addend);
  }

  /** A private label becomes an offset from its section, except where a linker needs the label itself. */
  private relocate(made: ObjectSection, offset: number, type: number, to: AsmSymbol | undefined, addend: bigint): void {
    const position = to && isPrivate(to) ? to.position : undefined;
    if (position && !NEED_THE_LABEL.has(type) && !(position.section.kind.flags & SHF.MERGE)) {
      const symbol = this.sectionSymbol(position.section);
      made.relocations.push({ offset, type, symbol, addend: addend + BigInt(offsetOf(position)) });
    } else made.relocations.push({ offset, type, symbol: to && (this.symbols.get(to) ?? this.enter(to)), addend });
  }

  private sectionSymbol(of: Section): ObjectSymbol {
    const section = this.sections.get(of) as ObjectSection;
    const symbol = this.symbols.get(of) ?? {
      name: '',
      binding: STB.LOCAL,
      type: STT.SECTION,
      section,
      value: 0n,
      size: 0,
    };
    this.symbols.set(of, symbol);
    return symbol;
  }
}
