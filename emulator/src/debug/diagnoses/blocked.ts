import { ENABLE_STRIDE, PLIC_REGISTER } from '../../devices/plic.ts';
import { IER } from '../../devices/uart-registers.ts';
import { INTERRUPT, type InterruptName } from '../../isa/privileged.ts';
import type { Machine } from '../../machine/machine.ts';
import { type Diagnosis, type Evidence, fact, formatPlace, type Params } from './diagnosis.ts';
import { type Check, type Examination, PATIENCE, type Scene } from './examination.ts';
import { character, milliseconds } from './format.ts';
import { firstShut, type Gate, irqOf, type Request, type Route, routeOf } from './gates.ts';
import type { Mark } from './mark.ts';
import { sleeperFacts, sleepers, sleeplessFacts } from './processes.ts';

export const blockedInput: Check = (examination) => {
  const { machine, devices } = examination;
  const { rxFifo, registers } = machine.board.uart.inspect();
  if (rxFifo.length === 0) return undefined;
  const mayWait = (devices.pollsInput || devices.holdsOffInput) && !machine.idle;
  if (mayWait && !sleepers(examination).some(({ awaits }) => awaits === 'input')) return undefined;
  if (!(registers.IER & IER.RX_ENABLE) && !isPartlyRouted(machine, 'input')) return undefined;
  const waiting = fact('input-waiting', { count: rxFifo.length, first: character(rxFifo[0]) });
  return blocked(examination, 'input', devices.bytesRead, waiting);
};

export const blockedOutput: Check = (examination) => {
  const { machine, devices } = examination;
  if (devices.pollsInput || !isPartlyRouted(machine, 'output')) return undefined;
  // A driver with no ring sends a byte and sleeps, and never asks whether the transmitter is busy.
  const isSleptOn = (): boolean =>
    isPending(machine, 'output') && sleepers(examination).some(({ awaits }) => awaits === 'output');
  if (!devices.awaitsTransmitter && !isSleptOn()) return undefined;
  if (machine.board.uart.inspect().txFifo.length > 0) return undefined;
  return blocked(examination, 'output', devices.uart.claim.step, fact('output-waiting'));
};

export const blockedDisk: Check = (examination) => {
  const { machine, devices } = examination;
  if (!isPending(machine, 'disk') || !isPartlyRouted(machine, 'disk')) return undefined;
  return blocked(examination, 'disk', devices.disk.claim.step, fact('disk-waiting'));
};

/** `progress` changes whenever the driver serves the request. */
function blocked(
  examination: Examination,
  request: Request,
  progress: number,
  waiting: Evidence,
): Diagnosis | undefined {
  const { machine } = examination;
  if (machine.exitCode !== undefined) return undefined;
  const wait = examination.suspect(`${request} ${progress}`);
  // A hart with work in hand may be on its way to open the gate, as it is all through a boot.
  if (!examination.haveAllRested(wait.since)) return undefined;
  const route = routeOf(machine, request);
  // A hart turns interrupts off all the time, which holds back nothing unless one is pending.
  const gate = firstShut(route.gates.filter(({ name }) => name !== 'sstatus' || isPending(machine, request)));
  const { since } = examination.suspect(`${request} ${progress} ${gate?.name}`);
  if (gate?.name === 'claim' || !examination.hasWaited(since, PATIENCE)) return undefined;
  if (!examination.haveAllRested(since)) return undefined;
  const duration = machine.idle ? fact('all-idle') : fact('waited', { time: milliseconds(machine.now - wait.since) });
  const asleep = sleeperFacts(examination, request);
  if (!gate) return request === 'input' ? unread(examination, [waiting, ...asleep, duration]) : undefined;
  const shut = fact(`gate-${gate.name}`, gate.params);
  const elsewhere = gate.name === 'enable' ? wrongContext(examination, route) : undefined;
  const [scene, history] = elsewhere ? [elsewhere.scene, []] : blame(examination, request, route, gate);
  return {
    code: elsewhere ? 'blocked-context' : `blocked-${gate.name}`,
    params: { ...gate.params, ...elsewhere?.params, request },
    ...scene,
    evidence: [waiting, shut, ...history, ...asleep, duration],
  };
}

/** The context that has the source enabled, when the one that the kernel listens to has not. */
function wrongContext(examination: Examination, { irq }: Route): { scene: Scene; params: Params } | undefined {
  const { machine, devices } = examination;
  const other = machine.board.plic.inspect().contexts.find(({ enabled }) => enabled.includes(irq));
  const mark = other && devices.enables[other.context];
  if (!other || !mark?.isSet) return undefined;
  const params = { other: other.context, otherHart: other.hart, otherMode: other.privilege };
  return { scene: examination.sceneOf(mark), params };
}

/** Every gate is open, yet nothing is pending: QEMU's PLIC does not ask again. */
function unread(examination: Examination, evidence: Evidence[]): Diagnosis | undefined {
  const { completion } = examination.devices.uart;
  if (!completion.isSet || isPending(examination.machine, 'input')) return undefined;
  return { code: 'input-unread', params: {}, ...examination.sceneOf(completion), evidence };
}

/** The instruction that left a gate shut, as far as one is known. */
function blame(examination: Examination, request: Request, route: Route, gate: Gate): [Scene, Evidence[]] {
  const { machine, devices, places } = examination;
  if (gate.part === 'hart') return blameHart(examination, route.hart, gate);
  const source = request === 'disk' ? devices.disk : devices.uart;
  const [register, mark] = (
    {
      ier: ['IER', devices.ier],
      priority: [gate.label, source.priority],
      enable: [`enable[${route.context}]`, devices.enables[route.context]],
      threshold: [`threshold[${route.context}]`, devices.thresholds[route.context]],
    } as const
  )[gate.name as 'ier' | 'priority' | 'enable' | 'threshold'];
  const wasOn = gate.name === 'ier' && devices.everInIer & IER[gate.params.bit as keyof typeof IER];
  const turnedOff = wasOn ? [fact('turned-off', gate.params)] : [];
  if (mark.isSet) return [examination.sceneOf(mark), [...writeFacts(register, mark), ...turnedOff]];
  // The missing line belongs in the function that does the rest of the set-up, though none of that is at fault.
  const others =
    gate.name === 'ier' ? [devices.lcr] : [devices.uart.priority, devices.disk.priority, ...devices.enables];
  const beside = (gate.name === 'enable' ? [...devices.thresholds, ...others] : others).find(({ isSet }) => isSet);
  const present = examination.present(machine.harts[route.hart]);
  const isUntouched = gate.name === 'ier' && !beside && !devices.lcr.forgotten;
  const place = beside ? places.functionOf(beside) : { pc: present.place.pc, function: present.place.function };
  return [{ ...present, place }, [...writeFacts(register, mark), ...(isUntouched ? [fact('uart-not-set-up')] : [])]];
}

/** The same for a gate in a hart. */
export function blameHart(examination: Examination, id: number, gate: Gate): [Scene, Evidence[]] {
  const present = examination.present(examination.machine.harts[id]);
  if (gate.name === 'sstatus')
    return [
      present,
      [fact('hart-at', { hart: id, at: formatPlace(present.place) }), ...sleeplessFacts(examination, id)],
    ];
  const register = gate.params.register as 'mie' | 'sie' | 'mideleg';
  const mark = examination.csrs[id][register];
  const facts = writeFacts(register, mark);
  if (!mark.isSet) return [present, facts];
  const wasAsked = gate.name === 'sie' && mark.value & INTERRUPT[gate.params.pin as InterruptName];
  return [examination.sceneOf(mark), wasAsked ? [...facts, fact('not-yet-delegated', gate.params)] : facts];
}

function writeFacts(register: string, mark: Mark): Evidence[] {
  if (mark.isSet) return [fact('last-written', { register, time: milliseconds(mark.time) })];
  return mark.forgotten ? [] : [fact('never-written', { register })];
}

/** Whether the kernel has set up any of the PLIC for this request. A driver that polls sets up none. */
function isPartlyRouted({ board, harts }: Machine, request: Request): boolean {
  const irq = irqOf(request);
  if (board.plic.read(PLIC_REGISTER.PRIORITY + 4 * irq, 4) > 0) return true;
  for (let context = 0; context < 2 * harts.length; context++) {
    if (board.plic.read(PLIC_REGISTER.ENABLE + ENABLE_STRIDE * context, 4) & (1 << irq)) return true;
  }
  return false;
}

function isPending({ board }: Machine, request: Request): boolean {
  return (board.plic.read(PLIC_REGISTER.PENDING, 4) & (1 << irqOf(request))) !== 0;
}
