import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { findMember, sizeOf } from '../info/index.ts';
import { toAddress } from '../info/symbols.ts';
import { AddressSpace } from '../inspect/address-space.ts';
import type { Place } from '../inspect/code-map.ts';
import { type Evidence, fact, formatPlace } from './diagnosis.ts';
import type { Examination } from './examination.ts';
import { milliseconds } from './format.ts';
import type { Request } from './gates.ts';
import type { Mark } from './mark.ts';

/** What can end a sleep, judged by the name of the function that sleeps, and then by that of its channel. */
const AWAITED: [Request | 'tick', RegExp][] = [
  ['input', /^(cons|uart|tty).*(read|get)|^cons\.[rwe]$/],
  ['output', /^(uart|cons)/],
  ['disk', /^(virtio|disk)/],
  ['tick', /^ticks$/],
];

export interface Sleeper {
  pid: number;
  name: string;
  address: bigint;
  channel: string;
  /** Its call to `sleep`. */
  call: Mark;
  place: Place;
  /** Undefined if only another process can wake it. */
  awaits?: Request | 'tick';
}

interface ProcessTable {
  sleepers: Sleeper[];
  /** Those that are neither known to be asleep, nor dead. */
  others: number;
}

/** The kernel's array `proc`, where debug information gives it xv6's shape. */
export function readProcesses({ machine, places, calls }: Examination): ProcessTable | undefined {
  if (!calls.hasSleepers) return undefined;
  const table = places.debug.global('proc');
  const start = table && places.physical(table.address);
  if (table?.type.kind !== 'array' || start === undefined) return undefined;
  const { of: type, length } = table.type;
  const [state, chan, pid, name, context] = ['state', 'chan', 'pid', 'name', 'context'].map((each) =>
    findMember(type, each),
  );
  const sp = context && findMember(context.type, 'sp');
  if (state?.type.kind !== 'enum' || !chan || !pid || !context || !sp) return undefined;
  const { SLEEPING, UNUSED, ZOMBIE } = state.type.values;
  const memory = new AddressSpace(machine.harts[0], undefined);
  const found: ProcessTable = { sleepers: [], others: 0 };
  for (let index = 0; index < length; index++) {
    const base = start + index * sizeOf(type);
    const read = (offset: number, size: number): bigint => memory.unsigned(BigInt(base + offset), size) ?? 0n;
    const value = Number(read(state.offset, sizeOf(state.type)));
    if (value === UNUSED || value === ZOMBIE) continue;
    const noted = read(chan.offset, 8);
    const call = value === SLEEPING ? calls.sleepOn(noted, read(context.offset + sp.offset, 8)) : undefined;
    if (!call) {
      found.others++;
      continue;
    }
    const address = noted || ((call.pc >> 32n) << 32n) | BigInt(call.value >>> 0);
    const place = places.ofCall(call);
    const channel = places.variableName(address);
    const [awaits] = AWAITED.find(([, names]) => names.test(place.function ?? '') || names.test(channel)) ?? [];
    const text = name ? memory.bytes(BigInt(base + name.offset), sizeOf(name.type)) : [];
    found.sleepers.push({
      pid: Number(read(pid.offset, 4)),
      name: nameIn(text),
      address,
      channel,
      call,
      place,
      awaits,
    });
  }
  return found;
}

export const sleepers = (examination: Examination): Sleeper[] => readProcesses(examination)?.sleepers ?? [];

/** A backtick would end the code that the name stands in. */
function nameIn(bytes: Iterable<number>): string {
  const [name] = new TextDecoder().decode(Uint8Array.from(bytes)).split('\0');
  return name.replaceAll('`', "'") || '?';
}

/** Who sleeps on what, since when, and who last woke that channel. */
export function describeSleeper({ calls, places }: Examination, sleeper: Sleeper): Evidence[] {
  const { pid, name, channel, address, call, place } = sleeper;
  const sleeps = fact('sleeps', { pid, name, channel, at: formatPlace(place), time: milliseconds(call.time) });
  const wakeup = calls.wakeupOf(address);
  if (!wakeup) return [sleeps, fact('never-woken', { channel })];
  if (!wakeup.isSet) return [sleeps];
  const params = {
    channel,
    hart: wakeup.hart,
    at: formatPlace(places.ofCall(wakeup)),
    time: milliseconds(wakeup.time),
  };
  return [sleeps, fact(wakeup.step < call.step ? 'woken-before' : 'woken-in-vain', params)];
}

/** The first process that is held up by a device, if one is known. */
export function sleeperFacts(examination: Examination, request: Request): Evidence[] {
  const sleeper = sleepers(examination).find(({ awaits }) => awaits === request);
  return sleeper ? describeSleeper(examination, sleeper) : [];
}

/** For a hart that goes round a loop: whether that loop is meant to sleep. */
export function sleeplessFacts({ machine, calls, places }: Examination, hart: number): Evidence[] {
  const call = calls.sleepBy(hart);
  const isJustNow = call?.isSet && machine.now - call.time < CYCLES_PER_MILLISECOND;
  return isJustNow ? [fact('sleepless', { at: formatPlace(places.ofCall(call)) })] : [];
}

/** The hart that holds a spinlock, by the lock's member `cpu`, which points into the array `cpus`. */
export function holderOf({ machine, places }: Examination, lock: bigint): number | undefined {
  if (machine.harts.length === 1) return 0;
  const type = places.debug.type('spinlock');
  const member = type && findMember(type, 'cpu');
  const cpus = places.debug.global('cpus');
  if (!member || cpus?.type.kind !== 'array') return undefined;
  const pointers = machine.harts.map((hart) => AddressSpace.below(hart).unsigned(lock + BigInt(member.offset), 8));
  const pointer = pointers.find((each) => each !== undefined) ?? 0n;
  return machine.harts[(toAddress(pointer) - cpus.address) / sizeOf(cpus.type.of)]?.id;
}

/** The slot in `proc` of the process that a hart runs, if it has no pid, as a slot that is not in use has none. */
export function unusedSlotOn({ machine, places }: Examination, hart: number): number | undefined {
  const [cpus, table] = [places.debug.global('cpus'), places.debug.global('proc')];
  if (cpus?.type.kind !== 'array' || table?.type.kind !== 'array') return undefined;
  const [current, pid] = [findMember(cpus.type.of, 'proc'), findMember(table.type.of, 'pid')];
  if (!current || !pid) return undefined;
  const memory = new AddressSpace(machine.harts[0], undefined);
  const read = (address: number, size: number) => memory.unsigned(BigInt(places.physical(address) ?? 0), size);
  const process = toAddress(read(cpus.address + hart * sizeOf(cpus.type.of) + current.offset, 8) ?? 0n);
  const slot = (process - table.address) / sizeOf(table.type.of);
  const isSlot = Number.isInteger(slot) && slot >= 0 && slot < table.type.length;
  return isSlot && read(process + pid.offset, 4) === 0n && read(table.address + pid.offset, 4) !== 0n
    ? slot
    : undefined;
}
