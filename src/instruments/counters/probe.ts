import { isBefore, type Moment, momentOf } from '#emulator/debug/moment.ts';
import type { Machine } from '#emulator/machine/machine.ts';
import type { Probe, Target } from '../instrument.ts';
import { Recorder, type Taps } from '../recorder.ts';
import type { Track } from '../track.ts';

export interface Counts {
  cycles: number;
  /** `traps` is by cause, for interrupts, and has `ecall` for system calls. `asleep` is in cycles. */
  harts: { instructions: number; asleep: number; traps: Record<string, number> }[];
  /** Interrupts that the PLIC handed over, by IRQ. IRQ 0 is a claim that found nothing. */
  claims: Record<string, number>;
  bytes: { sent?: number; received?: number; lost?: number };
}

export interface CountersReading extends Counts {
  /** The cycle from which it counts: power-on, unless the reader has zeroed it or the past is too long to replay. */
  since: number;
  zeroed: boolean;
}

export type CountersMessage = 'zero' | 'all';

/** Counts by name, at any moment. */
class Tally {
  private readonly tracks = new Map<string, Track<undefined>>();
  private readonly taps: Taps;

  constructor(taps: Taps) {
    this.taps = taps;
  }

  add(name: string | number, moment: Moment): void {
    const track = this.tracks.get(String(name)) ?? this.taps.track();
    this.tracks.set(String(name), track);
    track.add(moment, undefined);
  }

  read(moment: Moment): Record<string, number> {
    return Object.fromEntries([...this.tracks].map(([name, track]) => [name, track.forgotten + track.countTo(moment)]));
  }
}

/** Starts counting, and gives the function that reads the counts at the machine's present. */
function count(machine: Machine, taps: Taps): () => Counts {
  const start = momentOf(machine);
  const [claims, bytes] = [new Tally(taps), new Tally(taps)];
  const harts = machine.harts.map((hart) => {
    const sleep = taps.track<{ waiting: boolean; before: number }>();
    sleep.add(start, { waiting: hart.waiting, before: 0 });
    return { hart, sleep, traps: new Tally(taps), retired: hart.retired };
  });
  const asleep = (id: number, moment: Moment): number => {
    const last = harts[id].sleep.at(moment);
    return last ? last.value.before + (last.value.waiting ? moment.time - last.time : 0) : 0;
  };

  taps.onEvent((event) => {
    if (event.type === 'wait' || event.type === 'wake') {
      harts[event.hart].sleep.add(event, { waiting: event.type === 'wait', before: asleep(event.hart, event) });
    } else if (event.type === 'trap' && event.interrupt) harts[event.hart].traps.add(event.cause, event);
    else if (event.type === 'trap' && event.cause === 'ecallFromU') harts[event.hart].traps.add('ecall', event);
    else if (event.type === 'plic-claim') claims.add(event.irq, event);
    else if (event.type === 'uart-sent') bytes.add('sent', event);
    else if (event.type === 'uart-receive') bytes.add('received', event);
    else if (event.type === 'uart-overrun' || event.type === 'uart-overwrite') bytes.add('lost', event);
  });

  return () => ({
    cycles: machine.now - start.time,
    harts: harts.map(({ hart, traps, retired }) => ({
      instructions: hart.retired - retired,
      asleep: asleep(hart.id, momentOf(machine)),
      traps: traps.read(momentOf(machine)),
    })),
    claims: claims.read(momentOf(machine)),
    bytes: bytes.read(momentOf(machine)),
  });
}

/** Takes each number in `earlier` from its twin in `later`. */
function subtract<T>(later: T, earlier: T | undefined): T {
  if (typeof later === 'number') return (later - Number(earlier ?? 0)) as T;
  const entries = Object.entries(later as object).map(([key, part]) => [
    key,
    subtract(part, earlier?.[key as keyof T]),
  ]);
  return (Array.isArray(later) ? entries.map(([, part]) => part) : Object.fromEntries(entries)) as T;
}

export function attach({ run }: Target): Probe<CountersReading | undefined, CountersMessage> {
  const { machine, session } = run;
  let zero: { at: Moment; counts: Counts } | undefined;
  let last: CountersReading | undefined;
  const recorder = new Recorder(run, (taps) => {
    zero = undefined;
    return count(machine, taps);
  });
  const stopListening = session.listen({
    discarded(from) {
      if (zero && isBefore(from, zero.at)) zero = undefined;
    },
  });
  return {
    read() {
      const counts = recorder.read()?.();
      if (!counts || run.state === 'seeking') return last;
      const origin = zero && !isBefore(session.moment, zero.at) ? zero : undefined;
      last = { ...subtract(counts, origin?.counts), since: (origin?.at ?? recorder.from).time, zeroed: !!origin };
      return last;
    },
    receive(message) {
      const counts = recorder.read()?.();
      zero = message === 'zero' && counts ? { at: session.moment, counts } : undefined;
    },
    close() {
      recorder.close();
      stopListening();
    },
  };
}
