import type { ByteStore, Disk } from './device.ts';
import type { DiskOperation, DiskStatus } from './events.ts';
import { type Chain, type GuestBuffer, getUint64, sliceBuffers, totalLength, viewOf } from './virtqueue.ts';

export const SECTOR_BYTES = 512;

const HEADER_BYTES = 16;
const OPERATIONS: Record<number, DiskOperation> = { 0: 'read', 1: 'write', 4: 'flush', 8: 'get-id' };
const STATUS_CODE: Record<DiskStatus, number> = { ok: 0, 'io-error': 1, unsupported: 2 };
const SERIAL_NUMBER = new TextEncoder().encode('trapline'.padEnd(20, '\0'));

/** A virtio block request. It never changes once parsed, so snapshots may share it. */
export interface BlockRequest {
  readonly head: number;
  readonly operation: DiskOperation;
  readonly sector: number;
  readonly bytes: number;
  readonly data: GuestBuffer[];
  readonly statusAddress: number;
}

/** A request is a header, its data and a status byte, divided among descriptors in any way. */
export function parseRequest({ head, readable, writable }: Chain, ram: ByteStore): BlockRequest | undefined {
  const statusAt = totalLength(writable) - 1;
  if (totalLength(readable) < HEADER_BYTES || statusAt < 0) return undefined;
  const parts = sliceBuffers(readable, 0, HEADER_BYTES).map(({ address, length }) => ram.readBytes(address, length));
  const header = viewOf(parts.length === 1 ? parts[0] : Uint8Array.from(parts.flatMap((part) => [...part])));
  const operation = OPERATIONS[header.getUint32(0, true)] ?? 'unknown';
  const data =
    operation === 'write' ? sliceBuffers(readable, HEADER_BYTES, Infinity) : sliceBuffers(writable, 0, statusAt);
  const [status] = sliceBuffers(writable, statusAt, Infinity);
  return {
    head,
    operation,
    sector: getUint64(header, 8),
    bytes: totalLength(data),
    data,
    statusAddress: status.address,
  };
}

/** Moves the data and stores the status byte. */
export function performRequest(request: BlockRequest, ram: ByteStore, disk: Disk): DiskStatus {
  const status = transfer(request, ram, disk);
  ram.writeBytes(request.statusAddress, Uint8Array.of(STATUS_CODE[status]));
  return status;
}

function transfer({ operation, sector, bytes, data }: BlockRequest, ram: ByteStore, disk: Disk): DiskStatus {
  if (operation === 'unknown') return 'unsupported';
  if (operation === 'flush') return 'ok';
  if (operation === 'get-id') {
    scatter(sliceBuffers(data, 0, SERIAL_NUMBER.length), ram, (at, length) => SERIAL_NUMBER.subarray(at, at + length));
    return 'ok';
  }
  let offset = sector * SECTOR_BYTES;
  if (bytes % SECTOR_BYTES !== 0 || offset + bytes > disk.size) return 'io-error';
  if (operation === 'read') {
    scatter(data, ram, (at, length) => disk.readBytes(offset + at, length));
    return 'ok';
  }
  for (const { address, length } of data) {
    disk.writeBytes(offset, ram.readBytes(address, length));
    offset += length;
  }
  return 'ok';
}

function scatter(buffers: GuestBuffer[], ram: ByteStore, source: (at: number, length: number) => Uint8Array): void {
  let position = 0;
  for (const { address, length } of buffers) {
    ram.writeBytes(address, source(position, length));
    position += length;
  }
}
