import type { Hart } from '../../cpu/hart.ts';
import type { TrapListener } from '../../cpu/taps.ts';
import type { Mishap } from '../../devices/events.ts';
import { FINISHER_COMMAND } from '../../devices/finisher.ts';
import { UART_REGISTER } from '../../devices/uart-registers.ts';
import { CSR } from '../../isa/csr-numbers.ts';
import { INTERRUPT, PRIVILEGE } from '../../isa/privileged.ts';
import type { Monitor } from '../../machine/events.ts';
import type { Machine } from '../../machine/machine.ts';
import { CLINT_BASE, FINISHER_BASE, PLIC_BASE, UART_BASE, VIRTIO_BASE, VIRTIO_SIZE } from '../../machine/map.ts';
import { CallRecord } from './call-record.ts';
import { DeviceRecord } from './device-record.ts';
import { CsrRecord, PollRecord } from './hart-record.ts';
import { codeOf, TrapRecord } from './trap-record.ts';

const LSR_ADDRESS = UART_BASE + UART_REGISTER.LSR;

/** Data alone, so that it can be copied. The arrays are by hart. */
export interface Records {
  devices: DeviceRecord;
  calls: CallRecord;
  traps: TrapRecord[];
  csrs: CsrRecord[];
  polls: PollRecord[];
}

/**
 * Keeps the few facts that cannot be read from the machine's state later, such as which instruction last wrote a
 * register. It hears of every trap and device access, so each costs it a few comparisons and stores.
 */
export class Recorder implements Monitor, TrapListener {
  records: Records;
  readonly uartAccesses: Int32Array;
  private readonly machine: Machine;
  private readonly past: { readonly replaying: boolean };
  private readonly onMishap: (event: Mishap) => void;

  constructor(machine: Machine, past: { readonly replaying: boolean }, onMishap: (event: Mishap) => void) {
    this.machine = machine;
    this.past = past;
    this.onMishap = onMishap;
    this.records = this.freshRecords();
    this.uartAccesses = new Int32Array(machine.harts.length);
    machine.harts[0].platform.events.monitor = this;
    machine.taps.addForTraps(this);
  }

  access(hart: Hart, address: number, write: boolean, value: number): void {
    if (this.past.replaying) return;
    if (address !== LSR_ADDRESS) {
      this.route(hart, address, write, value);
      return;
    }
    // Nearly every access is a look at LSR by a driver that polls.
    this.uartAccesses[hart.id]++;
    this.records.devices.readLineStatus(value);
    this.records.polls[hart.id].read(hart, address, value);
  }

  trap(hart: Hart, isInterrupt: boolean, from: number, code: number, pc: number, tval: number): void {
    if (this.past.replaying) return;
    if (isInterrupt) this.records.traps[hart.id].interrupt(hart, code, from);
    else this.records.traps[hart.id].exception(hart, code, from, pc, tval);
  }

  trapReturn(hart: Hart, level: number, to: number, pc: number): void {
    if (!this.past.replaying) this.records.traps[hart.id].trapReturn(hart, level, to, pc);
  }

  csrWrite(hart: Hart, number: number, low: number, high: number): void {
    if (number === CSR.sstatus || this.past.replaying) return;
    const { csrs, traps } = this.records;
    csrs[hart.id].write(hart, number, low, high);
    if (number === CSR.stvec) traps[hart.id].vectorWritten(PRIVILEGE.S);
    else if (number === CSR.mtvec) traps[hart.id].vectorWritten(PRIVILEGE.M);
  }

  mishap(event: Mishap): void {
    if (!this.past.replaying) this.onMishap(event);
  }

  forgetAfter(step: number): void {
    const { devices, calls, csrs, polls } = this.records;
    for (const record of [devices, calls, ...csrs]) record.forgetAfter(step);
    for (const poll of polls) poll.end();
    this.records.traps = this.freshTraps(csrs);
  }

  private route(hart: Hart, address: number, write: boolean, value: number): void {
    const { devices, traps, polls } = this.records;
    // A timer's handler may break into a poll without ending it.
    if (address >= PLIC_BASE) write ? polls[hart.id].end() : polls[hart.id].read(hart, address, value);
    if (address >= VIRTIO_BASE) {
      const [slot, offset] = [Math.floor((address - VIRTIO_BASE) / VIRTIO_SIZE), address % VIRTIO_SIZE];
      if (slot > 0 || !this.machine.disk) devices.accessEmptySlot(hart, slot, offset, write);
      if (slot === 0) devices.accessDisk(hart, offset, write, value);
    } else if (address >= UART_BASE) {
      this.uartAccesses[hart.id]++;
      if (write) devices.writeUart(hart, address - UART_BASE, value);
      else devices.readUart(hart, address - UART_BASE, value);
    } else if (address >= PLIC_BASE) {
      if (write) devices.writePlic(hart, address - PLIC_BASE, value);
      else if (devices.readPlic(hart, address - PLIC_BASE, value)) traps[hart.id].claimed();
    } else if (write && address >= CLINT_BASE) {
      devices.writeClint(hart, address - CLINT_BASE);
    } else if (write && address === FINISHER_BASE && (value & 0xffff) === FINISHER_COMMAND.RESET) {
      this.records = this.freshRecords();
    }
  }

  private freshRecords(): Records {
    const { harts, settings } = this.machine;
    const csrs = harts.map(() => new CsrRecord());
    return {
      devices: new DeviceRecord(harts.length, settings.virtio),
      calls: new CallRecord(harts.length),
      traps: this.freshTraps(csrs),
      csrs,
      polls: harts.map(() => new PollRecord()),
    };
  }

  private freshTraps(csrs: CsrRecord[]): TrapRecord[] {
    const { clint } = this.machine.board;
    const nameOf = (code: number) => (code === codeOf(INTERRUPT.MTIP) ? 'mtimecmp' : 'stimecmp');
    return csrs.map((record, id) => new TrapRecord(record, (code) => clint.save()[nameOf(code)][id].low));
  }
}
