import { InputError } from './input-error.ts';

export interface Settings {
  harts: number;
  /** RAM in MiB. */
  memory: number;
  /** Chooses the order in which harts take turns. */
  seed: number;
  /** `instant` moves a byte within the access, as QEMU does. `timed` takes a character time, as hardware does. */
  uart: 'instant' | 'timed';
  /** `qemu` latches each time a device drives its line high. `spec` has the specification's level gateway. */
  plic: 'qemu' | 'spec';
  /** The virtio-mmio register layout: 1 is the legacy one. */
  virtio: 1 | 2;
  /** PMP entries per hart. */
  pmp: 0 | 16;
  /** Whether hot code is translated to WebAssembly. It never changes a run. */
  jit: boolean;
}

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  harts: 1,
  memory: 128,
  seed: 0,
  uart: 'instant',
  plic: 'qemu',
  virtio: 2,
  pmp: 16,
  jit: true,
};

export const SETTING_RANGES = {
  harts: { min: 1, max: 8 },
  memory: { min: 1, max: 1024 },
  seed: { min: 0, max: 0xffff_ffff },
} as const;

export const SETTING_CHOICES = {
  uart: ['instant', 'timed'],
  plic: ['qemu', 'spec'],
  virtio: [1, 2],
  pmp: [0, 16],
  jit: [true, false],
} as const;

/** Fills in the defaults, ignores other keys, and throws an `InputError` for a value that the board does not have. */
export function resolveSettings(given: Partial<Settings> = {}): Settings {
  const inRange = (name: keyof typeof SETTING_RANGES): number => {
    const value = given[name] ?? DEFAULT_SETTINGS[name];
    const { min, max } = SETTING_RANGES[name];
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new InputError('setting-range', { name, min, max, value: quote(value) });
  };
  const oneOf = <Name extends keyof typeof SETTING_CHOICES>(name: Name): Settings[Name] => {
    const value = given[name] ?? DEFAULT_SETTINGS[name];
    const choices: readonly unknown[] = SETTING_CHOICES[name];
    if (choices.includes(value)) return value as Settings[Name];
    throw new InputError('setting-choice', { name, choices: choices.join(' or '), value: quote(value) });
  };
  return {
    harts: inRange('harts'),
    memory: inRange('memory'),
    seed: inRange('seed'),
    uart: oneOf('uart'),
    plic: oneOf('plic'),
    virtio: oneOf('virtio'),
    pmp: oneOf('pmp'),
    jit: oneOf('jit'),
  };
}

function quote(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}
