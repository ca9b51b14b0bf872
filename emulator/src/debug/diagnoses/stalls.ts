import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { INTERRUPT } from '../../isa/privileged.ts';
import type { Machine } from '../../machine/machine.ts';
import { hex } from '../../numbers.ts';
import { AddressSpace } from '../inspect/address-space.ts';
import { type Diagnosis, type Evidence, fact, formatPlace } from './diagnosis.ts';
import { type Check, type Examination, PATIENCE } from './examination.ts';
import { milliseconds } from './format.ts';
import { describeSleeper, readProcesses, type Sleeper, sleeperFacts } from './processes.ts';
import { codeOf } from './trap-record.ts';

/** Longer than `PATIENCE`, and over more looks, so that a shut gate is found before the sleep that it causes. */
const LONG_PATIENCE = 300 * CYCLES_PER_MILLISECOND;
const SIGHTINGS = 4;
/** A kernel that counts ticks has counted one after so many timer interrupts on each hart. */
const TICKS = 3;
const MOST_LISTED = 4;

function hasLasted(examination: Examination, key: string): boolean {
  const { since, sightings } = examination.suspect(key);
  const isLong = examination.hasWaited(since, LONG_PATIENCE) && (sightings >= SIGHTINGS || examination.final);
  return isLong && examination.haveAllRested(since);
}

/** A kernel's variable, by its symbol alone. */
function readVariable({ machine, places }: Examination, name: string): bigint | undefined {
  const symbol = places.debug.symbol(name);
  const address = symbol && symbol.size <= 8 ? places.physical(symbol.address) : undefined;
  if (!symbol || address === undefined) return undefined;
  return new AddressSpace(machine.harts[0], undefined).unsigned(BigInt(address), symbol.size);
}

function isTransmitterIdle({ board }: Machine): boolean {
  const { txFifo, sending } = board.uart.inspect();
  return txFifo.length === 0 && sending === null;
}

/** xv6's output ring holds bytes, and the UART, which interrupts only as it becomes free, has been free all along. */
export const strandedOutput: Check = (examination) => {
  const { machine } = examination;
  const [r, w] = [readVariable(examination, 'uart_tx_r'), readVariable(examination, 'uart_tx_w')];
  if (r === undefined || w === undefined || r === w || machine.exitCode !== undefined) return undefined;
  if (!isTransmitterIdle(machine) || !hasLasted(examination, `ring ${r}`)) return undefined;
  const present = examination.present(machine.harts[0]);
  const start = examination.places.debug.symbol('uartstart');
  const place = start ? { pc: hex(start.address), function: start.name } : present.place;
  return {
    code: 'output-stranded',
    params: {},
    ...present,
    place,
    evidence: [
      fact('ring-indices', { r: String(r), w: String(w) }),
      fact('transmitter-idle'),
      ...sleeperFacts(examination, 'output'),
    ],
  };
};

/** A process sleeps, and what it waits for has come, or never will. */
export const stall: Check = (examination) => {
  const { machine } = examination;
  // Until then there is no need to read the kernel's types.
  if (machine.exitCode !== undefined || !examination.hasWaited(examination.calls.sleptSince, PATIENCE))
    return undefined;
  const table = readProcesses(examination);
  if (!table || table.sleepers.length === 0) return undefined;
  const reasons = table.sleepers.map((sleeper) => sleeper.awaits && REASONS[sleeper.awaits](examination, sleeper));
  const index = reasons.findIndex(Boolean);
  if (index >= 0) return describe(examination, [table.sleepers[index]], reasons[index] ?? []);

  const isClosedCircle = table.others === 0 && table.sleepers.every(({ awaits }) => !awaits);
  const latestFirst = table.sleepers.toSorted((a, b) => b.call.step - a.call.step);
  // Without the function by which input is known, a wait for input would look the same.
  if (!isClosedCircle || !examination.places.debug.symbol('consoleread')) return undefined;
  if (!hasLasted(examination, `all asleep ${latestFirst[0].call.step}`)) return undefined;
  return describe(examination, latestFirst.slice(0, MOST_LISTED), [fact('all-asleep', { count: latestFirst.length })]);
};

type Reason = (examination: Examination, sleeper: Sleeper) => Evidence[] | undefined;

/** By what a process awaits: why its sleep should be over, once that is sure. */
const REASONS: Record<NonNullable<Sleeper['awaits']>, Reason> = {
  input(examination, { address, call }) {
    const { devices, traps, calls, places } = examination;
    const { lineEnd } = devices;
    const isUnwoken = call.step < lineEnd.step && (calls.wakeupOf(address)?.step ?? -1) < lineEnd.step;
    const hasNobodyRun = traps.every(({ returnedToUser }) => returnedToUser < lineEnd.step);
    if (!lineEnd.isSet || !(isUnwoken || hasNobodyRun)) return undefined;
    if (!hasLasted(examination, `line ${call.step}`)) return undefined;
    const params = { byte: hex(lineEnd.value, 2), at: formatPlace(places.ofMark(lineEnd)) };
    return [fact('line-unread', { ...params, time: milliseconds(lineEnd.time) })];
  },
  output(examination, { call }) {
    const isOver = isTransmitterIdle(examination.machine) && hasLasted(examination, `output ${call.step}`);
    return isOver ? [fact('transmitter-idle')] : undefined;
  },
  disk(examination, { call }) {
    const { machine, devices, places } = examination;
    const { request, queue } = machine.board.virtio.inspect();
    if (request || !hasLasted(examination, `disk ${call.step}`)) return undefined;
    const { claim } = devices.disk;
    const served = { hart: claim.hart, time: milliseconds(claim.time), at: formatPlace(places.ofMark(claim)) };
    return [
      fact('disk-idle', { count: queue?.finished ?? 0 }),
      ...(claim.step > call.step ? [fact('disk-served', served)] : []),
      ...(devices.notify.step > claim.step ? [fact('notified-in-vain')] : []),
    ];
  },
  tick(examination, { pid, call }) {
    const { machine, traps } = examination;
    const ticks = readVariable(examination, 'ticks');
    const timers = [INTERRUPT.MTIP, INTERRUPT.STIP].map(codeOf);
    const fired = Math.max(...traps.flatMap(({ taken }) => timers.map((code) => taken[code])));
    const alarms = machine.board.clint.inspect().harts.flatMap(({ mtimecmp, stimecmp }) => [mtimecmp, stimecmp]);
    const isAnySet = alarms.some(({ deadline }) => deadline !== null);
    const [isFrozen, isUnwoken] = [`ticks ${pid} ${ticks}`, `tick ${call.step}`].map((key) => {
      const first = examination.suspect(`${key} count`);
      first.count ??= fired;
      return hasLasted(examination, key) && (!isAnySet || fired - first.count >= TICKS);
    });
    if (!isFrozen && !isUnwoken) return undefined;
    const timer = fact(isAnySet ? 'timer-runs' : 'no-timer');
    return isFrozen ? [fact('ticks-frozen', { ticks: String(ticks) }), timer] : [timer];
  },
};

function describe(examination: Examination, stalled: Sleeper[], why: Evidence[]): Diagnosis {
  const [{ pid, name, channel, call, place }] = stalled;
  return {
    code: 'stall',
    params: { pid, name, channel },
    ...examination.sceneOf(call),
    place,
    evidence: [...stalled.flatMap((sleeper) => describeSleeper(examination, sleeper)), ...why],
  };
}
