import type { Linked } from '../linker/index.ts';
import type { ObjectFile } from '../object/model.ts';
import { areUnchanged, type FingerprintOf, type Inputs } from './cache.ts';

interface Entry {
  /** The objects, then whatever else the link was given. */
  parts: unknown[];
  files: Inputs;
  linked: Linked;
}

/** The last clean link of each program, so that an edit to the kernel does not link every user program again. */
export class LinkCache {
  private readonly entries = new WeakMap<ObjectFile, Entry>();

  /** `link` tells `note` of each file that it reads. */
  get(
    objects: ObjectFile[],
    settings: string,
    fingerprintOf: FingerprintOf,
    link: (note: (path: string) => void) => Linked,
  ): Linked {
    const parts = [...objects, settings];
    const known = this.entries.get(objects[0]);
    const isCurrent =
      known?.parts.length === parts.length &&
      known.parts.every((part, index) => part === parts[index]) &&
      areUnchanged(known.files, fingerprintOf);
    if (isCurrent) return known.linked;

    const files: Inputs = [];
    const { executable, diagnostics } = link((path) => files.push([path, fingerprintOf(path)]));
    if (!executable || diagnostics.length > 0 || objects.length === 0) return { executable, diagnostics };
    const written = new Map<string | undefined, Uint8Array>();
    const write: typeof executable.write = (strip) => {
      const bytes = written.get(strip) ?? executable.write(strip);
      written.set(strip, bytes);
      return bytes.slice();
    };
    const linked = { executable: { write }, diagnostics };
    this.entries.set(objects[0], { parts, files, linked });
    return linked;
  }
}
