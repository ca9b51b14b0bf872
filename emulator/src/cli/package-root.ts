import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The folder that holds `emulator/`, in a checkout and in the installed package alike. */
export function packageRoot(from: string = import.meta.dirname): string {
  return existsSync(join(from, 'emulator')) || dirname(from) === from ? from : packageRoot(dirname(from));
}
