/** What `build.json` means where it says nothing. */
export const DEFAULT_SOURCES = ['*.S', '*.s', '*.c', '*.C'];
export const DEFAULT_DISK = { entries: 64, fileBlocks: 64 };
