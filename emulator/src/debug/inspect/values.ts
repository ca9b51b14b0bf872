import { type Member, sizeOf, type Type } from '../info/index.ts';
import type { AddressSpace } from './address-space.ts';

/** A C object of the guest. With neither `address` nor `held`, the compiler has not kept it. */
export interface Value {
  type: Type;
  space: AddressSpace;
  address?: bigint;
  /** The register that it is in holds this. */
  held?: bigint;
  bits?: Member['bits'];
}

export function isAggregate({ kind }: Type): boolean {
  return kind === 'array' || kind === 'struct' || kind === 'union';
}

/** An integer, an enum or a pointer. Undefined if it is gone, or is not in RAM. */
export function scalarOf({ type, space, address, held, bits }: Value): bigint | undefined {
  const { shift, width } = bits ?? { shift: 0, width: 8 * sizeOf(type) };
  const raw = address === undefined ? held : space.unsigned(address, Math.ceil((shift + width) / 8));
  if (raw === undefined || width === 0 || isAggregate(type)) return undefined;
  const field = raw >> BigInt(shift);
  return 'signed' in type && type.signed ? BigInt.asIntN(width, field) : BigInt.asUintN(width, field);
}

export function memberOf({ space, address }: Value, { type, offset, bits }: Member): Value {
  return { type, space, bits, address: address === undefined ? undefined : address + BigInt(offset) };
}

/** `value[index]`, for an array or a pointer to something that has a size. */
export function elementOf(value: Value, index: bigint): Value | undefined {
  const { type, space } = value;
  if (type.kind !== 'array' && type.kind !== 'pointer') return undefined;
  const [element, base] = type.kind === 'array' ? [type.of, value.address] : [type.to, scalarOf(value)];
  const size = BigInt(sizeOf(element));
  if (size === 0n) return undefined;
  return { type: element, space, address: base === undefined ? undefined : BigInt.asUintN(64, base + index * size) };
}

/** A struct's members by name, with those of its anonymous structs and unions among them. */
export function membersOf(value: Value): [name: string, value: Value][] {
  const members = 'members' in value.type ? value.type.members : [];
  return members.flatMap((member): [string, Value][] =>
    member.name === undefined ? membersOf(memberOf(value, member)) : [[member.name, memberOf(value, member)]],
  );
}
