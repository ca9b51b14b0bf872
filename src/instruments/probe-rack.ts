import { readDebugInfo } from '#emulator/debug/info/index.ts';
import type { Image } from '../labs/image.ts';
import type { Run } from '../labs/run.ts';
import type { Attach, Instrument, Probe, Target } from './instrument.ts';

const loaders = import.meta.glob<{ attach: Attach }>('./*/probe.ts');

/** The probes of the instruments that are on show. */
export class ProbeRack {
  private readonly probes = new Map<string, Probe<unknown, unknown>>();
  private readonly target: Target;
  private wanted: Instrument[] = [];

  constructor(run: Run, image: Image) {
    this.target = { run, image, debug: readDebugInfo(image.kernel) };
  }

  async show(instruments: Instrument[]): Promise<void> {
    this.wanted = instruments;
    const modules = await Promise.all(instruments.map(({ kind }) => loaders[`./${kind}/probe.ts`]()));
    if (this.wanted !== instruments) return;
    for (const [id, probe] of this.probes) {
      if (instruments.some((instrument) => instrument.id === id)) continue;
      probe.close?.();
      this.probes.delete(id);
    }
    for (const [index, { id, options }] of instruments.entries()) {
      if (!this.probes.has(id)) this.probes.set(id, modules[index].attach(this.target, options));
    }
  }

  read(): Record<string, unknown> {
    return Object.fromEntries([...this.probes].map(([id, probe]) => [id, probe.read()]));
  }

  async send(id: string, message: unknown): Promise<void> {
    await this.probes.get(id)?.receive?.(message);
  }
}
