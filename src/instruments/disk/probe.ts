import type { DiskOperation, DiskStatus } from '#emulator/devices/events.ts';
import type { VirtioInspection } from '#emulator/devices/virtio.ts';
import type { Probe, Target } from '../instrument.ts';
import { Recorder } from '../recorder.ts';
import type { Entry } from '../track.ts';
import { readInteger } from '../variables.ts';

interface DiskRequest {
  operation: DiskOperation;
  sector: number;
  bytes: number;
  /** When it was made, in cycles. */
  time: number;
  /** Absent while the disk is working on it. */
  status?: DiskStatus;
}

export interface DiskReading extends Omit<VirtioInspection, 'request'> {
  /** The driver's count of the requests that it has made, modulo 2^16. */
  offered: number;
  /** The latest, newest first. */
  requests: DiskRequest[];
}

const SHOWN_REQUESTS = 4;
const RING_INDEX = 2;

export function attach({ run }: Target): Probe<DiskReading> {
  const { machine, session } = run;
  const recorder = new Recorder(run, (taps) => {
    const track = taps.track<DiskRequest>();
    taps.onEvent((event) => {
      if (event.type === 'disk-request') {
        const { operation, sector, bytes, time } = event;
        track.add(event, { operation, sector, bytes, time });
      } else if (event.type === 'disk-complete' && track.latest) {
        track.add(event, { ...track.latest, status: event.status });
      }
    });
    return track;
  });
  return {
    read() {
      const entries = recorder.read()?.before(session.moment, 2 * SHOWN_REQUESTS) ?? [];
      const { request: _, ...device } = machine.board.virtio.inspect();
      const offered = device.queue ? readInteger(machine.ram, device.queue.available + RING_INDEX, 2) : 0;
      return { ...device, offered, requests: latestRequests(entries) };
    },
    close: () => recorder.close(),
  };
}

/** A request that is finished has two entries, of which the second says more. */
function latestRequests(entries: Entry<DiskRequest>[]): DiskRequest[] {
  const newestFirst = entries.map(({ value }) => value).reverse();
  return newestFirst.filter(({ status }, index) => status || index === 0).slice(0, SHOWN_REQUESTS);
}
