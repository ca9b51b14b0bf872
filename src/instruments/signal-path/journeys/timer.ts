import type { InterruptName } from '#emulator/isa/privileged.ts';
import type { Stops } from '../index.ts';
import { Calls, type Journey, type Station, type Strand } from '../journey.ts';
import type { Signal } from '../signals.ts';
import { trapStep } from './interrupt.ts';

type Fire = Extract<Signal, { type: 'timer-fire' }>;

/** The tick of a hart with work in hand has the longer story, so a waiting hart's counts only when all wait. */
export function beginsTick({ run: { machine } }: Journey, signal: Signal): signal is Fire {
  if (signal.type !== 'timer-fire') return false;
  return !machine.harts[signal.hart].waiting || machine.harts.every(({ waiting }) => waiting);
}

/** A tick's journey: through M mode and a software interrupt, or with Sstc straight to S mode. */
export function* tickJourney(journey: Journey, stops: Stops['timer'], fire: Fire): Strand {
  journey.hart = fire.hart;
  journey.add(journey.inHardware('timer', fire, { kind: 'fired', register: fire.timer }));
  let pin: InterruptName | undefined = 'STIP';
  if (fire.timer === 'mtimecmp') {
    yield* untilTrap(journey, fire, 'MTIP', 'machine-trap');
    pin = yield* inHandler(journey, fire, 'M', new Calls(journey, 'machine', stops.machine));
  }
  if (!pin) return;
  yield* untilTrap(journey, fire, pin, 'trap');
  yield* inHandler(journey, fire, 'S', new Calls(journey, 'supervisor', stops.supervisor));
}

function* untilTrap(journey: Journey, { hart }: Fire, pin: InterruptName, station: Station): Strand {
  journey.awaiting = { pin, hart };
  for (let woken = pin === 'SSIP'; ; ) {
    const signal = yield;
    if (!('hart' in signal) || signal.hart !== hart) continue;
    if (signal.type === 'pending' && signal.name === pin && signal.high) {
      journey.add(journey.inHardware('hart', signal, { kind: 'pin', pin }, hart));
    } else if (signal.type === 'wake' && !woken) {
      woken = true;
      journey.add(journey.inHardware('hart', signal, { kind: 'wake' }, hart));
    } else if (signal.type === 'trap' && signal.cause === pin) {
      journey.awaiting = undefined;
      return journey.add(trapStep(journey, station, signal));
    }
  }
}

/** Gives the S-mode interrupt that the handler leaves pending. In S mode it ends at the last function, which may switch away. */
function* inHandler(journey: Journey, fire: Fire, mode: 'M' | 'S', calls: Calls): Strand<InterruptName | undefined> {
  const { hart, timer: register } = fire;
  const entry = mode === 'M' ? 'machine-trap' : 'trap';
  let mustArm = (mode === 'M') === (register === 'mtimecmp');
  let raised: InterruptName | undefined;
  for (;;) {
    const signal = yield;
    if (!('hart' in signal) || signal.hart !== hart) continue;
    const arrivals = calls.arrive(signal);
    journey.add(...arrivals);
    const station = calls.station ?? entry;
    if (signal.type === 'timer-set' && signal.timer === register && mustArm) {
      mustArm = false;
      const cycles = signal.deadline === null ? null : signal.deadline - signal.time;
      journey.add(journey.inCode(station, signal, { kind: 'armed', register, cycles }));
    } else if (signal.type === 'pending' && mode === 'M' && signal.high && /^S[ST]IP$/.test(signal.name)) {
      raised = signal.name;
      journey.add(journey.inCode('software', signal, { kind: 'raised', pin: raised }));
    } else if (signal.type === 'pending' && mode === 'S' && !signal.high && signal.name === 'SSIP') {
      journey.add(journey.inCode(station, signal, { kind: 'cleared', pin: signal.name }));
    } else if (signal.type === 'trap-return' && signal.from === mode) {
      const happening = mustArm ? ({ kind: 'unarmed', register } as const) : ({ kind: 'return' } as const);
      journey.add(journey.inCode(raised ? 'software' : entry, signal, happening, signal.pc));
      // A tick that finds the last one still pending raises nothing new.
      return raised ?? (journey.run.machine.harts[hart].softwarePending ? 'SSIP' : undefined);
    } else if (mode === 'S' && arrivals.length > 0 && calls.complete && !mustArm) {
      return undefined;
    }
  }
}
