/** Virtual time counts cycles. A hart runs one instruction a cycle. */
export const CYCLES_PER_SECOND = 100_000_000;
export const CYCLES_PER_MILLISECOND = CYCLES_PER_SECOND / 1000;
/** `mtime` runs at 10 MHz. */
export const CYCLES_PER_MTIME_TICK = 10;

/** Calls its owner back at a chosen virtual time. Snapshots keep its deadline, so its owner need not. */
export interface Timer {
  /** `Infinity` while it is not set. */
  readonly deadline: number;
  /** Replaces any earlier deadline. A time that has passed fires before the next instruction; `Infinity` cancels. */
  set(cycle: number): void;
}

export interface DeviceClock {
  /** Cycles since reset. It never goes back, whichever hart is asking. */
  readonly now: number;
  /** Call from a constructor only. `name` must be unique on the board. */
  timer(name: string, fire: () => void): Timer;
}

/** Drives an interrupt line. Driving it to the level it already has is allowed, and QEMU's PLIC notices. */
export type InterruptLine = (high: boolean) => void;

/** What `read` returns for an access that the device refuses. The hart takes an access fault. */
export const ACCESS_FAULT = -1;

/**
 * Registers on the bus. Accesses are 1, 2 or 4 bytes wide and values are unsigned. Where the board allows an 8-byte
 * access, the device gets its low half, or both halves with no timer firing in between.
 */
export interface Device<State = unknown> {
  read(offset: number, size: number): number;
  /** False refuses the access. */
  write(offset: number, size: number, value: number): boolean;
  /** Whether a read there would change nothing, and give the same value until a timer fires or someone writes. */
  isSteady?(offset: number): boolean;
  /** A copy of all its state, as plain data with named fields. */
  save(): State;
  /** Takes a copy of `state`, and drives no line: what is at the far end is restored too. */
  restore(state: State): void;
}

/** Bytes that a device reaches directly: guest RAM by physical address, or a disk by offset. */
export interface ByteStore {
  contains(address: number, length: number): boolean;
  /** Both need `contains` to hold. */
  readBytes(address: number, length: number): Uint8Array;
  writeBytes(address: number, bytes: Uint8Array): void;
}

/** All that the bus needs of a device, and all there is to one that has no state. */
export type Registers = Pick<Device, 'read' | 'write' | 'isSteady'>;

export type Disk = ByteStore & { readonly size: number };
