import { alignUp } from '../numbers.ts';
import type { ByteStore } from './device.ts';
import type { DiskErrorReason } from './events.ts';

export const MAX_QUEUE_SIZE = 1024;
export const DESCRIPTOR_FLAG = { NEXT: 1, WRITE: 2, INDIRECT: 4 } as const;

export const DESCRIPTOR_BYTES = 16;
/** Both rings start with 16 bits of flags and a 16-bit index. */
export const RING_INDEX = 2;
export const RING_ENTRIES = 4;
export const AVAILABLE_ENTRY_BYTES = 2;
export const USED_ENTRY_BYTES = 8;
/** In the available ring's flags. */
export const NO_INTERRUPT = 1;

/** A split virtqueue: where its three parts lie in RAM, and how far the device has got. */
export interface Virtqueue {
  size: number;
  descriptors: number;
  available: number;
  used: number;
  /** Requests finished, modulo 2^16. The device works in order, so this is its place in both rings. */
  finished: number;
}

export interface GuestBuffer {
  address: number;
  length: number;
}

/** One request's buffers, all inside RAM. */
export interface Chain {
  head: number;
  readable: GuestBuffer[];
  writable: GuestBuffer[];
}

/** Where a version 1 device finds the rings, given only the address of the descriptors. */
export function legacyLayout(
  descriptors: number,
  size: number,
  alignment: number,
): { descriptors: number; available: number; used: number } {
  const available = descriptors + size * DESCRIPTOR_BYTES;
  const availableEnd = available + RING_ENTRIES + (size + 1) * AVAILABLE_ENTRY_BYTES;
  return { descriptors, available, used: alignUp(availableEnd, alignment) };
}

/** The oldest request that is not finished, or the rule that the driver broke. */
export function nextChain(queue: Virtqueue, ram: ByteStore): Chain | DiskErrorReason | undefined {
  const { size, descriptors, available, used, finished } = queue;
  const inRam =
    ram.contains(descriptors, size * DESCRIPTOR_BYTES) &&
    ram.contains(available, RING_ENTRIES + size * AVAILABLE_ENTRY_BYTES) &&
    ram.contains(used, RING_ENTRIES + size * USED_ENTRY_BYTES);
  if (!inRam) return 'ring-outside-ram';
  const waiting = (read16(ram, available + RING_INDEX) - finished) & 0xffff;
  if (waiting === 0) return undefined;
  if (waiting > size) return 'too-many-requests';
  const head = read16(ram, available + RING_ENTRIES + (finished % size) * AVAILABLE_ENTRY_BYTES);
  const chain: Chain = { head, readable: [], writable: [] };
  return follow(chain, ram, { address: descriptors, count: size, indirect: false }, head) ?? chain;
}

/** Hands a chain back through the used ring, and says whether the driver wants an interrupt for it. */
export function finishChain(queue: Virtqueue, ram: ByteStore, head: number, written: number): boolean {
  const entry = new DataView(new ArrayBuffer(USED_ENTRY_BYTES));
  entry.setUint32(0, head, true);
  entry.setUint32(4, written, true);
  const slot = queue.used + RING_ENTRIES + (queue.finished % queue.size) * USED_ENTRY_BYTES;
  ram.writeBytes(slot, new Uint8Array(entry.buffer));
  queue.finished = (queue.finished + 1) & 0xffff;
  ram.writeBytes(queue.used + RING_INDEX, Uint8Array.of(queue.finished, queue.finished >> 8));
  return !(read16(ram, queue.available) & NO_INTERRUPT);
}

export function totalLength(buffers: GuestBuffer[]): number {
  return buffers.reduce((sum, { length }) => sum + length, 0);
}

/** The bytes from `start` up to `end`, counted through the buffers as if they were one. */
export function sliceBuffers(buffers: GuestBuffer[], start: number, end: number): GuestBuffer[] {
  const parts: GuestBuffer[] = [];
  let position = 0;
  for (const { address, length } of buffers) {
    const from = Math.max(start - position, 0);
    const to = Math.min(end - position, length);
    if (from < to) parts.push({ address: address + from, length: to - from });
    position += length;
  }
  return parts;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Inexact past 2^53, which is beyond any RAM or disk. */
export function getUint64(view: DataView, at: number): number {
  return view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
}

interface DescriptorTable {
  address: number;
  count: number;
  indirect: boolean;
}

function follow(chain: Chain, ram: ByteStore, table: DescriptorTable, first: number): DiskErrorReason | undefined {
  let index = first;
  for (let seen = 0; seen < table.count; seen++) {
    if (index >= table.count) return 'descriptor-index';
    const descriptor = viewOf(ram.readBytes(table.address + index * DESCRIPTOR_BYTES, DESCRIPTOR_BYTES));
    const address = getUint64(descriptor, 0);
    const length = descriptor.getUint32(8, true);
    const flags = descriptor.getUint16(12, true);
    if (!ram.contains(address, length)) return 'buffer-outside-ram';
    if (flags & DESCRIPTOR_FLAG.INDIRECT) {
      const count = length / DESCRIPTOR_BYTES;
      const valid = !table.indirect && Number.isInteger(count) && count >= 1 && count <= MAX_QUEUE_SIZE;
      return valid ? follow(chain, ram, { address, count, indirect: true }, 0) : 'descriptor-indirect';
    }
    if (flags & DESCRIPTOR_FLAG.WRITE) chain.writable.push({ address, length });
    else if (chain.writable.length === 0) chain.readable.push({ address, length });
    else return 'descriptor-order';
    if (!(flags & DESCRIPTOR_FLAG.NEXT)) return undefined;
    index = descriptor.getUint16(14, true);
  }
  return index < table.count ? 'descriptor-loop' : 'descriptor-index';
}

function read16(ram: ByteStore, address: number): number {
  const bytes = ram.readBytes(address, 2);
  return bytes[0] | (bytes[1] << 8);
}
