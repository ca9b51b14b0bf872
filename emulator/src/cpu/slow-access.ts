import { ACCESS_FAULT } from '../devices/device.ts';
import { PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM_BASE, SCRATCH, WORD } from '../memory/layout.ts';
import { lookUpDevice, READ_TAG, WRITE_TAG } from '../memory/tlb.ts';
import type { Hart } from './hart.ts';
import { highOfSum } from './int64.ts';
import { accessFault, arenaAddress, TRAPPED } from './mmu.ts';
import { PMP_RIGHT } from './pmp.ts';
import { raiseException } from './traps.ts';

/**
 * A load or store that no TLB entry covers: to a device, across two pages, or to a page that is new, watched, or
 * holds code or a page table. The bytes pass through `SCRATCH`. False means that it trapped.
 */
export function slowAccess(hart: Hart, low: number, high: number, size: number, right: number): boolean {
  const write = right === PMP_RIGHT.W;
  const { words } = hart.platform.ram.arena;
  const device = lookUpDevice(words, hart.words[WORD.dataTlb], write ? WRITE_TAG : READ_TAG, low, high, size);
  if (device !== 0) return transferDevice(hart, device, SCRATCH, size, write) || refuse(hart, low, high, right);

  const head = Math.min(size, PAGE_SIZE - (low & PAGE_MASK));
  const first = hart.mmu.translate(low, high, head, right);
  if (first === TRAPPED) return false;
  if (head === size) return transfer(hart, first, SCRATCH, size, right) || refuse(hart, low, high, right);

  // Both halves are checked before either is touched, so that a trap leaves memory as it was.
  const { ram } = hart.platform;
  if (!ram.contains(first, head)) return refuse(hart, low, high, right);
  const tailLow = (low + head) | 0;
  const tailHigh = highOfSum(low, high, head);
  const second = hart.mmu.translate(tailLow, tailHigh, size - head, right);
  if (second === TRAPPED) return false;
  if (!ram.contains(second, size - head)) return refuse(hart, tailLow, tailHigh, right);
  return transfer(hart, first, SCRATCH, head, right) && transfer(hart, second, SCRATCH + head, size - head, right);
}

export function refuse(hart: Hart, low: number, high: number, right: number): false {
  raiseException(hart, accessFault(right), low, high);
  return false;
}

/** Moves bytes within one physical page to or from the arena at `buffer`. False if no device takes the access. */
export function transfer(hart: Hart, address: number, buffer: number, size: number, right: number): boolean {
  const { ram, watchpoints } = hart.platform;
  const write = right === PMP_RIGHT.W;
  if (!ram.contains(address, size)) return address < RAM_BASE && transferDevice(hart, address | 0, buffer, size, write);
  if (write) prepareStore(hart, (address - RAM_BASE) | 0, size);
  const { bytes } = ram.arena;
  const from = write ? buffer : arenaAddress(address);
  const to = write ? arenaAddress(address) : buffer;
  for (let i = 0; i < size; i++) bytes[to + i] = bytes[from + i];
  watchpoints.report(hart.id, address, size, write);
  return true;
}

export function transferDevice(hart: Hart, address: number, buffer: number, size: number, write: boolean): boolean {
  const { bus, ram, watchpoints } = hart.platform;
  const parts = size === 8 ? bus.partsOfWide(address) : 1;
  if (parts === 0) return false;
  if (!write && size === 8) ram.arena.words[(buffer >> 2) + 1] = 0;
  for (let part = 0; part < parts; part++) {
    if (!accessDevice(hart, address + 4 * part, (buffer >> 2) + part, Math.min(size, 4), write)) return false;
  }
  watchpoints.report(hart.id, address, size, write);
  return true;
}

function prepareStore(hart: Hart, offset: number, size: number): void {
  const { ram } = hart.platform;
  ram.prepareWrite(offset, size);
  if (!ram.code.holds(offset >> PAGE_SHIFT)) return;
  const writerPage = hart.mmu.lookUpPc();
  if (writerPage >= 0 && ram.code.holds(writerPage))
    ram.code.noteStoreBesideCode(offset, size, ram.code.open(writerPage));
}

function accessDevice(hart: Hart, address: number, bufferWord: number, size: number, write: boolean): boolean {
  const { bus, events, ram } = hart.platform;
  const { words } = ram.arena;
  if (!write && bus.isSteady(address)) hart.steadyReads++;
  else hart.otherAccesses++;
  const value = write ? (words[bufferWord] & (-1 >>> (32 - 8 * size))) >>> 0 : bus.read(address, size);
  if (write ? !bus.write(address, size, value) : value === ACCESS_FAULT) return false;
  words[bufferWord] = value;
  hart.platform.watch.watcher?.device(hart, address, write, value);
  events.monitor?.access(hart, address, write, value);
  if (events.hearsAccesses)
    events.emit?.({ type: 'mmio', hart: hart.id, pc: hart.hex(WORD.pc), address, size, write, value });
  return true;
}
