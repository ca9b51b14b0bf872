import type { Hart } from '#emulator/cpu/hart.ts';
import { peekCsr } from '#emulator/cpu/peek.ts';
import type { CodeMap, Place } from '#emulator/debug/inspect/code-map.ts';
import type { Mode } from '#emulator/isa/privileged.ts';
import { registerNames } from '#emulator/isa/registers.ts';
import type { Probe, Target } from '../instrument.ts';

const ADDRESS_CSRS = ['sepc', 'stvec', 'mepc', 'mtvec'] as const;
const OTHER_CSRS = ['sstatus', 'sie', 'sip', 'scause', 'mstatus', 'mie', 'mip', 'mcause', 'mideleg'] as const;
type AddressCsr = (typeof ADDRESS_CSRS)[number];

export interface HartReading {
  mode: Mode;
  waiting: boolean;
  place: Place;
  /** From x0 to x31. */
  registers: bigint[];
  csrs: Record<AddressCsr | (typeof OTHER_CSRS)[number], bigint>;
  /** The function that each CSR with an address points into. */
  functions: Record<AddressCsr, string | undefined>;
}

export function attach({ run }: Target): Probe<HartReading[]> {
  return { read: () => run.machine.harts.map((hart) => readHart(hart, run.code)) };
}

function byName<Name extends string, Value>(names: readonly Name[], read: (name: Name) => Value): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, read(name)])) as Record<Name, Value>;
}

function readHart(hart: Hart, code: CodeMap): HartReading {
  const csrs = byName([...ADDRESS_CSRS, ...OTHER_CSRS], (name) => peekCsr(hart, name) ?? 0n);
  return {
    mode: hart.mode,
    waiting: hart.waiting,
    place: code.locate(hart),
    registers: registerNames.map((_, number) => hart.register(number)),
    csrs,
    functions: byName(ADDRESS_CSRS, (name) => (csrs[name] ? code.locate(hart, csrs[name]).function : undefined)),
  };
}
