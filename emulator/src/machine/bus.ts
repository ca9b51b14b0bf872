import type { DeviceBus } from '../cpu/platform.ts';
import { ACCESS_FAULT, type Registers } from '../devices/device.ts';

interface Mapping {
  base: number;
  size: number;
  device: Registers;
  /** Without this, an 8-byte access faults. */
  partsOfWide?(offset: number): number;
}

/** Sends each access to the device at its physical address. An address with no device refuses it. */
export class Bus implements DeviceBus {
  private readonly mappings: Required<Mapping>[];

  constructor(mappings: Mapping[]) {
    this.mappings = mappings.map(({ base, size, device, partsOfWide = () => 0 }) => ({
      base,
      size,
      device,
      partsOfWide,
    }));
  }

  read(address: number, size: number): number {
    const mapping = this.find(address, size);
    return mapping ? mapping.device.read(address - mapping.base, size) : ACCESS_FAULT;
  }

  write(address: number, size: number, value: number): boolean {
    const mapping = this.find(address, size);
    return mapping ? mapping.device.write(address - mapping.base, size, value >>> 0) : false;
  }

  isSteady(address: number): boolean {
    const mapping = this.find(address, 1);
    return mapping?.device.isSteady?.(address - mapping.base) ?? false;
  }

  partsOfWide(address: number): number {
    const mapping = this.find(address, 8);
    return mapping ? mapping.partsOfWide(address - mapping.base) : 0;
  }

  private find(address: number, size: number): Required<Mapping> | undefined {
    for (const mapping of this.mappings) {
      if (address >= mapping.base && address + size <= mapping.base + mapping.size) return mapping;
    }
    return undefined;
  }
}
