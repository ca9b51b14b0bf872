import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { ENABLE_STRIDE, PLIC_REGISTER } from '../../devices/plic.ts';
import { IER } from '../../devices/uart-registers.ts';
import type { Machine } from '../../machine/machine.ts';
import { type Diagnosis, type Evidence, fact, formatPlace } from './diagnosis.ts';
import type { Check, Examination, Scene } from './examination.ts';
import { character, milliseconds } from './format.ts';
import { firstShut, type Gate, irqOf, type Request, type Route, routeOf } from './gates.ts';

/** More than two of xv6's ticks, so that a driver which polls at each tick gets its turn. */
const PATIENCE = 250 * CYCLES_PER_MILLISECOND;

export const blockedInput: Check = (examination) => {
  const { machine, devices } = examination;
  const { rxFifo, registers } = machine.board.uart.inspect();
  if (rxFifo.length === 0 || ((devices.pollsInput || devices.holdsOffInput) && !machine.idle)) return undefined;
  if (!(registers.IER & IER.RX_ENABLE) && !isPartlyRouted(machine, 'input')) return undefined;
  const waiting = fact('input-waiting', { count: rxFifo.length, first: character(rxFifo[0]) });
  return blocked(examination, 'input', devices.bytesRead, waiting);
};

export const blockedOutput: Check = (examination) => {
  const { machine, devices } = examination;
  if (!devices.awaitsTransmitter || devices.pollsInput || !isPartlyRouted(machine, 'output')) return undefined;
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
  const { machine, activities } = examination;
  if (machine.exitCode !== undefined) return undefined;
  const wait = examination.suspect(`${request} ${progress}`);
  // A hart with work in hand may be on its way to open the gate, as it is all through a boot.
  if (!activities.every(({ restedAt }) => restedAt >= wait.since)) return undefined;
  const route = routeOf(machine, request);
  // A hart turns interrupts off all the time, which holds back nothing unless one is pending.
  const gate = firstShut(route.gates.filter(({ name }) => name !== 'sstatus' || isPending(machine, request)));
  const { since } = examination.suspect(`${request} ${progress} ${gate?.name}`);
  if (gate?.name === 'claim' || !examination.hasWaited(since, PATIENCE)) return undefined;
  if (!activities.every(({ restedAt }) => restedAt >= since)) return undefined;
  const duration = machine.idle ? fact('all-idle') : fact('waited', { time: milliseconds(machine.now - wait.since) });
  if (!gate) return request === 'input' ? unread(examination, [waiting, duration]) : undefined;
  const [scene, history] = blame(examination, request, route, gate);
  return {
    code: `blocked-${gate.name}`,
    params: { ...gate.params, request },
    ...scene,
    evidence: [waiting, fact(`gate-${gate.name}`, gate.params), history, duration],
  };
}

/** Every gate is open, yet nothing is pending: QEMU's PLIC does not ask again. */
function unread(examination: Examination, evidence: Evidence[]): Diagnosis | undefined {
  const { completion } = examination.devices.uart;
  if (!completion.isSet || isPending(examination.machine, 'input')) return undefined;
  return { code: 'input-unread', params: {}, ...examination.sceneOf(completion), evidence };
}

/** The instruction that left a gate shut, as far as one is known. */
function blame(examination: Examination, request: Request, route: Route, gate: Gate): [Scene, Evidence] {
  const { machine, devices, places } = examination;
  const present = examination.present(machine.harts[route.hart]);
  if (gate.name === 'sstatus') return [present, fact('hart-at', { hart: route.hart, at: formatPlace(present.place) })];
  if (gate.part === 'hart') {
    const { register } = gate.params;
    const place = places.ofCsrWrite(String(register));
    if (!place) return [present, fact('never-written', { register })];
    return [{ ...present, place }, fact('written-by', { register, at: formatPlace(place) })];
  }
  const source = request === 'disk' ? devices.disk : devices.uart;
  const [register, mark] = (
    {
      ier: ['IER', devices.ier],
      priority: [gate.label, source.priority],
      enable: [`enable[${route.context}]`, devices.enables[route.context]],
      threshold: [`threshold[${route.context}]`, devices.thresholds[route.context]],
    } as const
  )[gate.name as 'ier' | 'priority' | 'enable' | 'threshold'];
  if (mark.isSet) return [examination.sceneOf(mark), fact('last-written', { register, time: milliseconds(mark.time) })];
  // The missing line belongs beside the rest of the set-up.
  const others =
    gate.name === 'ier' ? [devices.lcr] : [devices.uart.priority, devices.disk.priority, ...devices.enables];
  const beside = others.find(({ isSet }) => isSet);
  return [beside ? examination.sceneOf(beside) : present, fact('never-written', { register })];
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
