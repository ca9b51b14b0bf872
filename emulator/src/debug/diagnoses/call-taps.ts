import type { Hart } from '../../cpu/hart.ts';
import { immediateLayouts } from '../../isa/codec.ts';
import { extractImmediate } from '../../isa/immediates.ts';
import { instructions } from '../../isa/instructions.ts';
import type { Machine } from '../../machine/machine.ts';
import type { ProgramSymbol } from '../info/index.ts';
import type { CallRecord } from './call-record.ts';
import type { Places } from './places.ts';

/** The low word of `ra`. */
const RA = 2;
const FAMILIES = {
  sleep: ['sleep', 'sleep_locked'],
  wakeup: ['wakeup', 'wakeup_locked', 'wakeup1'],
  switch: ['swtch'],
};
/** In xv6 these take and release every process's own lock in turn, which is most of all the locking that it does. */
const SWEEPERS = ['scheduler', 'wakeup'];

/** Has the calls to `acquire` and the families recorded, in a kernel with those names. There is no record in a replay. */
export function tapCalls({ taps, ram }: Machine, places: Places, record: () => CallRecord | undefined): void {
  const { debug } = places;
  const functionsNamed = (names: string[]): ProgramSymbol[] =>
    names.flatMap((name) => debug.symbol(name) ?? []).filter(({ inCode }) => inCode);

  for (const kind of ['sleep', 'wakeup', 'switch'] as const) {
    const family = functionsNamed(FAMILIES[kind]);
    // One of a family may call another, and then the outer call is the one that says where.
    const isOuter = ({ words }: Hart): boolean =>
      family.every(({ address, size }) => (words[RA] - address) >>> 0 >= size);
    for (const { address } of family) {
      taps.add(places.physical(address) ?? 0, (hart) => isOuter(hart) && record()?.[kind](hart));
    }
  }

  const [acquire] = functionsNamed(['acquire']);
  if (!acquire) return;
  const skipped = debug.symbol('proc_lock') ? [] : SWEEPERS;
  const listener = (hart: Hart): void => record()?.acquire(hart);
  for (const { name, kind, address, size } of debug.symbols) {
    const start = kind === 'function' && !skipped.includes(name) ? places.physical(address) : undefined;
    if (start === undefined || !ram.contains(start, size)) continue;
    for (const offset of callsTo(acquire.address - address, ram.readBytes(start, size)))
      taps.add(start + offset, listener);
  }
}

/** The offsets of the jumps in some code that go to the offset `target`. It is run at every start, so it decodes little. */
function callsTo(target: number, code: Uint8Array): number[] {
  const view = new DataView(code.buffer);
  const { jal, jalr, auipc } = instructions;
  const found: number[] = [];
  for (let offset = 0; offset + 4 <= code.length; offset += 2) {
    const word = view.getInt32(offset, true);
    const before = offset >= 4 ? view.getInt32(offset - 4, true) : 0;
    const isNear =
      (word & jal.mask) === jal.match && offset + extractImmediate(immediateLayouts[jal.format], word) === target;
    const isPair = (word & jalr.mask) === jalr.match && (before & auipc.mask) === auipc.match;
    if (isNear || (isPair && offset - 4 + (before & ~0xfff) + (word >> 20) === target)) found.push(offset);
  }
  return found;
}
