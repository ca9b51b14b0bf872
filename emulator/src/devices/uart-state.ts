import type { UartCause } from './events.ts';
import { MCR } from './uart-registers.ts';

export const NO_BYTE = -1;

/** Everything that the UART remembers apart from its queues, as it is at reset. */
export function resetLatches() {
  return {
    ier: 0,
    fcr: 0,
    lcr: 0,
    mcr: MCR.OUT2 as number,
    spr: 0,
    divisor: 12,
    /** LSR's error bits and MSR's change bits, which a read of their register clears. */
    lineErrors: 0,
    modemChanges: 0,
    /** What RHR gives again when it is read with nothing waiting. */
    lastRead: 0,
    /** The byte on the outgoing wire. */
    shifting: NO_BYTE,
    txEmptyPending: false,
    /** The transmit FIFO has held two bytes at once since it was last empty. */
    batched: false,
    timeoutPending: false,
    cause: 'none' as UartCause,
    /** Whether a driver has touched any register, and whether it has sent anything. */
    touched: false,
    spoken: false,
    /** Input came before the guest's first output, and the guest has read none of it yet. */
    typedAhead: false,
    /** Loopback has been used, so the receiver may hold bytes that nobody typed. */
    looped: false,
  };
}

export interface UartState {
  latches: ReturnType<typeof resetLatches>;
  rx: Uint8Array;
  tx: Uint8Array;
  input: Uint8Array;
}

export interface UartInspection {
  mode: 'instant' | 'timed';
  /** What a read would give. FCR is as last written, without its self-clearing bits. */
  registers: Record<'RHR' | 'IER' | 'ISR' | 'FCR' | 'LCR' | 'MCR' | 'LSR' | 'MSR' | 'SPR' | 'DLL' | 'DLM', number>;
  cause: UartCause;
  /** The level of the line to the PLIC. */
  interrupt: boolean;
  /** The THRE latch, whether or not IER lets it through. */
  txEmptyPending: boolean;
  baud: number;
  characterCycles: number;
  /** 16 with the FIFOs on. Without them, THR and RHR hold one byte each. */
  capacity: number;
  triggerLevel: number;
  /** Oldest first. */
  rxFifo: number[];
  txFifo: number[];
  /** The byte on each wire, and the cycle at which its last bit lands. */
  sending: { byte: number; until: number } | null;
  receiving: { byte: number; until: number } | null;
  /** Typed but not yet received: how many bytes, and the first few. */
  queuedInput: number;
  nextInput: number[];
}
