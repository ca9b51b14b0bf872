import { Clint, type ClintState } from '../devices/clint.ts';
import type { ByteStore, DeviceClock, Disk, InterruptLine, Registers } from '../devices/device.ts';
import type { DeviceEventSink } from '../devices/events.ts';
import { Finisher } from '../devices/finisher.ts';
import { Plic, type PlicState } from '../devices/plic.ts';
import { Uart } from '../devices/uart.ts';
import type { UartState } from '../devices/uart-state.ts';
import { VirtioBlock, type VirtioState } from '../devices/virtio.ts';
import { readIdentity } from '../devices/virtio-registers.ts';
import { Bus } from './bus.ts';
import * as map from './map.ts';
import type { Settings } from './settings.ts';

type PinName = 'MSIP' | 'MTIP' | 'MEIP' | 'STIP' | 'SEIP';

/** The CLINT's 64-bit registers start here. */
const CLINT_TIMERS = 0x4000;

interface BoardOptions {
  settings: Settings;
  clock: DeviceClock;
  ram: ByteStore;
  disk?: Disk;
  events: DeviceEventSink;
  pin(hart: number, name: PinName): InterruptLine;
  output(byte: number): void;
  /** The guest asked the finisher to power off, or to reset. */
  exit(code: number): void;
  reset(): void;
}

export interface BoardState {
  uart: UartState;
  plic: PlicState;
  clint: ClintState;
  virtio: VirtioState;
}

/** The devices, wired to the bus, to each other and to the harts' interrupt pins. */
export class Board {
  readonly uart: Uart;
  readonly plic: Plic;
  readonly clint: Clint;
  readonly virtio: VirtioBlock;
  readonly bus: Bus;

  constructor({ settings, clock, ram, disk, events, pin, output, exit, reset }: BoardOptions) {
    const { harts, virtio: version } = settings;
    const outputs = Array.from({ length: 2 * harts }, (_, context) => pin(context >> 1, context & 1 ? 'SEIP' : 'MEIP'));
    this.plic = new Plic({ mode: settings.plic, events, outputs });
    this.clint = new Clint({ harts, clock, events, pin });
    this.uart = new Uart({ mode: settings.uart, clock, events, output, interrupt: this.plic.source(map.UART_IRQ) });
    this.virtio = new VirtioBlock({ version, clock, events, ram, disk, interrupt: this.plic.source(map.VIRTIO_IRQ) });
    const powerOff = (code: number): void => {
      this.uart.flush();
      exit(code);
    };
    const emptySlots: Registers = {
      read: (offset) => readIdentity(offset % map.VIRTIO_SIZE, version),
      write: () => true,
    };
    this.bus = new Bus([
      { base: map.UART_BASE, size: map.UART_SIZE, device: this.uart, partsOfWide: () => 1 },
      { base: map.PLIC_BASE, size: map.PLIC_SIZE, device: this.plic },
      {
        base: map.CLINT_BASE,
        size: map.CLINT_SIZE,
        device: this.clint,
        partsOfWide: (at) => (at < CLINT_TIMERS ? 0 : 2),
      },
      { base: map.VIRTIO_BASE, size: map.VIRTIO_SIZE, device: this.virtio, partsOfWide: () => 2 },
      {
        base: map.VIRTIO_BASE + map.VIRTIO_SIZE,
        size: map.VIRTIO_SIZE * (map.VIRTIO_SLOTS - 1),
        device: emptySlots,
        partsOfWide: () => 2,
      },
      { base: map.FINISHER_BASE, size: map.FINISHER_SIZE, device: new Finisher({ events, exit: powerOff, reset }) },
    ]);
  }

  /** Puts every device as it is at power-on. The disk's contents and queued host input stay. */
  reset(): void {
    // The PLIC goes last, because the others drive its inputs on their way down.
    for (const device of [this.uart, this.virtio, this.clint, this.plic]) device.reset();
  }

  save(): BoardState {
    return { uart: this.uart.save(), plic: this.plic.save(), clint: this.clint.save(), virtio: this.virtio.save() };
  }

  restore(state: BoardState): void {
    this.uart.restore(state.uart);
    this.plic.restore(state.plic);
    this.clint.restore(state.clint);
    this.virtio.restore(state.virtio);
  }
}
