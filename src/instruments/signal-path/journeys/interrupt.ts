import { UART_IRQ } from '#emulator/machine/map.ts';
import type { Stop } from '../index.ts';
import { Calls, type Journey, type Station, type Step, type Strand } from '../journey.ts';
import type { Signal } from '../signals.ts';

type Trap = Extract<Signal, { type: 'trap' }>;

/** A hart on its way to the claim register. Several may be, and only one is told. */
interface Contender {
  steps: Step[];
  calls: Calls;
  trap?: Trap;
}

export interface Handler {
  hart: number;
  calls: Calls;
  /** The mode that it runs in. */
  mode: string;
}

const isExternal = (name: string): boolean => name.endsWith('EIP');

export function trapStep(journey: Journey, station: Station, trap: Trap): Step {
  const { machine, code } = journey.run;
  const handler = code.locate(machine.harts[trap.hart], trap.handler).function ?? trap.handler;
  return journey.inCode(station, trap, { kind: 'trap', mode: trap.to, handler }, trap.pc);
}

/** From the UART's line to a hart's claim. It gives up, with no handler, at a signal that `overtakes` it. */
export function* untilClaimed(
  journey: Journey,
  stops: Stop[],
  line: 'line' | 'room',
  overtakes: (signal: Signal) => boolean = () => false,
): Strand<Handler | undefined> {
  const contenders = new Map<number, Contender>();
  const seen = new Set<string>();
  journey.awaiting = {};
  for (;;) {
    const signal = yield;
    const claimed = signal.type === 'plic-claim' && signal.irq === UART_IRQ;
    if (claimed || overtakes(signal)) {
      journey.awaiting = undefined;
      journey.tentative = [];
      return claimed ? win(journey, signal, contenders.get(signal.hart) ?? contender(journey, stops)) : undefined;
    }
    const step = requestStep(journey, signal, line);
    if (step && !seen.has(signal.type)) journey.add(step);
    if (step) seen.add(signal.type);
    else if ('hart' in signal) contend(journey, stops, contenders, signal);
  }
}

/** The rest of a handler, to its return. */
export function* untilReturn(journey: Journey, { hart, calls, mode }: Handler): Strand {
  const first: Station = calls.station ?? 'trap';
  for (;;) {
    const signal = yield;
    if (!('hart' in signal) || signal.hart !== hart) continue;
    journey.add(...calls.arrive(signal));
    if (signal.type === 'plic-complete' && signal.irq === UART_IRQ) {
      journey.add(journey.inCode(first, signal, { kind: 'complete', irq: signal.irq }));
    } else if (signal.type === 'trap-return' && signal.from === mode) {
      return journey.add(journey.inCode('trap', signal, { kind: 'return' }, signal.pc));
    }
  }
}

function requestStep(journey: Journey, signal: Signal, line: 'line' | 'room'): Step | undefined {
  if (signal.type === 'uart-timeout' && line === 'line') return journey.inHardware('uart', signal, { kind: 'timeout' });
  if (!('irq' in signal) || signal.irq !== UART_IRQ) return undefined;
  if (signal.type === 'irq-line' && signal.high) return journey.inHardware('uart', signal, { kind: line });
  if (signal.type !== 'plic-pending') return undefined;
  return journey.inHardware('plic', signal, { kind: 'pending', irq: signal.irq });
}

function contender(journey: Journey, stops: Stop[], ...steps: Step[]): Contender {
  return { steps, calls: new Calls(journey, 'handler', stops) };
}

function contend(
  journey: Journey,
  stops: Stop[],
  all: Map<number, Contender>,
  signal: Signal & { hart: number },
): void {
  const { hart } = signal;
  const own = all.get(hart);
  if (signal.type === 'pending' && isExternal(signal.name) && !own?.trap) {
    const step = journey.inHardware('hart', signal, { kind: 'pin', pin: signal.name }, hart);
    if (signal.high) all.set(hart, contender(journey, stops, step));
    else all.delete(hart);
  } else if (signal.type === 'wake' && own?.steps.length === 1) {
    own.steps.push(journey.inHardware('hart', signal, { kind: 'wake' }, hart));
  } else if (signal.type === 'trap' && isExternal(signal.cause)) {
    const before = own && !own.trap ? own.steps : [];
    all.set(hart, { ...contender(journey, stops, ...before, trapStep(journey, 'trap', signal)), trap: signal });
  } else if (signal.type === 'trap-return' && signal.from === own?.trap?.to) {
    all.delete(hart);
  } else if (signal.type === 'call' && own?.trap) {
    own.steps.push(...own.calls.arrive(signal));
  } else {
    return;
  }
  const [leader] = [...all].sort(([, a], [, b]) => b.steps.length - a.steps.length);
  journey.tentative = leader?.[1].steps ?? [];
  journey.awaiting = leader?.[1].trap ? undefined : { hart: leader?.[0] };
}

function win(journey: Journey, claim: Extract<Signal, { type: 'plic-claim' }>, { steps, calls }: Contender): Handler {
  const { hart, irq } = claim;
  journey.hart = hart;
  journey.add(...steps, journey.inCode(calls.station ?? 'trap', claim, { kind: 'claim', irq }));
  return { hart, calls, mode: journey.run.machine.harts[hart].mode };
}
