import { LCR, type UartRegisterName, uartRegisterName } from '#emulator/devices/uart-registers.ts';
import { UART_BASE } from '#emulator/machine/map.ts';
import type { Probe, Target } from '../instrument.ts';
import { Track } from '../track.ts';

/** A write if it has a value, and otherwise a read. */
export interface Poke {
  offset: number;
  value?: number;
}

export interface Access {
  /** Counts from 1. */
  number: number;
  register: UartRegisterName;
  write: boolean;
  value: number;
}

export interface PokeReading {
  /** While it is on, the first two offsets lead to the divisor. */
  baudLatch: boolean;
  /** What the registers hold, as a start for a value to write. */
  registers: Partial<Record<UartRegisterName, number>>;
  /** The reader's latest, newest first. */
  accesses: Access[];
}

const SHOWN_ACCESSES = 5;

export function attach({ run }: Target): Probe<PokeReading, Poke> {
  const { machine, session } = run;
  const accesses = new Track<Access>();
  const baudLatch = (): boolean => (machine.board.uart.inspect().registers.LCR & LCR.BAUD_LATCH) !== 0;
  return {
    read() {
      const latest = accesses.before(session.moment, SHOWN_ACCESSES);
      const { registers } = machine.board.uart.inspect();
      return { baudLatch: baudLatch(), registers, accesses: latest.map(({ value }) => value).reverse() };
    },
    receive({ offset, value }) {
      if (run.state === 'seeking' || run.state === 'exited') return;
      const write = value !== undefined;
      const register = uartRegisterName(offset, write, baudLatch());
      const place = { address: UART_BASE + offset, size: 1 };
      const result = session.give(write ? { kind: 'write', ...place, value } : { kind: 'read', ...place });
      const number = (accesses.latest?.number ?? 0) + 1;
      if (result !== undefined) accesses.add(session.moment, { number, register, write, value: result });
    },
    close: session.listen({ discarded: (from) => accesses.dropAfter(from) }),
  };
}
