import { LCR } from '#emulator/devices/uart-registers.ts';
import { UART_BASE } from '#emulator/machine/map.ts';
import type { Stops } from '../index.ts';
import { Calls, isArrival, type Journey, type Strand, until } from '../journey.ts';
import type { Signal } from '../signals.ts';
import { untilClaimed, untilReturn } from './interrupt.ts';

/** A write begins in its first function, or at THR in a program that has none of them. */
export function beginsWrite(journey: Journey, { process }: Stops['output'], signal: Signal): boolean {
  return process.length > 0 ? isArrival(signal, process[0]) : byteWritten(journey, signal) !== undefined;
}

/** The journey of a write's first byte to the screen, and of the interrupt with which the UART asks for the next. */
export function* writeJourney(journey: Journey, stops: Stops['output'], first: Signal): Strand {
  const writer = new Calls(journey, 'process', stops.process);
  const hart = 'hart' in first ? first.hart : undefined;
  let [signal, byte] = [first, byteWritten(journey, first)];
  while (byte === undefined) {
    if ('hart' in signal && signal.hart === hart) journey.add(...writer.arrive(signal));
    // If the UART has no room, the byte waits for the interrupt that says it has.
    if (writer.complete) journey.awaiting = {};
    signal = yield;
    byte = byteWritten(journey, signal);
  }
  journey.add(journey.inCode('transmitter', signal, { kind: 'written', byte }));
  journey.follow(overTheWire(journey, byte, signal));
  const handler = yield* untilClaimed(journey, stops.handler, 'room');
  if (handler) yield* untilReturn(journey, handler);
}

function* overTheWire(journey: Journey, byte: number, written: Signal): Strand {
  const isTransmit = (signal: Signal): signal is Signal => signal.type === 'uart-transmit' && signal.byte === byte;
  const start = isTransmit(written) ? written : yield* until(isTransmit);
  journey.add(journey.inHardware('transmitter', start, { kind: 'transmit', byte }));
  const end = yield* until((signal) => signal.type === 'uart-sent');
  journey.add(journey.inHardware('screen', end, { kind: 'sent', byte }));
}

/** An instant UART has sent the byte by the time the store itself is reported. */
function byteWritten({ run: { machine } }: Journey, signal: Signal): number | undefined {
  if (machine.settings.uart === 'instant') return signal.type === 'uart-transmit' ? signal.byte : undefined;
  if (signal.type !== 'mmio' || !signal.write || signal.address !== UART_BASE) return undefined;
  return machine.board.uart.inspect().registers.LCR & LCR.BAUD_LATCH ? undefined : signal.value;
}
