import { type DebugInfo, findMember, sizeOf, type Type } from '#emulator/debug/info/index.ts';
import type { ByteStore } from '#emulator/devices/device.ts';

export interface Variable {
  address: number;
  type: Type;
}

/** A global of the kernel, or a member of one: `uart_tx_w`, `cons.lock.locked`. */
export function findVariable(debug: DebugInfo, path: string): Variable | undefined {
  const [name, ...members] = path.split('.');
  return members.reduce<Variable | undefined>((outer, member) => outer && memberOf(outer, member), debug.global(name));
}

export function memberOf({ address, type }: Variable, name: string): Variable | undefined {
  const member = findMember(type, name);
  return member && { address: address + member.offset, type: member.type };
}

/** Empty unless it is an array. */
export function elementsOf(variable: Variable | undefined): Variable[] {
  if (variable?.type.kind !== 'array') return [];
  const { length, of: type } = variable.type;
  return Array.from({ length }, (_, index) => ({ address: variable.address + index * sizeOf(type), type }));
}

/** An unsigned value, or 0 outside RAM. A kernel's globals lie at their physical addresses. */
export function readInteger(ram: ByteStore, address: number, size: number): number {
  return ram.contains(address, size) ? ram.readBytes(address, size).reduceRight((sum, byte) => sum * 256 + byte, 0) : 0;
}

/** An integer, enum or pointer. Undefined for anything else. */
export function readScalar(ram: ByteStore, variable: Variable | undefined): number | undefined {
  if (!variable || !['integer', 'enum', 'pointer'].includes(variable.type.kind)) return undefined;
  return readInteger(ram, variable.address, sizeOf(variable.type));
}

const LONGEST_TEXT = 32;

/** The string in an array of `char`, or the one that a pointer leads to. */
export function readText(ram: ByteStore, variable: Variable | undefined): string {
  const isArray = variable?.type.kind === 'array';
  const address = (isArray ? variable.address : readScalar(ram, variable)) ?? 0;
  const length = isArray ? Math.min(sizeOf(variable.type), LONGEST_TEXT) : LONGEST_TEXT;
  if (!ram.contains(address, length)) return '';
  return new TextDecoder().decode(ram.readBytes(address, length)).split('\0')[0];
}

/** The largest global, or part of one, that starts at an address: `cons.r`, `proc[1]`. */
export function variableAt(debug: DebugInfo, address: number): string | undefined {
  const global = debug.globals.find((one) => address >= one.address && address < one.address + sizeOf(one.type));
  return global && global.name + pathWithin(global.type, address - global.address);
}

function pathWithin(type: Type, offset: number): string {
  // The address of a table is more likely to mean its first entry.
  if (offset === 0) return type.kind === 'array' && type.of.kind === 'struct' ? '[0]' : '';
  if (type.kind === 'array') {
    const size = sizeOf(type.of);
    return `[${Math.floor(offset / size)}]${pathWithin(type.of, offset % size)}`;
  }
  const members = 'members' in type ? type.members : [];
  const member = members.find((one) => offset >= one.offset && offset < one.offset + sizeOf(one.type));
  if (!member) return ` + ${offset}`;
  return (member.name ? `.${member.name}` : '') + pathWithin(member.type, offset - member.offset);
}
