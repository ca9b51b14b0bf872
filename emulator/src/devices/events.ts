/** What happens inside the devices, as plain JSON data. */
export type DeviceEvent =
  /** A byte left the transmit queue for the shift register, and is now on the wire. */
  | { type: 'uart-transmit'; byte: number }
  /** Its last bit went out. */
  | { type: 'uart-sent'; byte: number }
  /** `count` bytes were typed at the terminal, `byte` first. `ahead` earlier ones have yet to arrive. */
  | { type: 'uart-typed'; byte: number; count: number; ahead: number }
  /** A byte arrived, and `waiting` bytes can now be read. */
  | { type: 'uart-receive'; byte: number; waiting: number }
  /** The driver took a byte from RHR. */
  | { type: 'uart-read'; byte: number; waiting: number }
  /** A byte arrived with no room for it, and `lost` will never be read. */
  | { type: 'uart-overrun'; lost: number }
  /** THR was written with no room, and `lost` will never be sent. */
  | { type: 'uart-overwrite'; lost: number }
  /** Bytes below the trigger level have waited four character times. */
  | { type: 'uart-timeout'; waiting: number }
  /** The cause that ISR would report has changed. */
  | { type: 'uart-interrupt'; cause: UartCause }
  /** A device's line into the PLIC changed level. */
  | { type: 'irq-line'; irq: number; high: boolean }
  | { type: 'plic-pending'; irq: number }
  /** `irq` is 0 when there was nothing to claim. */
  | { type: 'plic-claim'; irq: number; context: number; hart: number }
  /** `ignored` when the source was not claimed or, under `spec`, is not enabled for this context. */
  | { type: 'plic-complete'; irq: number; context: number; hart: number; ignored: boolean }
  /** A comparator was written. `deadline` is the cycle at which it fires, or null if it never will. */
  | { type: 'timer-set'; hart: number; timer: TimerName; deadline: number | null }
  /** `mtime` reached a comparator. */
  | { type: 'timer-fire'; hart: number; timer: TimerName }
  /** `head` is the request's first descriptor. */
  | { type: 'disk-request'; head: number; operation: DiskOperation; sector: number; bytes: number }
  | { type: 'disk-complete'; head: number; status: DiskStatus }
  /** The driver broke the virtqueue's rules, and the device has stopped until it is reset. */
  | { type: 'disk-error'; reason: DiskErrorReason }
  | { type: 'finisher'; action: 'exit' | 'reset'; code: number };

export type UartCause = 'none' | 'line-status' | 'rx-data' | 'rx-timeout' | 'tx-empty' | 'modem-status';
export type TimerName = 'mtimecmp' | 'stimecmp';
export type DiskOperation = 'read' | 'write' | 'flush' | 'get-id' | 'unknown';
export type DiskStatus = 'ok' | 'io-error' | 'unsupported';
export type DiskErrorReason =
  | 'ring-outside-ram'
  | 'too-many-requests'
  | 'descriptor-index'
  | 'descriptor-loop'
  | 'descriptor-order'
  | 'descriptor-indirect'
  | 'buffer-outside-ram'
  | 'request-incomplete';

/** The rare events that mean something has gone wrong. */
export type Mishap = Extract<DeviceEvent, { type: 'uart-overrun' | 'uart-overwrite' | 'disk-error' }>;

/** Devices write `events.emit?.({…})`, so that nothing is allocated while nobody listens. */
export interface DeviceEventSink {
  emit?: (event: DeviceEvent) => void;
  monitor?: { mishap(event: Mishap): void };
}

export function emitMishap(events: DeviceEventSink, event: Mishap): void {
  events.monitor?.mishap(event);
  events.emit?.(event);
}
