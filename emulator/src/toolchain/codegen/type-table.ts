import type { MemberInfo, TypeIndex, TypeInfo } from '../../debug/info/format.ts';
import type { Member, Type } from '../c/types.ts';

/** Numbers the types that the debugger needs, each once. */
export class TypeTable {
  private readonly types: TypeInfo[] = [];
  private readonly indices = new Map<object | string, TypeIndex>();
  /** Structs whose members are still to be described. Putting them off keeps a long chain of structs off the stack. */
  private readonly unfinished: [source: Member[], described: MemberInfo[]][] = [];

  indexOf(type: Type): TypeIndex {
    const layers: (Type & { kind: 'pointer' | 'array' })[] = [];
    let core = type;
    while (core.kind === 'pointer' || core.kind === 'array') {
      layers.push(core);
      core = core.kind === 'pointer' ? core.target : core.element;
    }
    return layers.reduceRight((inner, layer) => {
      if (layer.kind === 'pointer') return this.intern(`*${inner}`, () => ({ kind: 'pointer', to: inner }));
      const length = layer.length ?? 0;
      return this.intern(`${inner}[${length}]`, () => ({ kind: 'array', of: inner, length }));
    }, this.indexOfCore(core));
  }

  finish(): TypeInfo[] {
    for (let next = this.unfinished.pop(); next; next = this.unfinished.pop()) {
      for (const { name, type, offset, bitField } of next[0]) {
        const bits = bitField && { shift: bitField.bitOffset, width: bitField.width };
        next[1].push({ name, type: this.indexOf(type), offset, bits });
      }
    }
    return this.types;
  }

  private indexOfCore(type: Exclude<Type, { kind: 'pointer' | 'array' }>): TypeIndex {
    if (type.kind === 'record') {
      const { keyword, tag, size, members } = type.definition;
      return this.intern(type.definition, () => {
        const described: MemberInfo[] = [];
        this.unfinished.push([members, described]);
        return { kind: keyword, name: tag ?? type.typedefName, size, members: described };
      });
    }
    if (type.kind !== 'integer') return this.intern(type.kind, () => ({ kind: type.kind }));
    const { name, size, signed, enumeration } = type;
    if (!enumeration) return this.intern(name, () => ({ kind: 'integer', name, size, signed }));
    return this.intern(enumeration, () => {
      const values = Object.fromEntries(
        enumeration.constants.map((constant) => [constant.name, Number(constant.value)]),
      );
      return { kind: 'enum', name: enumeration.tag ?? type.typedefName, size, signed, values };
    });
  }

  private intern(key: object | string, describe: () => TypeInfo): TypeIndex {
    const index = this.indices.get(key) ?? this.types.push(describe()) - 1;
    this.indices.set(key, index);
    return index;
  }
}
