import { type BlockRequest, parseRequest, performRequest, SECTOR_BYTES } from './block-request.ts';
import {
  ACCESS_FAULT,
  type ByteStore,
  type Device,
  type DeviceClock,
  type Disk,
  type InterruptLine,
  type Timer,
} from './device.ts';
import { type DeviceEventSink, type DiskErrorReason, emitMishap } from './events.ts';
import {
  BLOCK_DEVICE_ID,
  VIRTIO_FEATURE as FEATURE,
  VIRTIO_REGISTER as REGISTER,
  readIdentity,
  VIRTIO_INTERRUPT,
  VIRTIO_STATUS,
} from './virtio-registers.ts';
import { finishChain, legacyLayout, MAX_QUEUE_SIZE, nextChain, type Virtqueue } from './virtqueue.ts';

/** Each request takes 20 µs: long enough for the process that asked to go to sleep. */
export const DISK_LATENCY_CYCLES = 2000;

const WORD = 2 ** 32;
const FEATURES = (1 << FEATURE.SEG_MAX) | (1 << FEATURE.BLK_SIZE) | (1 << FEATURE.FLUSH) | (1 << FEATURE.INDIRECT_DESC);
const CONFIG = { CAPACITY: 0, SEG_MAX: 12, BLK_SIZE: 20, BYTES: 60 } as const;

interface VirtioOptions {
  version: 1 | 2;
  clock: DeviceClock;
  events: DeviceEventSink;
  interrupt: InterruptLine;
  ram: ByteStore;
  /** Without one, the slot is empty. */
  disk?: Disk;
}

export interface VirtioState {
  status: number;
  interruptStatus: number;
  /** What the driver last wrote to each register that only holds a value, by offset. */
  written: Record<number, number>;
  /** The queue as it was when the driver made it ready. */
  queue: Virtqueue | null;
  request: BlockRequest | null;
  error: DiskErrorReason | null;
}

export interface VirtioInspection extends Omit<VirtioState, 'written'> {
  version: 1 | 2;
  /** Null for an empty slot. */
  sectors: number | null;
  /** The level of the line to the PLIC. */
  interrupt: boolean;
}

/** A virtio-mmio slot with a block device in it. It serves one request at a time, in order. */
export class VirtioBlock implements Device<VirtioState> {
  private readonly options: VirtioOptions;
  private readonly timer: Timer;
  private readonly config = new Uint8Array(CONFIG.BYTES);
  private state = resetState();

  constructor(options: VirtioOptions) {
    this.options = options;
    this.timer = options.clock.timer('disk', () => this.finishRequest());
    const config = new DataView(this.config.buffer);
    config.setBigUint64(CONFIG.CAPACITY, BigInt(this.sectors() ?? 0), true);
    config.setUint32(CONFIG.SEG_MAX, MAX_QUEUE_SIZE - 2, true);
    config.setUint32(CONFIG.BLK_SIZE, SECTOR_BYTES, true);
  }

  read(offset: number, size: number): number {
    const { version, disk } = this.options;
    if (!disk) return readIdentity(offset, version);
    if (offset >= REGISTER.CONFIG) return this.readConfig(offset - REGISTER.CONFIG, size);
    if (size !== 4) return ACCESS_FAULT;
    const queueExists = this.written(REGISTER.QUEUE_SEL) === 0;
    switch (offset) {
      case REGISTER.INTERRUPT_STATUS:
        return this.state.interruptStatus;
      case REGISTER.STATUS:
        return this.state.status;
      case REGISTER.DEVICE_ID:
        return BLOCK_DEVICE_ID;
      case REGISTER.DEVICE_FEATURES:
        return this.features(this.written(REGISTER.DEVICE_FEATURES_SEL));
      case REGISTER.QUEUE_NUM_MAX:
        return queueExists ? MAX_QUEUE_SIZE : 0;
      case REGISTER.QUEUE_PFN:
        return queueExists && version === 1 ? this.written(offset) : 0;
      case REGISTER.QUEUE_READY:
        return queueExists && version === 2 ? this.written(offset) : 0;
      // There is no shared memory region, and all ones is how a device says so.
      case REGISTER.SHM_LEN_LOW:
      case REGISTER.SHM_LEN_HIGH:
      case REGISTER.SHM_BASE_LOW:
      case REGISTER.SHM_BASE_HIGH:
        return WORD - 1;
      default:
        return readIdentity(offset, version);
    }
  }

  write(offset: number, size: number, value: number): boolean {
    if (!this.options.disk || offset >= REGISTER.CONFIG) return true;
    if (size !== 4) return false;
    switch (offset) {
      case REGISTER.QUEUE_NOTIFY:
        if (value === 0) this.startRequest();
        break;
      case REGISTER.INTERRUPT_ACK:
        this.setInterruptStatus(this.state.interruptStatus & ~value);
        break;
      case REGISTER.STATUS:
        if (value === 0) this.resetKeepingPageSize();
        else this.state.status = (value & 0xff) | (this.state.status & VIRTIO_STATUS.NEEDS_RESET);
        break;
      default:
        this.configure(offset, value);
    }
    return true;
  }

  reset(): void {
    this.state = resetState();
    this.timer.set(Infinity);
    this.options.interrupt(false);
  }

  save(): VirtioState {
    return copyState(this.state);
  }

  restore(state: VirtioState): void {
    this.state = copyState(state);
  }

  inspect(): VirtioInspection {
    const { written: _, ...state } = this.save();
    return { ...state, version: this.options.version, sectors: this.sectors(), interrupt: state.interruptStatus !== 0 };
  }

  private sectors(): number | null {
    const { disk } = this.options;
    return disk ? Math.floor(disk.size / SECTOR_BYTES) : null;
  }

  private features(word: number): number {
    if (word === 0) return FEATURES;
    return word === 1 && this.options.version === 2 ? 1 << (FEATURE.VERSION_1 - 32) : 0;
  }

  private readConfig(offset: number, size: number): number {
    return this.config.subarray(offset, offset + size).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  private written(offset: number): number {
    return this.state.written[offset] ?? 0;
  }

  /** Version 1 drivers give the page size once, before the reset that begins their set-up. */
  private resetKeepingPageSize(): void {
    const pageSize = this.written(REGISTER.GUEST_PAGE_SIZE);
    this.reset();
    this.state.written[REGISTER.GUEST_PAGE_SIZE] = pageSize;
  }

  private configure(offset: number, value: number): void {
    if (offset > REGISTER.QUEUE_SEL && this.written(REGISTER.QUEUE_SEL) !== 0) return;
    this.state.written[offset] = value;
    if (offset !== (this.options.version === 1 ? REGISTER.QUEUE_PFN : REGISTER.QUEUE_READY)) return;
    this.state.queue = value === 0 ? null : this.describedQueue();
    this.state.request = null;
    this.timer.set(Infinity);
  }

  private describedQueue(): Virtqueue {
    const size = Math.min(this.written(REGISTER.QUEUE_NUM) || MAX_QUEUE_SIZE, MAX_QUEUE_SIZE);
    if (this.options.version === 1) {
      const start = this.written(REGISTER.QUEUE_PFN) * (this.written(REGISTER.GUEST_PAGE_SIZE) || 1);
      return { size, ...legacyLayout(start, size, this.written(REGISTER.QUEUE_ALIGN) || 4096), finished: 0 };
    }
    const address = (low: number): number => this.written(low) + this.written(low + 4) * WORD;
    return {
      size,
      descriptors: address(REGISTER.QUEUE_DESC_LOW),
      available: address(REGISTER.DRIVER_DESC_LOW),
      used: address(REGISTER.DEVICE_DESC_LOW),
      finished: 0,
    };
  }

  private startRequest(): void {
    const { ram, clock, events } = this.options;
    const { state } = this;
    if (!state.queue || state.request || state.error) return;
    const chain = nextChain(state.queue, ram);
    if (!chain) return;
    const request = typeof chain === 'string' ? chain : (parseRequest(chain, ram) ?? 'request-incomplete');
    if (typeof request === 'string') {
      this.fail(request);
      return;
    }
    state.request = request;
    this.timer.set(clock.now + DISK_LATENCY_CYCLES);
    const { head, operation, sector, bytes } = request;
    events.emit?.({ type: 'disk-request', head, operation, sector, bytes });
  }

  private finishRequest(): void {
    const { ram, disk, events } = this.options;
    const { queue, request } = this.state;
    if (!queue || !request || !disk) return;
    const status = performRequest(request, ram, disk);
    const written = 1 + (request.operation === 'write' ? 0 : request.bytes);
    const wantsInterrupt = finishChain(queue, ram, request.head, written);
    this.state.request = null;
    events.emit?.({ type: 'disk-complete', head: request.head, status });
    if (wantsInterrupt) this.setInterruptStatus(this.state.interruptStatus | VIRTIO_INTERRUPT.USED_BUFFER);
    this.startRequest();
  }

  private fail(reason: DiskErrorReason): void {
    this.state.error = reason;
    this.state.status |= VIRTIO_STATUS.NEEDS_RESET;
    emitMishap(this.options.events, { type: 'disk-error', reason });
    this.setInterruptStatus(this.state.interruptStatus | VIRTIO_INTERRUPT.CONFIG_CHANGE);
  }

  private setInterruptStatus(status: number): void {
    this.state.interruptStatus = status;
    this.options.interrupt(status !== 0);
  }
}

function resetState(): VirtioState {
  return { status: 0, interruptStatus: 0, written: {}, queue: null, request: null, error: null };
}

function copyState(state: VirtioState): VirtioState {
  return { ...state, written: { ...state.written }, queue: state.queue && { ...state.queue } };
}
