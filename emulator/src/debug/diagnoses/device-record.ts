import type { Hart } from '../../cpu/hart.ts';
import { CLINT_REGISTER } from '../../devices/clint.ts';
import { CONTEXT_STRIDE, ENABLE_STRIDE, PLIC_REGISTER } from '../../devices/plic.ts';
import { IER, LCR, LSR, UART_REGISTER } from '../../devices/uart-registers.ts';
import { VIRTIO_REGISTER } from '../../devices/virtio-registers.ts';
import { UART_IRQ, VIRTIO_IRQ } from '../../machine/map.ts';
import { Mark, marks } from './mark.ts';

const { TX_IDLE } = LSR;

/** What the driver has done with one of the PLIC's sources. */
export class SourceRecord {
  readonly priority = new Mark();
  /** Its value is the context. */
  readonly claim = new Mark();
  readonly completion = new Mark();
  claimed = false;
  /** Claims since the driver last did anything for the device. */
  idleClaims = 0;
}

/** The last writes to each device's registers, and a few signs of how the driver works. */
export class DeviceRecord {
  readonly uart = new SourceRecord();
  readonly disk = new SourceRecord();
  /** By context. */
  readonly enables: Mark[];
  readonly thresholds: Mark[];
  /** The last completion of a source that was not claimed. */
  readonly strayCompletion = new Mark();
  /** By hart. */
  readonly mtimecmp: Mark[];

  readonly ier = new Mark();
  readonly lcr = new Mark();
  /** Writes to offset 0 since LCR's divisor latch was opened. */
  divisorWrites = 0;
  bytesRead = 0;
  /** The driver reads input without being interrupted. */
  pollsInput = false;
  /** The handler has turned the receive interrupt off, as one does that has no room for more. */
  holdsOffInput = false;
  /** The driver's last act was to find the transmitter busy, outside the handler: it has more to send. */
  awaitsTransmitter = false;

  readonly versionRead = new Mark();
  /** The offset of the disk's register that was accessed last. */
  lastDiskRegister = -1;
  diskConfigured = false;
  /** A write that would start the queue under the other version. Its value is the register's offset. */
  readonly foreignQueue = new Mark();

  private readonly virtio: 1 | 2;

  constructor(harts: number, virtio: 1 | 2) {
    this.enables = marks(2 * harts);
    this.thresholds = marks(2 * harts);
    this.mtimecmp = marks(harts);
    this.virtio = virtio;
  }

  source(irq: number): SourceRecord | undefined {
    if (irq === UART_IRQ) return this.uart;
    return irq === VIRTIO_IRQ ? this.disk : undefined;
  }

  /** Forgets what happened after a step. */
  forgetAfter(step: number): void {
    const sources = [this.uart, this.disk];
    const all = [...Object.values(this), ...sources.flatMap(Object.values)].flat();
    for (const mark of all) if (mark instanceof Mark && mark.step > step) mark.clear();
    for (const source of sources) source.idleClaims = 0;
    this.awaitsTransmitter = false;
  }

  readLineStatus(value: number): void {
    this.awaitsTransmitter = (value & TX_IDLE) === 0 && !this.uart.claimed;
  }

  readUart(offset: number): void {
    this.awaitsTransmitter = false;
    if (offset !== UART_REGISTER.RHR || this.lcr.value & LCR.BAUD_LATCH) return;
    this.bytesRead++;
    this.uart.idleClaims = 0;
    this.pollsInput = !this.uart.claimed;
  }

  writeUart(hart: Hart, offset: number, value: number): void {
    const latched = this.lcr.value & LCR.BAUD_LATCH;
    this.awaitsTransmitter = false;
    if (offset === UART_REGISTER.THR) {
      if (latched) this.divisorWrites++;
      else this.uart.idleClaims = 0;
    } else if (offset === UART_REGISTER.LCR) {
      this.lcr.set(hart, value);
      if (!latched) this.divisorWrites = 0;
    } else if (offset === UART_REGISTER.IER && !latched) {
      this.ier.set(hart, value);
      this.holdsOffInput = (value & IER.RX_ENABLE) === 0 && this.uart.claimed;
      // A driver may read RHR once, to empty it, before it turns to interrupts.
      if (value & IER.RX_ENABLE) this.pollsInput = false;
    }
  }

  /** True if it was a claim that gave a source. */
  readPlic(hart: Hart, offset: number, value: number): boolean {
    const source = offset >= PLIC_REGISTER.CLAIM && offset % CONTEXT_STRIDE === 4 ? this.source(value) : undefined;
    if (!source) return false;
    source.claim.set(hart, ((offset - PLIC_REGISTER.THRESHOLD) / CONTEXT_STRIDE) | 0);
    source.claimed = true;
    source.idleClaims++;
    return true;
  }

  writePlic(hart: Hart, offset: number, value: number): void {
    const { PENDING, ENABLE, THRESHOLD } = PLIC_REGISTER;
    if (offset >= THRESHOLD && offset % CONTEXT_STRIDE === 4) this.complete(hart, value);
    else if (offset >= THRESHOLD) this.thresholds[(offset - THRESHOLD) / CONTEXT_STRIDE]?.set(hart, value);
    else if (offset >= ENABLE) this.enables[(offset - ENABLE) / ENABLE_STRIDE]?.set(hart, value);
    else if (offset < PENDING) this.source(offset >> 2)?.priority.set(hart, value);
  }

  writeClint(hart: Hart, offset: number): void {
    const index = (offset - CLINT_REGISTER.MTIMECMP) >> 3;
    if (index >= 0 && index < this.mtimecmp.length && (offset & 4) === 0) this.mtimecmp[index].set(hart);
  }

  accessDisk(hart: Hart, offset: number, write: boolean, value: number): void {
    const { VERSION, QUEUE_NOTIFY, INTERRUPT_ACK, QUEUE_PFN, QUEUE_READY } = VIRTIO_REGISTER;
    this.lastDiskRegister = offset;
    if (!write) {
      if (offset === VERSION) this.versionRead.set(hart, value);
      return;
    }
    this.diskConfigured = true;
    if (offset === QUEUE_NOTIFY || (offset === INTERRUPT_ACK && value !== 0)) this.disk.idleClaims = 0;
    if (offset === (this.virtio === 1 ? QUEUE_READY : QUEUE_PFN) && value !== 0) this.foreignQueue.set(hart, offset);
  }

  private complete(hart: Hart, irq: number): void {
    const source = this.source(irq);
    (source?.claimed ? source.completion : this.strayCompletion).set(hart, irq);
    if (source) source.claimed = false;
  }
}
