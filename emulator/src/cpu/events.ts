import type { ExceptionName, InterruptName, Mode } from '../isa/privileged.ts';
import type { Hart } from './hart.ts';

/** A 64-bit value as `0x…`, since a JSON number cannot hold one. */
type Hex = string;

export type HartEvent =
  | {
      type: 'trap';
      hart: number;
      interrupt: boolean;
      cause: InterruptName | ExceptionName;
      from: Mode;
      to: Mode;
      /** The instruction that was interrupted, or that faulted. */
      pc: Hex;
      tval: Hex;
      handler: Hex;
    }
  /** `mret` or `sret`. `pc` is where the hart goes on. */
  | { type: 'trap-return'; hart: number; from: Mode; to: Mode; pc: Hex }
  /** The hart stops in `wfi`. `pc` is where it will go on. */
  | { type: 'wait'; hart: number; pc: Hex }
  | { type: 'wake'; hart: number }
  /** A bit of the hart's `mip` has changed, through a device or through software. */
  | { type: 'pending'; hart: number; name: InterruptName; high: boolean }
  /** An access to a device register. It follows the events that it caused inside the device. */
  | { type: 'mmio'; hart: number; pc: Hex; address: number; size: number; write: boolean; value: number };

/** A listener cheap enough to leave on: no event is made for it, and it reads what it needs from the hart. */
export interface HartMonitor {
  /** After a device has taken an access, with the pc still at the instruction. */
  access(hart: Hart, address: number, write: boolean, value: number): void;
  /** After an interpreted write, with the value that was asked for. Translated code may write a plain CSR unheard. */
  csrWrite(hart: Hart, number: number, low: number, high: number): void;
}

/** `emit` is set only while someone listens. */
export interface HartEventSink {
  emit?: (event: HartEvent) => void;
  hearsAccesses?: boolean;
  monitor?: HartMonitor;
}

export function hex(low: number, high: number): Hex {
  const lowDigits = (low >>> 0).toString(16);
  return `0x${high === 0 ? lowDigits : (high >>> 0).toString(16) + lowDigits.padStart(8, '0')}`;
}
