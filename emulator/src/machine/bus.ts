import { ACCESS_FAULT, type Registers } from '../devices/device.ts';

interface Mapping {
  base: number;
  size: number;
  device: Registers;
}

/** Sends each access to the device at its physical address. An address with no device refuses it. */
export class Bus implements Registers {
  private readonly mappings: Mapping[];

  constructor(mappings: Mapping[]) {
    this.mappings = mappings;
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

  private find(address: number, size: number): Mapping | undefined {
    for (const mapping of this.mappings) {
      if (address >= mapping.base && address + size <= mapping.base + mapping.size) return mapping;
    }
    return undefined;
  }
}
