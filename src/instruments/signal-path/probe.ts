import { type Gate, hartGates, type Request, routeOf } from '#emulator/debug/diagnoses/gates.ts';
import { isBefore } from '#emulator/debug/moment.ts';
import type { Machine } from '#emulator/machine/machine.ts';
import type { Probe, Target } from '../instrument.ts';
import { PATHS, type PathName, type SignalPathOptions, type Stop, type Stops } from './index.ts';
import { Journey, type Station, type Step, type Strand } from './journey.ts';
import { keyJourney } from './journeys/input.ts';
import { beginsWrite, writeJourney } from './journeys/output.ts';
import { beginsTick, tickJourney } from './journeys/timer.ts';
import { type Signal, tapFunction } from './signals.ts';

export interface PlacedGate extends Gate {
  station: Station;
  /** The signal is waiting at this gate. */
  holds: boolean;
}

export interface PathReading {
  /** Changes with each new journey. */
  number: number;
  steps: Step[];
  finished: boolean;
  leftUnread: boolean;
  hart: number;
  gates: PlacedGate[];
}

export interface SignalPathReading {
  /** Those that this program has. */
  stops: Stops;
  sstc: boolean;
  paths: Record<PathName, PathReading>;
}

/** Follow the next signal on a path, and perhaps press a key to cause one. */
export interface Follow {
  path: PathName;
  key?: number;
}

export function attach(target: Target, options: SignalPathOptions): Probe<SignalPathReading, Follow> {
  const { run } = target;
  const names = new Set(
    Object.values(options.stops).flatMap((legs) =>
      Object.values<Stop[]>(legs)
        .flat()
        .map(({ name }) => name),
    ),
  );
  const taps = new Map([...names].map((name) => [name, tapFunction(target, name, (signal) => follower.hear(signal))]));
  const functions = [...names].filter((name) => taps.get(name)?.length);
  const stops = presentStops(options.stops, functions);
  const follower = new Follower(target, stops);
  const stopListening = run.session.listen({
    event: (event) => follower.hear(event),
    discarded(from) {
      for (const path of PATHS) follower.journeys[path].forgetAfter(from);
    },
  });
  return {
    read() {
      const [input, output, timer] = PATHS.map((path) => follower.read(path));
      return { stops, sstc: run.machine.harts[timer.hart].hasSstc, paths: { input, output, timer } };
    },
    receive({ path, key }) {
      follower.arm(path);
      if (key !== undefined) run.type(Uint8Array.of(key));
      run.resume();
    },
    close() {
      for (const stop of [stopListening, ...[...taps.values()].flat()]) stop();
    },
  };
}

/** Keeps one journey on each path. Every key starts one, but writes and ticks come too often for that. */
class Follower {
  readonly journeys: Record<PathName, Journey>;
  private readonly armed = new Set<PathName>(['output', 'timer']);
  /** Nobody chose the tick on show, and it stopped no program, so the first that does may take its place. */
  private wantsPreemption = true;
  private readonly numbers = { input: 0, output: 0, timer: 0 };
  private readonly target: Target;
  private readonly stops: Stops;

  constructor(target: Target, stops: Stops) {
    this.target = target;
    this.stops = stops;
    this.journeys = { input: new Journey(target.run), output: new Journey(target.run), timer: new Journey(target.run) };
  }

  arm(path: PathName): void {
    this.armed.add(path);
    if (path === 'timer') this.wantsPreemption = false;
  }

  hear(signal: Signal): void {
    const { journeys, stops, armed } = this;
    for (const path of PATHS) journeys[path].hear(signal);
    if (signal.type === 'uart-typed') {
      this.begin('input', (journey) => keyJourney(journey, stops.input, signal));
      armed.add('output');
    } else if (armed.has('output') && beginsWrite(journeys.output, stops.output, signal)) {
      this.begin('output', (journey) => writeJourney(journey, stops.output, signal));
    } else if (beginsTick(journeys.timer, signal)) {
      const preempts = this.wantsPreemption && this.target.run.machine.harts[signal.hart].mode === 'U';
      if (preempts) this.wantsPreemption = false;
      if (preempts || armed.has('timer')) this.begin('timer', (journey) => tickJourney(journey, stops.timer, signal));
    }
  }

  read(path: PathName): PathReading {
    const { machine, session } = this.target.run;
    const journey = this.journeys[path];
    const { steps, finished, leftUnread, awaiting } = journey;
    const wanted = journey.hart ?? awaiting?.hart ?? 0;
    const { hart, gates } = path === 'timer' ? timerGates(machine, wanted) : deviceGates(machine, path, wanted);
    // In the past the gates are as they were then, and hold nothing that had not yet come to them.
    const isWaiting = awaiting && !isBefore(session.moment, steps[steps.length - 1].moment);
    const holding = isWaiting ? gates.find((gate) => holds(machine, hart, gate, awaiting.pin)) : undefined;
    return {
      number: this.numbers[path],
      steps,
      finished,
      leftUnread,
      hart: journey.hart ?? hart,
      gates: gates.map((gate) => ({ ...gate, holds: gate === holding })),
    };
  }

  private begin(path: PathName, strand: (journey: Journey) => Strand): void {
    const journey = new Journey(this.target.run);
    this.journeys[path] = journey;
    this.numbers[path]++;
    this.armed.delete(path);
    journey.follow(strand(journey));
  }
}

interface Gates {
  hart: number;
  gates: Omit<PlacedGate, 'holds'>[];
}

function deviceGates(machine: Machine, request: Request, preferred: number): Gates {
  const { hart, gates } = routeOf(machine, request, preferred);
  return { hart, gates: gates.map((gate) => ({ ...gate, station: gate.part })) };
}

function timerGates(machine: Machine, id: number): Gates {
  const hart = machine.harts[id];
  const at = (station: Station, gates: Gate[]): Gates['gates'] => gates.map((gate) => ({ ...gate, station }));
  if (hart.hasSstc) return { hart: id, gates: at('hart', hartGates(hart, 'STIP')) };
  return { hart: id, gates: [...at('hart', hartGates(hart, 'MTIP')), ...at('software', hartGates(hart, 'SSIP'))] };
}

/** A hart may wait in `wfi` with interrupts off, but only while none is pending. */
function holds({ harts }: Machine, hart: number, { open, name, params }: Gate, pin: string | undefined): boolean {
  return !open && (pin === undefined || params.pin === pin) && !(name === 'sstatus' && harts[hart].waiting);
}

function presentStops({ input, output, timer }: Stops, functions: string[]): Stops {
  const present = <Legs extends Record<string, Stop[]>>(legs: Legs): Legs =>
    Object.fromEntries(
      Object.entries(legs).map(([leg, stops]) => [leg, stops.filter(({ name }) => functions.includes(name))]),
    ) as Legs;
  return { input: present(input), output: present(output), timer: present(timer) };
}
