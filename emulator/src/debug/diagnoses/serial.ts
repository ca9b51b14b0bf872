import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { LCR } from '../../devices/uart-registers.ts';
import { hex } from '../../numbers.ts';
import { type Diagnosis, fact, formatPlace, MOST_CALLS } from './diagnosis.ts';
import type { Check, Examination } from './examination.ts';
import { character, milliseconds } from './format.ts';
import { firstShut, routeOf } from './gates.ts';

/** Setting the baud rate takes a few instructions. */
const LATCH_PATIENCE = 5 * CYCLES_PER_MILLISECOND;

/** Longer than it takes to find any fault that keeps a driver from reading. */
const OVERRUN_PATIENCE = 900 * CYCLES_PER_MILLISECOND;

/** A driver that has gone on reading was only too slow. Otherwise the loss may be the effect of something else. */
export const overrun: Check = (examination) => {
  const { devices } = examination;
  const loss = devices.overrun;
  if (!loss) return undefined;
  examination.suspect('overrun');
  const isReading = devices.bytesRead > loss.bytesRead;
  return isReading || examination.hasWaited(loss.time, OVERRUN_PATIENCE) ? loss.diagnosis : undefined;
};

/** Called as the byte is lost. */
export function noteOverrun(examination: Examination, lost: number): void {
  const { machine, devices } = examination;
  // A driver is not to blame for input that was sent before it had started, or after it had asked for no more.
  if (devices.overrun || machine.board.uart.typedAhead || devices.holdsOffInput) return;
  const { capacity, characterCycles, baud } = machine.board.uart.inspect();
  const route = routeOf(machine, 'input', devices.uart.claim.hart);
  const gate = devices.pollsInput ? undefined : firstShut(route.gates);
  const inHandler = gate?.name === 'claim' && examination.traps[devices.uart.claim.hart].handlers.S.isSet;
  const evidence = [fact('receiver-full', { capacity, baud, time: milliseconds(characterCycles) })];
  if (inHandler) evidence.push(fact('handler-slow', { time: milliseconds(machine.now - devices.uart.claim.time) }));
  else if (gate) evidence.push(fact(`gate-${gate.name}`, gate.params));
  const hart = machine.harts[inHandler ? devices.uart.claim.hart : route.hart];
  const calls = inHandler ? examination.places.stackOf(hart).slice(2, 2 + MOST_CALLS) : [];
  if (calls.length > 0) evidence.push(fact('call-stack', { calls: calls.map(formatPlace).join(' ← ') }));
  const diagnosis: Diagnosis = {
    code: 'receiver-overrun',
    params: { lost: character(lost) },
    ...examination.present(hart),
    evidence,
  };
  devices.overrun = { diagnosis, time: machine.now, bytesRead: devices.bytesRead };
}

/** Called during the store. */
export function overwrite(examination: Examination, lost: number): Diagnosis {
  const { machine } = examination;
  const { capacity, characterCycles, baud } = machine.board.uart.inspect();
  return {
    code: 'thr-overwritten',
    params: { lost: character(lost) },
    ...examination.present(machine.currentHart ?? machine.harts[0]),
    moment: { step: machine.steps - 1 },
    evidence: [fact('transmitter-full', { capacity, baud, time: milliseconds(characterCycles) })],
  };
}

export const latchLeftOn: Check = (examination) => {
  const { lcr, divisorWrites } = examination.devices;
  if (!lcr.isSet || !(lcr.value & LCR.BAUD_LATCH) || !examination.hasWaited(lcr.time, LATCH_PATIENCE)) return undefined;
  const { registers } = examination.machine.board.uart.inspect();
  if (!(registers.LCR & LCR.BAUD_LATCH)) return undefined;
  return {
    code: 'divisor-latch-on',
    params: {},
    ...examination.sceneOf(lcr),
    evidence: [
      fact('latch-set', { value: hex(registers.LCR, 2), time: milliseconds(lcr.time) }),
      fact('divisor-writes', { count: divisorWrites }),
    ],
  };
};
