import { ACCESS_FAULT, type Registers } from './device.ts';
import type { DeviceEventSink } from './events.ts';

/** The low half of a write to offset 0. With FAIL, the high half is the exit status. */
export const FINISHER_COMMAND = { FAIL: 0x3333, PASS: 0x5555, RESET: 0x7777 } as const;

interface FinisherOptions {
  events: DeviceEventSink;
  exit(code: number): void;
  reset(): void;
}

/** SiFive's test device, through which a guest powers the board off or resets it. */
export class Finisher implements Registers {
  private readonly options: FinisherOptions;

  constructor(options: FinisherOptions) {
    this.options = options;
  }

  read(_offset: number, size: number): number {
    return size === 1 ? ACCESS_FAULT : 0;
  }

  write(offset: number, size: number, value: number): boolean {
    if (size === 1) return false;
    const { events, exit, reset } = this.options;
    const command = offset === 0 ? value & 0xffff : 0;
    if (command === FINISHER_COMMAND.RESET) {
      events.emit?.({ type: 'finisher', action: 'reset', code: 0 });
      reset();
    } else if (command === FINISHER_COMMAND.PASS || command === FINISHER_COMMAND.FAIL) {
      const code = command === FINISHER_COMMAND.FAIL && size === 4 ? value >>> 16 : 0;
      events.emit?.({ type: 'finisher', action: 'exit', code });
      exit(code);
    }
    return true;
  }
}
