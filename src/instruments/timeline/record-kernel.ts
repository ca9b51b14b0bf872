import { type DebugInfo, sizeOf } from '#emulator/debug/info/index.ts';
import { momentOf } from '#emulator/debug/moment.ts';
import type { Machine } from '#emulator/machine/machine.ts';
import { type Lock, LockTable } from '../kernel/locks.ts';
import type { KernelNames } from '../kernel/names.ts';
import { ProcessTable } from '../kernel/processes.ts';
import type { Taps } from '../recorder.ts';
import { memberOf, type Variable } from '../variables.ts';
import { change, type Look, type Row } from './rows.ts';

/** Rows that need the kernel's types, by hart. Undefined without them. */
type KernelRows = Row['track'][] | undefined;

function onStore(taps: Taps, variable: Variable | undefined, hit: (hart: number) => void): void {
  if (!variable) return;
  taps.onAccess({
    address: variable.address,
    length: sizeOf(variable.type),
    on: 'write',
    hit: ({ hart }) => hit(hart),
  });
}

export function recordProcesses(machine: Machine, debug: DebugInfo, taps: Taps, names: KernelNames): KernelRows {
  const table = new ProcessTable(machine.ram, debug, names);
  if (table.slots.length === 0 || !table.current[0]) return undefined;
  const rows = machine.harts.map(() => taps.track<Look | undefined>());
  const look = (hart: number): void => {
    const process = table.runningOn(hart);
    const label = process && `${process.name} (${process.pid ?? process.slot})`;
    change(rows[hart], momentOf(machine), label ? { label, weight: 'medium' } : undefined);
  };
  for (const { id } of machine.harts) {
    look(id);
    onStore(taps, table.current[id], () => look(id));
  }
  // `exec` renames a process.
  taps.onEvent((event) => {
    if (event.type === 'trap-return' && event.to === 'U') look(event.hart);
  });
  return rows;
}

interface Holdings {
  /** In the order in which they were taken. */
  held: Lock[];
  wanted?: Lock;
}

/** Follows the stores to each lock, so it is right however `acquire` and `release` are written. */
export function recordLocks(machine: Machine, debug: DebugInfo, taps: Taps, names: KernelNames): KernelRows {
  const table = new LockTable(machine.ram, debug, names);
  if (table.locks.length === 0) return undefined;
  const rows = machine.harts.map(() => taps.track<Look | undefined>());
  const holdings = machine.harts.map(() => taps.track<Holdings>());
  const heldBy = (hart: number): Lock[] => holdings[hart].latest?.held ?? [];
  const holdersOf = (lock: Lock): number[] => [...holdings.keys()].filter((hart) => heldBy(hart).includes(lock));
  const set = (hart: number, now: Holdings): void => {
    holdings[hart].add(momentOf(machine), now);
    change(rows[hart], momentOf(machine), lookOfHoldings(now));
  };
  const take = (hart: number, lock: Lock): void => set(hart, { held: [...heldBy(hart), lock] });
  const drop = (hart: number, lock: Lock): void => set(hart, { held: heldBy(hart).filter((other) => other !== lock) });

  for (const lock of table.locks) {
    const noteHolder = (): void => {
      const hart = table.holderOf(lock);
      if (hart !== undefined && hart < rows.length && !heldBy(hart).includes(lock)) take(hart, lock);
    };
    noteHolder();
    onStore(taps, memberOf(lock, names.locks.holder), noteHolder);
    onStore(taps, memberOf(lock, names.locks.held), (hart) => {
      const holders = holdersOf(lock);
      if (!table.isHeld(lock)) for (const holder of holders.includes(hart) ? [hart] : holders) drop(holder, lock);
      else if (holders.length === 0) take(hart, lock);
      else if (holdings[hart].latest?.wanted !== lock) set(hart, { held: heldBy(hart), wanted: lock });
    });
  }
  return rows;
}

function lookOfHoldings({ held, wanted }: Holdings): Look | undefined {
  const label = held.map(({ path }) => path).join(' + ');
  if (wanted) return { label: `↻ ${wanted.path}`, weight: 'alarm', detail: wanted.path };
  return label ? { label, weight: held.length > 1 ? 'strong' : 'medium' } : undefined;
}
