/**
 * The disk image: a flat file system with one fixed extent for each file, so that a kernel can read, create and grow
 * files with no allocator. Blocks are 1 KiB and numbers are little-endian.
 *
 *     block 0                  struct superblock {
 *                                uint32 magic;       // DISK_MAGIC, the bytes "TRFS"
 *                                uint32 version;     // DISK_VERSION
 *                                uint32 blocks;      // in the whole disk
 *                                uint32 entries;     // in the directory
 *                                uint32 dirstart;    // first block of the directory
 *                                uint32 datastart;   // first block of the first extent
 *                                uint32 fileblocks;  // in each extent
 *                              };
 *     from block dirstart      struct dirent {       // 32 bytes, so 32 to a block
 *                                uint16 type;        // 0 free, 2 file, 3 device
 *                                uint16 major;       // a device's number
 *                                uint32 size;        // a file's length in bytes
 *                                char name[24];      // ends in at least one NUL
 *                              } directory[entries];
 *     from block datastart     entry i owns the blocks from datastart + i * fileblocks
 */
export const BLOCK_SIZE = 1024;
const DISK_MAGIC = 0x53465254;
const DISK_VERSION = 1;
const ENTRY_SIZE = 32;
export const LONGEST_NAME = 23;
const TYPE_FILE = 2;
const DIRECTORY_START = 1;

interface DiskShape {
  entries: number;
  fileBlocks: number;
}

/** The caller has checked that the files fit the shape, in number, size and length of name. */
export function makeDisk(files: ReadonlyMap<string, Uint8Array>, { entries, fileBlocks }: DiskShape): Uint8Array {
  const dataStart = DIRECTORY_START + Math.ceil((entries * ENTRY_SIZE) / BLOCK_SIZE);
  const blocks = dataStart + entries * fileBlocks;
  const image = new Uint8Array(blocks * BLOCK_SIZE);
  const view = new DataView(image.buffer);
  const superblock = [DISK_MAGIC, DISK_VERSION, blocks, entries, DIRECTORY_START, dataStart, fileBlocks];
  for (const [i, field] of superblock.entries()) view.setUint32(4 * i, field, true);

  for (const [i, [name, contents]] of [...files].entries()) {
    const entry = DIRECTORY_START * BLOCK_SIZE + i * ENTRY_SIZE;
    view.setUint16(entry, TYPE_FILE, true);
    view.setUint32(entry + 4, contents.length, true);
    image.set(new TextEncoder().encode(name), entry + 8);
    image.set(contents, (dataStart + i * fileBlocks) * BLOCK_SIZE);
  }
  return image;
}
