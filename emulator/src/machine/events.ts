import type { HartEvent } from '../cpu/events.ts';
import type { DeviceEvent } from '../devices/events.ts';

export type { DeviceEvent, HartEvent };

export type MachineEvent = DeviceEvent | HartEvent;

/** `step` counts instructions and interrupts over all harts. `time` is in cycles. */
export type TimedEvent = MachineEvent & { step: number; time: number };

/** `emit` is set only while someone listens. */
export interface EventSink {
  emit?: (event: MachineEvent) => void;
}
