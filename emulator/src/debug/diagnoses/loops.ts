import type { Hart } from '../../cpu/hart.ts';
import { INTERRUPT, MPP_SHIFT, PRIVILEGE, STATUS } from '../../isa/privileged.ts';
import { WORD } from '../../memory/layout.ts';
import { toAddress } from '../info/symbols.ts';
import { AddressSpace } from '../inspect/address-space.ts';
import type { Place } from '../inspect/code-map.ts';
import { isOpen } from './activity.ts';
import type { SourceRecord } from './device-record.ts';
import { type Diagnosis, type Evidence, fact, formatPlace } from './diagnosis.ts';
import { type Check, type Examination, PATIENCE } from './examination.ts';
import { pinOf } from './fault.ts';
import { milliseconds } from './format.ts';
import { firstShut, hartGates, type Request, routeOf } from './gates.ts';
import { sleeplessFacts } from './processes.ts';
import { changedSinceTest, type SpinLoop } from './spin-loop.ts';

/** No handler has this much to say. */
const LONGEST_MESSAGE = 4096;
/** A handler that is not seen to go round in circles may only be slow. */
const PATIENCE_WHEN_BUSY = 3 * PATIENCE;
const SIGHTINGS = 4;

export const isPanic = (place: Place): boolean => /panic|^abort$|assert_fail/.test(place.function ?? '');

export function firstOf(
  examination: Examination,
  examine: (hart: Hart) => Diagnosis | undefined,
): Diagnosis | undefined {
  if (examination.machine.exitCode !== undefined) return undefined;
  // Every hart is examined, so that no suspicion lapses.
  return examination.machine.harts.map(examine).find(Boolean);
}

/** The loop that only waits, if the hart is in one. */
function waitOf(examination: Examination, hart: Hart): SpinLoop | undefined {
  return hart.waiting || examination.activities[hart.id].circling ? examination.loopOf(hart) : undefined;
}

/** It is in a loop with no way out, and no interrupt can come to it. */
export function hasHalted(examination: Examination, hart: Hart): boolean {
  return waitOf(examination, hart)?.exits === 0 && !canBeInterrupted(examination, hart);
}

/** Whether a timer, a key or the disk could still make it run a handler of its own mode. */
export function canBeInterrupted({ machine }: Examination, hart: Hart): boolean {
  if (!isOpen(hart)) return false;
  const { mtimecmp, stimecmp } = machine.board.clint.inspect().harts[hart.id];
  const lets = (pin: 'MTIP' | 'STIP'): boolean => !firstShut(hartGates(hart, pin));
  if ((mtimecmp.deadline !== null && lets('MTIP')) || (stimecmp.deadline !== null && lets('STIP'))) return true;
  const requests: Request[] = machine.board.virtio.inspect().request ? ['input', 'disk'] : ['input'];
  return requests.some((request) => !firstShut(routeOf(machine, request, hart.id).gates));
}

/** The kernel has said itself what is wrong. All that then waits for this hart follows from it. */
export const panic: Check = (examination) =>
  firstOf(examination, (hart) => {
    if (!hasHalted(examination, hart)) return undefined;
    const stack = examination.places.stackOf(hart);
    const depth = stack.findLastIndex(isPanic);
    if (depth < 0) return undefined;
    const callers = stack.slice(depth + 1);
    return {
      code: 'kernel-panic',
      params: { hart: hart.id, function: stack[depth].function ?? '' },
      ...examination.present(hart),
      ...(callers.length > 0 && { place: callers[0] }),
      evidence: callers.length > 1 ? [fact('call-stack', { calls: callers.map(formatPlace).join(' ← ') })] : [],
    };
  });

/** The hart made ready to go down to S mode, and has stopped without doing so. */
export const missingMret: Check = (examination) =>
  firstOf(examination, (hart) => {
    const { mepc } = examination.csrs[hart.id];
    const isReady = mepc.isSet && (hart.words[WORD.mstatus] & STATUS.MPP) >> MPP_SHIFT === PRIVILEGE.S;
    if (!isReady || hart.privilege !== PRIVILEGE.M || examination.traps.some(({ isUsed }) => isUsed)) return undefined;
    if (!hasHalted(examination, hart)) return undefined;
    const evidence = loopFacts(examination, hart);
    return { code: 'missing-mret', params: { hart: hart.id }, ...examination.sceneOf(mepc), evidence };
  });

/** An interrupt was taken, and the hart has neither returned from it nor let another in. */
export const stuckHandler: Check = (examination) =>
  firstOf(examination, (hart) => {
    const { machine, traps, devices, places, activities, calls } = examination;
    const x = hart.privilege === PRIVILEGE.M ? 'm' : 's';
    const entry = traps[hart.id].handlers[x === 'm' ? 'M' : 'S'];
    // A handler may switch to a scheduler, which waits with interrupts off and then lets them in.
    if (!entry.isSet || isOpen(hart) || (hart.waiting && examination.loopOf(hart)?.exits !== 0)) return undefined;
    // Nor is one stuck that is working through a paste.
    const suspicion = examination.suspect(`handler ${entry.step} ${machine.board.uart.queuedInput}`);
    suspicion.count ??= devices.bytesWritten;
    const printed = devices.bytesWritten - suspicion.count;
    const { circling, restedAt } = activities[hart.id];
    const patience = circling || restedAt > suspicion.since ? PATIENCE : PATIENCE_WHEN_BUSY;
    const isSpeaking = printed < LONGEST_MESSAGE && !machine.idle && machine.board.uart.inspect().sending !== null;
    if (!examination.hasWaited(suspicion.since, patience) || isSpeaking) return undefined;
    const waitsForLock = examination.loopOf(hart)?.lock !== undefined;
    if (waitsForLock && !examination.haveAllRested(suspicion.since)) return undefined;
    // After a switch, long work belongs to some other process.
    if (!circling && !hart.waiting && calls.switchedAt[hart.id] > entry.step) return undefined;
    const present = examination.present(hart);
    const pin = pinOf(entry.value);
    const isServing = ({ claimed, claim }: SourceRecord): boolean => claimed && claim.hart === hart.id;
    const served = isServing(devices.uart) ? 'uart' : isServing(devices.disk) && 'virtio';
    // All that was typed had arrived by the first sighting, and a receiver holds little.
    const isReading =
      devices.rhr.hart === hart.id && devices.rhr.isSet && devices.rhr.time > (suspicion.since + machine.now) / 2;
    return {
      code: 'handler-never-returns',
      params: { hart: hart.id, pin },
      ...present,
      evidence: [
        fact('handler-entered', { pin, x, at: formatPlace(places.at(hart, entry.pc)), time: milliseconds(entry.time) }),
        ...(served ? [fact('serving', { device: served })] : []),
        ...loopFacts(examination, hart),
        ...(isReading ? [fact('reads-on', { at: formatPlace(places.ofMark(devices.rhr)) })] : []),
      ],
    };
  });

function loopFacts(examination: Examination, hart: Hart): Evidence[] {
  const { places } = examination;
  const loop = waitOf(examination, hart);
  const at = formatPlace(places.ofHart(hart));
  if (!loop) return [fact('hart-at', { hart: hart.id, at })];
  if (loop.exits === 0) return [fact('self-jump', { at })];
  const space = AddressSpace.of(hart);
  const names = loop.reads
    .filter((address) => space.bytes(address, 1).length > 0)
    .map((each) => places.variableName(each));
  const variables = [...new Set(names.filter((name) => !/^0x|stack/.test(name)))].join('`, `');
  if (variables) return [fact('waits-on', { at, variables })];
  const readsNothing = loop.reads.length === 0 && loop.lock === undefined;
  return [readsNothing ? fact('reads-nothing', { at }) : fact('hart-at', { hart: hart.id, at })];
}

/** A hart goes round a loop that only a handler or another hart could end, and none will. */
export const endlessLoop: Check = (examination) =>
  firstOf(examination, (hart) => {
    const { machine, activities, polls } = examination;
    const { circling, usingUart } = activities[hart.id];
    const why = (circling && !usingUart) || machine.idle ? whyEndless(examination, hart) : undefined;
    if (!why) return undefined;
    // A loop that polls a device is judged by what the device may do.
    const { since, sightings } = examination.suspect(`loop ${hart.id} ${why[0].code} ${polls[hart.id].reads}`);
    const isSure = machine.idle || (machine.now - since >= PATIENCE && sightings >= SIGHTINGS);
    if (!isSure || !examination.haveAllRested(since)) return undefined;
    const evidence = [...loopFacts(examination, hart), ...why, ...sleeplessFacts(examination, hart.id)];
    return { code: 'endless-loop', params: { hart: hart.id }, ...examination.present(hart), evidence };
  });

function whyEndless(examination: Examination, hart: Hart): Evidence[] | undefined {
  const { traps, activities, places } = examination;
  const loop = examination.loopOf(hart);
  if (loop?.lock !== undefined) return undefined;
  const hasBeenInterrupted = traps[hart.id].welcomed > 0;
  // A hart that is parked, or waits for a start that another never gives, is not the one at fault.
  if (hart.id > 0 && !hasBeenInterrupted) return undefined;
  if (hart.waiting) {
    const isOnFlag = loop?.exits && loop.reads.every((address) => AddressSpace.of(hart).bytes(address, 1).length > 0);
    return isOnFlag && isOpen(hart) && isDeserted(examination) ? [fact('nothing-interrupts')] : undefined;
  }
  if (loop?.exits === 0) {
    // A jump to itself is also how a kernel ends, or idles.
    const symbol = isOpen(hart) ? places.debug.symbolAt(toAddress(hart.pc)) : undefined;
    const start = BigInt.asUintN(64, BigInt(symbol?.address ?? 0));
    const changed = symbol && changedSinceTest(hart, start, start + BigInt(symbol.size));
    const isAbandoned = isOpen(hart) && hasBeenInterrupted && isDeserted(examination);
    const hoisted = changed === undefined ? [] : [fact('tested-once', { variable: places.variableName(changed) })];
    const wantsInterrupts = (hart.words[WORD.mie] & ~INTERRUPT.MSIP) !== 0;
    if (hoisted.length === 0 && !(isAbandoned && wantsInterrupts)) return undefined;
    return [...hoisted, ...(isAbandoned ? [fact('nothing-interrupts')] : [])];
  }
  if (loop?.reads.length === 0 && loop.exits === 1) return [fact('needs-volatile')];
  const isClosed = !activities[hart.id].receptive;
  const label = hart.privilege === PRIVILEGE.M ? 'mstatus.MIE' : 'sstatus.SIE';
  if (isClosed && hasBeenInterrupted) return [fact('gate-sstatus', { hart: hart.id, label })];
  if (!loop || !isDeserted(examination)) return undefined;
  return [isClosed ? fact('gate-sstatus', { hart: hart.id, label }) : fact('nothing-interrupts')];
}

/** Every hart only waits, and nothing is left to interrupt one. */
function isDeserted(examination: Examination): boolean {
  const { machine } = examination;
  if (machine.board.virtio.inspect().request) return false;
  return machine.harts.every((hart) => waitOf(examination, hart) && !canBeInterrupted(examination, hart));
}
