import { unzipSync, zipSync } from 'fflate';

/** A built program. */
export interface Image {
  kernel: Uint8Array;
  disk?: Uint8Array;
  /** The disk's programs by name, with their debug information. */
  programs?: Record<string, Uint8Array>;
}

const PROGRAMS = 'programs/';
/** A fixed date, so that equal images pack to equal bytes. */
const PACKED_AT = new Date(2000, 0);

/** An image as one compressed file: static hosts do not compress binaries themselves. */
export function packImage({ kernel, disk, programs = {} }: Image): Uint8Array {
  const files = Object.fromEntries(Object.entries(programs).map(([name, elf]) => [PROGRAMS + name, elf]));
  return zipSync({ kernel, ...(disk && { disk }), ...files }, { mtime: PACKED_AT });
}

export function unpackImage(packed: Uint8Array): Image {
  const { kernel, disk, ...files } = unzipSync(packed);
  const programs = Object.fromEntries(Object.entries(files).map(([path, elf]) => [path.slice(PROGRAMS.length), elf]));
  return { kernel, disk, programs };
}
