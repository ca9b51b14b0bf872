/** This machine never reorders loads, so a missing fence between two of them has to be looked for. */
import type { Moment } from '#emulator/debug/moment.ts';
import { RING_ENTRIES, RING_INDEX } from '#emulator/devices/virtqueue.ts';
import { decode } from '#emulator/isa/codec.ts';
import type { Bench } from '#site/labs/check/bench.ts';

/** In a fence's sets: reads before it, and reads after it. */
const ORDERS_READS = 0x22;
const ENTRY_BYTES = 8;

/** The first read of an entry in the used ring, while `work` runs, with no fence since the read of its index. */
export function unfencedRead(bench: Bench, work: () => void): Moment | undefined {
  const { session, machine } = bench.run;
  const { used = 0, size = 0 } = machine.board.virtio.inspect().queue ?? {};
  const unfenced = new Set<number>();
  let found: Moment | undefined;
  const removals = [
    ...fencesIn(bench).map((address) => machine.taps.add(address, ({ id }) => unfenced.delete(id))),
    session.onAccess({ address: used + RING_INDEX, length: 2, on: 'read', hit: ({ hart }) => unfenced.add(hart) }),
    session.onAccess({
      address: used + RING_ENTRIES,
      length: size * ENTRY_BYTES,
      on: 'read',
      hit({ hart }) {
        if (unfenced.has(hart)) found ??= bench.moment;
      },
    }),
  ];
  try {
    work();
  } finally {
    for (const remove of removals) remove();
  }
  return found;
}

/** It may list the middle of some other instruction too, where no hart ever arrives. */
function fencesIn({ run: { code, machine } }: Bench): number[] {
  return code.kernel.debug.symbols.flatMap(({ kind, address, size }) => {
    const start = kind === 'function' ? code.physical(address) : undefined;
    if (start === undefined) return [];
    const view = new DataView(machine.ram.readBytes(start, size + 2).buffer);
    return Array.from({ length: size >> 1 }, (_, half) => 2 * half).flatMap((offset) => {
      const instruction = decode(view.getInt32(offset, true));
      return instruction?.name === 'fence' && (instruction.imm & ORDERS_READS) === ORDERS_READS ? start + offset : [];
    });
  });
}
