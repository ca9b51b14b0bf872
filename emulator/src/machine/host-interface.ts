import type { ByteStore } from '../devices/device.ts';
import type { Watchpoint } from '../memory/watchpoints.ts';

/** The top two bytes of a request that prints its lowest byte. */
const CONSOLE_PUT = 0x0101;

/** Spike's `tohost` word, through which test programs exit or print. */
export function watchToHost(
  address: number,
  ram: ByteStore,
  host: { exit(code: number): void; output(byte: number): void },
): Watchpoint {
  return {
    address,
    length: 8,
    on: 'write',
    hit() {
      const request = new DataView(ram.readBytes(address, 8).buffer);
      const device = request.getUint16(6, true);
      if (device === CONSOLE_PUT) {
        ram.writeBytes(address, new Uint8Array(8));
        host.output(request.getUint8(0));
      } else if (device === 0 && request.getUint8(0) & 1) {
        host.exit(request.getUint32(0, true) >>> 1);
      }
    },
  };
}
