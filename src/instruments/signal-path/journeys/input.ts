import { UART_IRQ } from '#emulator/machine/map.ts';
import type { Stops } from '../index.ts';
import { Calls, type Journey, type Station, type Strand, until } from '../journey.ts';
import type { Signal } from '../signals.ts';
import { type Handler, untilClaimed, untilReturn } from './interrupt.ts';

type Typed = Extract<Signal, { type: 'uart-typed' }>;

/** A key's journey: over the wire, by interrupt into the driver, and on to the process that reads it. */
export function* keyJourney(journey: Journey, stops: Stops['input'], typed: Typed): Strand {
  const { byte } = typed;
  journey.add(journey.inHardware('keyboard', typed, { kind: 'typed', byte }));
  journey.awaiting = {};
  const place = yield* untilReceived(journey, typed);
  // Whatever keeps the driver from reading is why the byte was lost, so its gate stays on show until then.
  if (place === undefined) yield* until((signal) => signal.type === 'uart-read');
  journey.awaiting = undefined;
  if (place === undefined) return;

  let [ahead, isRead] = [place, false];
  let handler: Handler | undefined;
  journey.follow(
    (function* (): Strand {
      handler = yield* untilClaimed(journey, stops.handler, 'line', () => isRead);
      if (handler) yield* untilReturn(journey, handler);
      journey.leftUnread = handler !== undefined && !isRead;
    })(),
  );
  for (;;) {
    const signal = yield;
    // With no FIFO, the next byte takes the place of this one.
    if (signal.type === 'uart-overrun' && journey.run.machine.board.uart.inspect().capacity === 1) {
      journey.abandon();
      return journey.add(journey.inHardware('uart', signal, { kind: 'lost', byte }));
    }
    if (signal.type !== 'uart-read' || ahead-- > 0) continue;
    isRead = true;
    journey.leftUnread = false;
    const inHandler = journey.run.machine.board.plic.isClaimed(UART_IRQ) && stops.handler.length > 0;
    const station: Station = inHandler ? `handler:${stops.handler.at(-1)?.name}` : 'uart';
    const step = journey.inCode(station, signal, { kind: inHandler || handler ? 'read' : 'polled', byte: signal.byte });
    journey.add(step);
    return yield* deliver(journey, stops, step.hart);
  }
}

/** Gives the number of bytes in front of it in the receiver, or nothing if there was no room for it. */
function* untilReceived(journey: Journey, { byte, ahead }: Typed): Strand<number | undefined> {
  const hasFifo = (): boolean => journey.run.machine.board.uart.inspect().capacity > 1;
  for (let toGo = ahead; ; ) {
    const signal = yield;
    const dropped = signal.type === 'uart-overrun' && hasFifo();
    if ((!dropped && signal.type !== 'uart-receive') || toGo-- > 0) continue;
    if (signal.type !== 'uart-receive')
      return void journey.add(journey.inHardware('uart', signal, { kind: 'lost', byte }));
    journey.add(journey.inHardware('uart', signal, { kind: 'received', byte, waiting: signal.waiting }));
    return signal.waiting - 1;
  }
}

/** Only calls made on this byte's behalf count: the handler goes on to wake writers too. */
function* deliver(journey: Journey, stops: Stops['input'], hart: number | undefined): Strand {
  const delivery = new Calls(journey, 'delivery', stops.delivery);
  while (!delivery.complete) {
    const signal = yield;
    const isOwn = 'hart' in signal && signal.hart === hart;
    if (isOwn) journey.add(...delivery.arrive(signal));
    const returned = isOwn && signal.type === 'return' && signal.name === stops.delivery[0].name;
    if (returned || signal.type === 'uart-read' || (isOwn && signal.type === 'plic-complete')) return;
  }
  const reader = new Calls(journey, 'process', stops.process);
  while (!reader.complete && !reader.station) journey.add(...reader.arrive(yield));
}
