import * as fs from 'node:fs';

const CHUNK = 64 * 1024;

/** Reads a file or a descriptor. `checkSize` may refuse it by throwing: a pipe or a device may never end. */
export function readWhole(source: string | number, checkSize: (size: number) => void): Uint8Array {
  const file = typeof source === 'number' ? source : fs.openSync(source, 'r');
  try {
    const stats = fs.fstatSync(file);
    if (stats.isFile()) {
      checkSize(stats.size);
      return fs.readFileSync(file);
    }
    const buffer = Buffer.alloc(CHUNK);
    const chunks: Buffer[] = [];
    for (let size = 0, count = fs.readSync(file, buffer); count > 0; count = fs.readSync(file, buffer)) {
      size += count;
      checkSize(size);
      chunks.push(Buffer.from(buffer.subarray(0, count)));
    }
    return Buffer.concat(chunks);
  } finally {
    if (file !== source) fs.closeSync(file);
  }
}
