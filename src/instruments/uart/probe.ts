import type { UartInspection } from '#emulator/devices/uart-state.ts';
import type { Probe, Target } from '../instrument.ts';

export interface UartReading extends UartInspection {
  /** In cycles. It tells how far a byte has got along a wire. */
  now: number;
}

export function attach({ run }: Target): Probe<UartReading> {
  return { read: () => ({ ...run.machine.board.uart.inspect(), now: run.machine.now }) };
}
