import { type DebugInfo, findMember, type Type } from '#emulator/debug/info/index.ts';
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

/** An unsigned value, or 0 outside RAM. A kernel's globals lie at their physical addresses. */
export function readInteger(ram: ByteStore, address: number, size: number): number {
  return ram.contains(address, size) ? ram.readBytes(address, size).reduceRight((sum, byte) => sum * 256 + byte, 0) : 0;
}
