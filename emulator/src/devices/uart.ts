import { ByteQueue } from './byte-queue.ts';
import { CYCLES_PER_SECOND, type Device, type DeviceClock, type InterruptLine, type Timer } from './device.ts';
import { type DeviceEventSink, emitMishap, type UartCause } from './events.ts';
import {
  baudRate,
  FCR,
  FIFO_SIZE,
  frameBits,
  IER,
  ISR,
  ISR_CODE,
  LCR,
  LSR,
  MCR,
  modemChanges,
  modemInputs,
  UART_REGISTER as REGISTER,
  TRIGGER_LEVELS,
} from './uart-registers.ts';
import { NO_BYTE, resetLatches, type UartInspection, type UartState } from './uart-state.ts';

interface UartOptions {
  mode: 'instant' | 'timed';
  clock: DeviceClock;
  events: DeviceEventSink;
  interrupt: InterruptLine;
  output: (byte: number) => void;
}

const TIMEOUT_CHARACTERS = 4;
const INSPECTED_INPUT_BYTES = 64;

/** A 16550 with a terminal on its wires. */
export class Uart implements Device<UartState> {
  private readonly timed: boolean;
  private readonly clock: DeviceClock;
  private readonly events: DeviceEventSink;
  private readonly interrupt: InterruptLine;
  private readonly output: (byte: number) => void;
  private readonly transmitTimer: Timer;
  private readonly txEmptyTimer: Timer;
  private readonly arrivalTimer: Timer;
  private readonly timeoutTimer: Timer;
  private readonly rx = new ByteQueue();
  private readonly tx = new ByteQueue();
  /** The terminal's end of the incoming wire. */
  private readonly input = new ByteQueue();
  private latches = resetLatches();

  constructor({ mode, clock, events, interrupt, output }: UartOptions) {
    this.timed = mode === 'timed';
    this.clock = clock;
    this.events = events;
    this.interrupt = interrupt;
    this.output = output;
    this.transmitTimer = clock.timer('uart transmit', () => this.advanceTransmitter());
    this.txEmptyTimer = clock.timer('uart THRE delay', () => this.reportTxEmpty());
    this.arrivalTimer = clock.timer('uart arrival', () => this.arrive());
    this.timeoutTimer = clock.timer('uart timeout', () => this.timeOut());
  }

  /** Bytes typed that have not reached the receiver yet. */
  get queuedInput(): number {
    return this.input.length;
  }

  /** Input came before the guest's first output, and the guest has read none of it yet. */
  get typedAhead(): boolean {
    return this.latches.typedAhead;
  }

  type(bytes: Uint8Array): void {
    if (bytes.length > 0) {
      this.events.emit?.({ type: 'uart-typed', byte: bytes[0], count: bytes.length, ahead: this.input.length });
      if (!this.latches.spoken) this.latches.typedAhead = true;
    }
    for (const byte of bytes) this.input.push(byte);
    this.offerInput();
  }

  /** A byte whose last bit comes in at this very moment, as if it had been typed a character time ago. */
  land(byte: number): void {
    if (!(this.latches.mcr & MCR.LOOPBACK)) this.receive(byte & 0xff);
  }

  read(offset: number): number {
    const { latches } = this;
    const value = this.peek(offset);
    if (!latches.touched) this.firstTouch();
    if (offset === REGISTER.LSR && latches.lineErrors) {
      latches.lineErrors = 0;
      this.updateInterrupt();
    } else if (offset === REGISTER.RHR && !(latches.lcr & LCR.BAUD_LATCH)) {
      this.takeReceived();
    } else if (offset === REGISTER.ISR && latches.cause === 'tx-empty') {
      latches.txEmptyPending = false;
      this.updateInterrupt();
    } else if (offset === REGISTER.MSR && latches.modemChanges) {
      latches.modemChanges = 0;
      this.updateInterrupt();
    }
    return value;
  }

  isSteady(offset: number): boolean {
    return offset === REGISTER.LSR && this.latches.touched && this.latches.lineErrors === 0;
  }

  write(offset: number, _size: number, value: number): boolean {
    const { latches } = this;
    const byte = value & 0xff;
    const baudLatch = latches.lcr & LCR.BAUD_LATCH;
    if (!latches.touched) this.firstTouch();
    if (baudLatch && offset === REGISTER.DLL) latches.divisor = (latches.divisor & 0xff00) | byte;
    else if (baudLatch && offset === REGISTER.DLM) latches.divisor = (latches.divisor & 0xff) | (byte << 8);
    else if (offset === REGISTER.THR) this.writeThr(byte);
    else if (offset === REGISTER.IER) this.writeIer(byte & 0x0f);
    else if (offset === REGISTER.FCR) this.writeFcr(byte);
    else if (offset === REGISTER.LCR) this.writeLcr(byte);
    else if (offset === REGISTER.MCR) this.writeMcr(byte & 0x1f);
    else if (offset === REGISTER.SPR) latches.spr = byte;
    return true;
  }

  /** Sends at once what is still in the transmitter, so that a guest's last words survive its power-off. */
  flush(): void {
    while (this.latches.shifting !== NO_BYTE || this.tx.length > 0) this.advanceTransmitter();
    this.transmitTimer.set(Infinity);
    this.txEmptyTimer.set(Infinity);
  }

  /** The terminal is not part of the board, so what was typed and not read stays queued there. */
  reset(): void {
    this.flush();
    this.clearReceiver(true);
    this.latches = { ...resetLatches(), typedAhead: this.input.length > 0 };
    this.interrupt(false);
    this.offerInput();
  }

  save(): UartState {
    return { latches: { ...this.latches }, rx: this.rx.toBytes(), tx: this.tx.toBytes(), input: this.input.toBytes() };
  }

  restore(state: UartState): void {
    this.latches = { ...state.latches };
    this.rx.assign(state.rx);
    this.tx.assign(state.tx);
    this.input.assign(state.input);
  }

  inspect(): UartInspection {
    const { ier, fcr, lcr, mcr, spr, divisor, cause, shifting, txEmptyPending } = this.latches;
    const arriving = this.timed && this.input.length > 0 && this.arrivalTimer.deadline !== Infinity;
    return {
      mode: this.timed ? 'timed' : 'instant',
      registers: {
        RHR: this.peekRhr(),
        IER: ier,
        ISR: this.peek(REGISTER.ISR),
        FCR: fcr,
        LCR: lcr,
        MCR: mcr,
        LSR: this.peek(REGISTER.LSR),
        MSR: this.peek(REGISTER.MSR),
        SPR: spr,
        DLL: divisor & 0xff,
        DLM: divisor >> 8,
      },
      cause,
      interrupt: cause !== 'none',
      txEmptyPending,
      baud: baudRate(divisor),
      characterCycles: this.characterCycles(),
      capacity: this.capacity(),
      triggerLevel: this.triggerLevel(),
      rxFifo: [...this.rx.toBytes()],
      txFifo: [...this.tx.toBytes()],
      sending: shifting === NO_BYTE ? null : { byte: shifting, until: this.transmitTimer.deadline },
      receiving: arriving ? { byte: this.input.first(), until: this.arrivalTimer.deadline } : null,
      queuedInput: this.input.length,
      nextInput: [...this.input.toBytes(INSPECTED_INPUT_BYTES)],
    };
  }

  // Registers

  /** What a read gives, without its side effects. */
  private peek(offset: number): number {
    const { latches } = this;
    switch (offset) {
      case REGISTER.LSR:
        return this.lineStatus();
      case REGISTER.RHR:
        return latches.lcr & LCR.BAUD_LATCH ? latches.divisor & 0xff : this.peekRhr();
      case REGISTER.IER:
        return latches.lcr & LCR.BAUD_LATCH ? latches.divisor >> 8 : latches.ier;
      case REGISTER.ISR:
        return ISR_CODE[latches.cause] | (latches.fcr & FCR.FIFO_ENABLE ? ISR.FIFOS_ON : 0);
      case REGISTER.LCR:
        return latches.lcr;
      case REGISTER.MCR:
        return latches.mcr;
      case REGISTER.MSR:
        return modemInputs(latches.mcr) | latches.modemChanges;
      default:
        return latches.spr;
    }
  }

  private peekRhr(): number {
    if (this.rx.length > 0) return this.rx.first();
    return this.latches.fcr & FCR.FIFO_ENABLE ? 0 : this.latches.lastRead;
  }

  private lineStatus(): number {
    const { lineErrors, shifting } = this.latches;
    const receiver = lineErrors | (this.rx.length > 0 ? LSR.RX_READY : 0);
    if (this.tx.length > 0 || this.txEmptyTimer.deadline !== Infinity) return receiver;
    return receiver | LSR.TX_IDLE | (shifting === NO_BYTE ? LSR.TX_EMPTY : 0);
  }

  private writeIer(ier: number): void {
    const { latches } = this;
    const changed = ier ^ latches.ier;
    latches.ier = ier;
    if (changed & IER.TX_ENABLE) {
      this.txEmptyTimer.set(Infinity);
      latches.txEmptyPending = (ier & IER.TX_ENABLE) !== 0 && this.tx.length === 0;
    }
    if (changed) this.updateInterrupt();
  }

  private writeFcr(fcr: number): void {
    const { latches } = this;
    // Turning the FIFOs on or off empties both.
    const switched = (fcr ^ latches.fcr) & FCR.FIFO_ENABLE;
    latches.fcr = fcr & (FCR.FIFO_ENABLE | FCR.DMA_MODE | FCR.TRIGGER);
    if (switched || fcr & FCR.CLEAR_RX) this.clearReceiver(latches.typedAhead);
    if (switched || fcr & FCR.CLEAR_TX) {
      this.tx.clear();
      this.txEmptyTimer.set(Infinity);
      latches.batched = false;
      latches.txEmptyPending = true;
    }
    this.updateInterrupt();
    this.scheduleArrival();
  }

  private writeLcr(lcr: number): void {
    const { latches } = this;
    const breakStarts = lcr & ~latches.lcr & LCR.BREAK;
    latches.lcr = lcr;
    if (this.timed && breakStarts && latches.mcr & MCR.LOOPBACK) {
      latches.lineErrors |= LSR.BREAK;
      this.receive(0);
    }
  }

  private writeMcr(mcr: number): void {
    const { latches } = this;
    // QEMU's loopback leaves out the change bits.
    const changes = this.timed ? modemChanges(modemInputs(latches.mcr), modemInputs(mcr)) : 0;
    latches.mcr = mcr;
    latches.modemChanges |= changes;
    if (changes) this.updateInterrupt();
    this.scheduleArrival();
  }

  // Transmitter

  private writeThr(byte: number): void {
    const { tx } = this;
    if (tx.length === this.capacity()) {
      // THR is a plain register and takes the new byte. A full FIFO has no place for it.
      const lost = tx.length === 1 ? tx.shift() : byte;
      emitMishap(this.events, { type: 'uart-overwrite', lost });
    }
    if (tx.length < this.capacity()) tx.push(byte);
    this.latches.txEmptyPending = false;
    this.updateInterrupt();
    if (!this.timed) {
      this.startSending();
      this.finishSending();
      return;
    }
    if (tx.length > 1) this.latches.batched = true;
    this.txEmptyTimer.set(Infinity);
    if (this.transmitTimer.deadline === Infinity) this.transmitTimer.set(this.clock.now + this.cyclesFor(1));
  }

  /** An idle transmitter takes its byte after the start bit. A busy one takes the next as the last one ends. */
  private advanceTransmitter(): void {
    const wasIdle = this.latches.shifting === NO_BYTE;
    if (!wasIdle) this.finishSending();
    if (this.tx.length === 0) return;
    this.transmitTimer.set(this.clock.now + this.characterCycles() - (wasIdle ? this.cyclesFor(1) : 0));
    this.startSending();
  }

  private startSending(): void {
    const { latches } = this;
    const byte = this.tx.shift();
    latches.shifting = byte;
    this.events.emit?.({ type: 'uart-transmit', byte });
    if (this.tx.length > 0) return;
    // A lone byte may be the first of a batch, so the chip holds THRE back until its last stop bit begins.
    const isLone = this.timed && latches.fcr & FCR.FIFO_ENABLE && latches.ier & IER.TX_ENABLE && !latches.batched;
    latches.batched = false;
    if (isLone) this.txEmptyTimer.set(this.transmitTimer.deadline - this.cyclesFor(1));
    else this.reportTxEmpty();
  }

  private reportTxEmpty(): void {
    this.latches.txEmptyPending = true;
    this.updateInterrupt();
  }

  private finishSending(): void {
    const { latches } = this;
    const byte = latches.shifting;
    latches.shifting = NO_BYTE;
    this.events.emit?.({ type: 'uart-sent', byte });
    if (latches.mcr & MCR.LOOPBACK) {
      this.receive(byte);
    } else {
      latches.spoken = true;
      this.output(byte);
    }
  }

  // Receiver

  /** Until a driver shows up, the terminal waits for room even in `timed` mode. */
  private firstTouch(): void {
    this.latches.touched = true;
    this.scheduleArrival();
  }

  private offerInput(): void {
    if (this.timed) this.scheduleArrival();
    else this.fillToTriggerLevel();
  }

  private scheduleArrival(): void {
    if (this.input.length === 0 || this.arrivalTimer.deadline !== Infinity) return;
    this.arrivalTimer.set(this.clock.now + this.characterCycles());
  }

  private arrive(): void {
    const { mcr, touched } = this.latches;
    if (!this.timed) {
      this.fillToTriggerLevel();
    } else if (this.input.length > 0 && !(mcr & MCR.LOOPBACK) && (touched || this.rx.length === 0)) {
      this.receive(this.input.shift());
      this.scheduleArrival();
    }
  }

  /** QEMU takes no more from the host than it needs to interrupt. */
  private fillToTriggerLevel(): void {
    if (this.latches.mcr & MCR.LOOPBACK) return;
    while (this.input.length > 0 && this.rx.length < this.triggerLevel()) this.receive(this.input.shift());
  }

  private receive(byte: number): void {
    const { rx } = this;
    if (this.latches.mcr & MCR.LOOPBACK) this.latches.looped = true;
    if (rx.length === this.capacity()) {
      const lost = rx.length === 1 ? rx.shift() : byte;
      this.latches.lineErrors |= LSR.OVERRUN;
      emitMishap(this.events, { type: 'uart-overrun', lost });
    }
    if (rx.length < this.capacity()) {
      rx.push(byte);
      this.events.emit?.({ type: 'uart-receive', byte, waiting: rx.length });
    }
    this.restartTimeout();
    this.updateInterrupt();
  }

  private takeReceived(): void {
    const { latches, rx } = this;
    if (rx.length > 0) {
      latches.lastRead = rx.shift();
      latches.typedAhead = false;
      latches.timeoutPending = false;
      this.events.emit?.({ type: 'uart-read', byte: latches.lastRead, waiting: rx.length });
      this.restartTimeout();
      this.updateInterrupt();
      this.offerInput();
    } else {
      this.updateInterrupt();
    }
  }

  /** Input typed ahead goes back to the terminal, so that a driver's set-up cannot eat the start of a piped script. */
  private clearReceiver(keepInput: boolean): void {
    if (keepInput && !this.latches.looped && this.rx.length > 0) {
      this.input.assign([...this.rx.toBytes(), ...this.input.toBytes()]);
    }
    this.rx.clear();
    this.latches.timeoutPending = false;
    this.restartTimeout();
  }

  private restartTimeout(): void {
    const waiting = this.rx.length > 0 && this.latches.fcr & FCR.FIFO_ENABLE;
    this.timeoutTimer.set(waiting ? this.clock.now + TIMEOUT_CHARACTERS * this.characterCycles() : Infinity);
  }

  private timeOut(): void {
    this.latches.timeoutPending = true;
    this.events.emit?.({ type: 'uart-timeout', waiting: this.rx.length });
    this.updateInterrupt();
  }

  // The interrupt line

  /** Drives the line even when its level stays the same, because QEMU's PLIC takes each drive as a request. */
  private updateInterrupt(): void {
    const cause = this.mostUrgentCause();
    if (cause !== this.latches.cause) this.events.emit?.({ type: 'uart-interrupt', cause });
    this.latches.cause = cause;
    this.interrupt(cause !== 'none');
  }

  private mostUrgentCause(): UartCause {
    const { ier, lineErrors, timeoutPending, txEmptyPending, modemChanges } = this.latches;
    if (ier & IER.LINE_STATUS && lineErrors) return 'line-status';
    if (ier & IER.RX_ENABLE && timeoutPending) return 'rx-timeout';
    if (ier & IER.RX_ENABLE && this.rx.length >= this.triggerLevel()) return 'rx-data';
    if (ier & IER.TX_ENABLE && txEmptyPending) return 'tx-empty';
    if (ier & IER.MODEM_STATUS && modemChanges) return 'modem-status';
    return 'none';
  }

  private capacity(): number {
    return this.latches.fcr & FCR.FIFO_ENABLE ? FIFO_SIZE : 1;
  }

  private triggerLevel(): number {
    const { fcr } = this.latches;
    return fcr & FCR.FIFO_ENABLE ? TRIGGER_LEVELS[fcr >> 6] : 1;
  }

  private characterCycles(): number {
    return this.cyclesFor(frameBits(this.latches.lcr));
  }

  private cyclesFor(bits: number): number {
    return Math.round((bits * CYCLES_PER_SECOND) / baudRate(this.latches.divisor));
  }
}
