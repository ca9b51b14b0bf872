import type { HartEvent } from '#emulator/cpu/events.ts';
import type { DebugInfo } from '#emulator/debug/info/index.ts';
import { type Moment, momentOf } from '#emulator/debug/moment.ts';
import type { Mode } from '#emulator/isa/privileged.ts';
import type { Machine } from '#emulator/machine/machine.ts';
import type { KernelNames } from '../kernel/names.ts';
import type { Taps } from '../recorder.ts';
import type { Track } from '../track.ts';
import { recordLocks, recordProcesses } from './record-kernel.ts';
import { change, type Look, type Row, type RowKind } from './rows.ts';

const MODES: Record<Mode, Look> = {
  U: { label: 'U', weight: 'light' },
  S: { label: 'S', weight: 'medium' },
  M: { label: 'M', weight: 'strong' },
};

const [A0, A1] = [10, 11];
/** Deeper than this, the program is in a trap loop. */
const DEEPEST_NESTING = 8;
/** More threads than any kernel here has. */
const MAX_THREADS = 256;

/** For each hart: its mode, its process, the trap that it is handling and its locks. */
export function recordHarts(machine: Machine, debug: DebugInfo, taps: Taps, kernel?: KernelNames): Row[] {
  const tracks: [RowKind, Row['track'][] | undefined][] = [
    ['mode', recordModes(machine, taps)],
    ['process', kernel && recordProcesses(machine, debug, taps, kernel)],
    ['trap', recordTraps(machine, debug, taps, kernel)],
    ['locks', kernel && recordLocks(machine, debug, taps, kernel)],
  ];
  return machine.harts.flatMap(({ id }) =>
    tracks.flatMap(([kind, byHart]): Row[] => (byHart ? [{ lane: `hart-${id}`, kind, track: byHart[id] }] : [])),
  );
}

/** A hart that waits in `wfi` leaves its row empty. */
function recordModes(machine: Machine, taps: Taps): Row['track'][] {
  const rows = machine.harts.map(() => taps.track<Look | undefined>());
  for (const { id, waiting, mode } of machine.harts) rows[id].add(momentOf(machine), waiting ? undefined : MODES[mode]);
  taps.onEvent((event) => {
    if (event.type === 'trap' || event.type === 'trap-return') change(rows[event.hart], event, MODES[event.to]);
    else if (event.type === 'wait') change(rows[event.hart], event, undefined);
    else if (event.type === 'wake') change(rows[event.hart], event, MODES[machine.harts[event.hart].mode]);
  });
  return rows;
}

/**
 * The innermost trap that has not returned. A thread that sleeps or yields within a trap takes it along, and brings
 * it back on whichever hart runs that thread next.
 */
function recordTraps(machine: Machine, debug: DebugInfo, taps: Taps, kernel?: KernelNames): Row['track'][] {
  const rows = machine.harts.map(() => taps.track<Look | undefined>());
  const nestings = machine.harts.map(() => taps.track<Look[]>());
  const nest = (hart: number, moment: Moment, traps: Look[]): void => {
    nestings[hart].add(moment, traps);
    if (rows[hart].latest !== traps.at(-1)) rows[hart].add(moment, traps.at(-1));
  };
  taps.onEvent((event) => {
    if (event.type !== 'trap' && event.type !== 'trap-return') return;
    const outer = (event.type === 'trap' ? event.from : event.to) === 'U' ? [] : (nestings[event.hart].latest ?? []);
    const traps = event.type === 'trap' ? [...outer, lookOfTrap(event, debug)] : outer.slice(0, -1);
    nest(event.hart, event, traps.slice(-DEEPEST_NESTING));
  });

  const switcher = kernel && debug.symbol(kernel.switch);
  const parked = new Map<bigint, Track<Look[]>>();
  if (!switcher) return rows;
  taps.onReach(switcher.address, (hart) => {
    const [leaving, coming] = [hart.register(A0), hart.register(A1)];
    if (!parked.has(leaving) && parked.size < MAX_THREADS) parked.set(leaving, taps.track());
    parked.get(leaving)?.add(momentOf(machine), nestings[hart.id].latest ?? []);
    nest(hart.id, momentOf(machine), parked.get(coming)?.latest ?? []);
  });
  return rows;
}

function lookOfTrap({ interrupt, cause, from, pc }: Extract<HartEvent, { type: 'trap' }>, debug: DebugInfo): Look {
  const detail = (from !== 'U' && debug.symbolAt(Number(pc))?.name) || `${from} ${pc}`;
  if (cause.startsWith('ecall')) return { label: 'ecall', weight: 'medium', detail };
  return { label: cause, weight: interrupt ? 'strong' : 'alarm', detail };
}
