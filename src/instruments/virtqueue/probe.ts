import type { ByteStore } from '#emulator/devices/device.ts';
import type { DiskErrorReason, DiskOperation } from '#emulator/devices/events.ts';
import {
  AVAILABLE_ENTRY_BYTES,
  DESCRIPTOR_BYTES,
  DESCRIPTOR_FLAG,
  NO_INTERRUPT,
  RING_ENTRIES,
  RING_INDEX,
  USED_ENTRY_BYTES,
  type Virtqueue,
} from '#emulator/devices/virtqueue.ts';
import type { Probe, Target } from '../instrument.ts';
import { readInteger, variableAt } from '../variables.ts';

/** `returned` lasts from the end of the latest request until the next is offered. */
export type Stage = 'idle' | 'offered' | 'working' | 'returned';

export interface Descriptor {
  index: number;
  address: number;
  /** The global that starts at that address, if one does. */
  name?: string;
  inRam: boolean;
  length: number;
  /** The disk writes this piece. */
  written: boolean;
  indirect: boolean;
  next?: number;
  stage: Stage;
}

export interface Ring {
  index: number;
  /** Each slot names the first descriptor of a request. One that has never been filled names none. */
  slots: { slot: number; head?: number; stage: Stage }[];
}

export interface QueueReading {
  size: number;
  /** All of a small table. Of a large one, those in use and then the first. */
  descriptors: Descriptor[];
  available: Ring;
  used: Ring;
  /** Offered, and not yet finished. */
  inFlight: number;
  request?: { operation: DiskOperation; sector: number; bytes: number };
  interrupt: boolean;
  wantsInterrupt: boolean;
  error: DiskErrorReason | null;
}

export type VirtqueueReading = QueueReading | { absent: 'disk' | 'queue' };

const MOST_ROWS = 16;
const [LENGTH, FLAGS, NEXT] = [8, 12, 14];
const INDEX_MASK = 0xffff;
const RISING: Stage[] = ['returned', 'offered', 'working'];

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** It reads the queue where the driver has told the disk to, so it needs no symbols. */
export function attach({ run: { machine }, debug }: Target): Probe<VirtqueueReading> {
  return {
    read() {
      const { sectors, queue, request, interrupt, error } = machine.board.virtio.inspect();
      if (!queue) return { absent: sectors === null ? 'disk' : 'queue' };
      const { ram } = machine;
      const { size, finished } = queue;
      const offered = readInteger(ram, queue.available + RING_INDEX, 2);
      const inFlight = (offered - finished) & INDEX_MASK;
      const waiting = range(Math.min(inFlight, size)).map(
        (turn): Stage => (turn === 0 && request ? 'working' : 'offered'),
      );
      const available = readRing(ram, size, queue.available, AVAILABLE_ENTRY_BYTES, finished, waiting);
      const returned: Stage[] = finished > 0 && (inFlight === 0 || interrupt) ? ['returned'] : [];
      const used = readRing(ram, size, queue.used, USED_ENTRY_BYTES, finished - 1, returned);
      const descriptors = readTable(ram, queue, [used, available]);
      return {
        size,
        descriptors: descriptors.map((one) => ({ ...one, name: variableAt(debug, one.address) })),
        available,
        used,
        inFlight,
        request: request ? { operation: request.operation, sector: request.sector, bytes: request.bytes } : undefined,
        interrupt,
        wantsInterrupt: !(readInteger(ram, queue.available, 2) & NO_INTERRUPT),
        error,
      };
    },
  };
}

/** `stages` are those of the entries from number `first` on. A large ring is shown around its index. */
function readRing(ram: ByteStore, size: number, at: number, stride: number, first: number, stages: Stage[]): Ring {
  const index = readInteger(ram, at + RING_INDEX, 2);
  const start = size <= MOST_ROWS ? 0 : Math.max(0, index + 1 - MOST_ROWS);
  const slots = range(Math.min(size, MOST_ROWS)).map((row) => {
    const slot = (start + row) % size;
    const head = readInteger(ram, at + RING_ENTRIES + slot * stride, 2);
    const stage = stages[(slot - (first % size) + size) % size] ?? 'idle';
    return { slot, head: slot < index || head > 0 || stage !== 'idle' ? head : undefined, stage };
  });
  return { index, slots };
}

/** A faulty driver may put one descriptor in several requests. It then shows the stage that matters most. */
function readTable(ram: ByteStore, queue: Virtqueue, rings: Ring[]): Descriptor[] {
  const stages = new Map<number, Stage>();
  const slots = rings.flatMap((ring) => ring.slots);
  for (const { head, stage } of RISING.flatMap((wanted) => slots.filter(({ stage }) => stage === wanted))) {
    const chain = new Set<number>();
    for (let at = head; at !== undefined && at < queue.size && !chain.has(at); ) {
      chain.add(at);
      stages.set(at, stage);
      at = readDescriptor(ram, queue, at).next;
    }
  }
  const shown = [...new Set([...stages.keys(), ...range(Math.min(queue.size, MOST_ROWS))])].slice(0, MOST_ROWS);
  return shown
    .sort((a, b) => a - b)
    .map((index) => ({ ...readDescriptor(ram, queue, index), stage: stages.get(index) ?? 'idle' }));
}

function readDescriptor(ram: ByteStore, { descriptors }: Virtqueue, index: number): Omit<Descriptor, 'stage'> {
  const field = (offset: number, size: number): number =>
    readInteger(ram, descriptors + index * DESCRIPTOR_BYTES + offset, size);
  const [address, length, flags] = [field(0, 8), field(LENGTH, 4), field(FLAGS, 2)];
  return {
    index,
    address,
    inRam: ram.contains(address, length),
    length,
    written: (flags & DESCRIPTOR_FLAG.WRITE) !== 0,
    indirect: (flags & DESCRIPTOR_FLAG.INDIRECT) !== 0,
    next: flags & DESCRIPTOR_FLAG.NEXT ? field(NEXT, 2) : undefined,
  };
}
