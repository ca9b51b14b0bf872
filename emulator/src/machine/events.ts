import type { HartEvent, HartEventSink, HartMonitor } from '../cpu/events.ts';
import type { DeviceEvent, Mishap } from '../devices/events.ts';

export type { DeviceEvent, HartEvent };

export type MachineEvent = DeviceEvent | HartEvent;

/** `step` counts instructions and interrupts over all harts. `time` is in cycles. */
export type TimedEvent = MachineEvent & { step: number; time: number };

export interface Monitor extends HartMonitor {
  mishap(event: Mishap): void;
}

export interface EventSink extends HartEventSink {
  emit?: (event: MachineEvent) => void;
  monitor?: Monitor;
}
