import type { ArrayType, MemberInfo, PointerType, SimpleType, StructType, TypeIndex, TypeInfo } from './format.ts';

/** A C type with its parts linked up. Through a pointer it may lead back to itself, so it is not JSON. */
export type Type = SimpleType | PointerType<Type> | ArrayType<Type> | StructType<Type>;
export type Member = MemberInfo<Type>;

const POINTER_SIZE = 8;

export function sizeOf(type: Type): number {
  if (type.kind === 'array') return type.length * sizeOf(type.of);
  if (type.kind === 'pointer') return POINTER_SIZE;
  return 'size' in type ? type.size : 0;
}

/** Much as C spells it: `struct proc *`, `char [32]`. */
export function typeName(type: Type, suffix = ''): string {
  switch (type.kind) {
    case 'pointer':
      return typeName(type.to, `*${suffix}`);
    case 'array':
      return typeName(type.of, `${suffix.startsWith('*') ? `(${suffix})` : suffix}[${type.length}]`);
    case 'integer':
      return `${type.name} ${suffix}`.trimEnd();
    default:
      return [type.kind, 'name' in type ? type.name : '', suffix].filter(Boolean).join(' ');
  }
}

/** A member by name, also from inside an anonymous struct or union. Its offset is from the start of `type`. */
export function findMember(type: Type, name: string): Member | undefined {
  for (const member of 'members' in type ? type.members : []) {
    if (member.name === name) return member;
    const inner = member.name === undefined ? findMember(member.type, name) : undefined;
    if (inner) return { ...inner, offset: member.offset + inner.offset };
  }
  return undefined;
}

/** Links up a unit's types. It throws a `TypeError` or a `RangeError` if they are damaged. */
export function linkTypes(table: TypeInfo[]): (index: TypeIndex) => Type {
  const types = table.map((info) => ({ ...info }) as Type);
  const typeAt = (index: TypeIndex): Type => {
    if (!Number.isInteger(index) || !types[index]) throw new RangeError('no such type');
    return types[index];
  };
  for (const [i, info] of table.entries()) {
    if (info.kind === 'pointer') Object.assign(types[i], { to: typeAt(info.to) });
    else if (info.kind === 'array') Object.assign(types[i], { of: typeAt(info.of) });
    else if (info.kind === 'struct' || info.kind === 'union' || 'members' in info) {
      const { members } = info as StructType<TypeIndex>;
      Object.assign(types[i], { members: members.map((member) => ({ ...member, type: typeAt(member.type) })) });
    }
  }
  const depths = new Map<Type, number>();
  for (const type of types) depthOf(type, depths, 0);
  return typeAt;
}

const DEEPEST = 256;

/** Only a pointer to a struct may lead back, or whoever walks a type would never finish. */
function depthOf(type: Type, depths: Map<Type, number>, above: number): number {
  if (above + (depths.get(type) ?? 0) > DEEPEST) throw new RangeError('a type contains itself');
  let depth = depths.get(type);
  if (depth !== undefined) return depth;
  let parts: Type[] = [];
  if (type.kind === 'array') parts = [type.of];
  else if (type.kind === 'pointer') parts = 'members' in type.to ? [] : [type.to];
  else if ('members' in type) parts = type.members.map((member) => member.type);
  depth = parts.reduce((most, part) => Math.max(most, 1 + depthOf(part, depths, above + 1)), 0);
  depths.set(type, depth);
  return depth;
}
