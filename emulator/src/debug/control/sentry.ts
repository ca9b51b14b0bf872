import type { Hart } from '../../cpu/hart.ts';
import type { Machine } from '../../machine/machine.ts';
import { AddressSpace } from '../inspect/address-space.ts';
import type { Code, CodeMap } from '../inspect/code-map.ts';
import type { Target } from './stops.ts';

/** An access that a watchpoint saw. Only a device register has a `value`. */
export interface Access {
  write: boolean;
  value?: number;
}

type Disarm = () => void;

/** Keeps one resolved stop armed on a machine. It reports in replays too, which is how they find the last hit. */
export class Sentry {
  private readonly machine: Machine;
  private readonly map: CodeMap;
  private readonly report: (hart: Hart, access?: Access) => void;
  private readonly disarms: Disarm[] = [];
  private readonly userCode: Code[] = [];
  /** For each hart, the breakpoints in the user program that it last ran, by physical address. */
  private readonly userBreakpoints: Map<number, Disarm>[];

  constructor(machine: Machine, map: CodeMap, target: Target, report: Sentry['report']) {
    this.machine = machine;
    this.map = map;
    this.report = report;
    this.userBreakpoints = machine.harts.map(() => new Map());
    if ('code' in target) this.armCode(target.code);
    else this.disarms.push(machine.ram.contains(target.address, 1) ? this.watchRam(target) : this.watchDevice(target));
  }

  /** Call when the machine has jumped in time, since other programs may be running there. */
  rearm(): void {
    for (const hart of this.machine.harts) this.armUserCode(hart);
  }

  close(): void {
    for (const disarm of [...this.disarms, ...this.userBreakpoints.flatMap((armed) => [...armed.values()])]) disarm();
  }

  private armCode(code: Code[]): void {
    const { machine, map } = this;
    for (const { binary, address } of code) {
      if (binary === map.kernel)
        this.disarms.push(machine.breakpoints.add(map.physical(address) ?? address, this.report));
      else this.userCode.push({ binary, address });
    }
    if (this.userCode.length === 0) return;
    // A kernel puts a program wherever it likes, so the breakpoints are placed on each return from a trap.
    this.disarms.push(
      machine.observe((event) => event.type === 'trap-return' && this.armUserCode(machine.harts[event.hart])),
    );
    this.rearm();
  }

  private armUserCode(hart: Hart): void {
    // Machine mode goes back to what it interrupted, and passes through here as it does.
    if (hart.mode !== 'U') return;
    const armed = this.userBreakpoints[hart.id];
    const space = AddressSpace.of(hart);
    const present = this.userCode.filter((code) => this.map.find(space, BigInt(code.address))?.binary === code.binary);
    const wanted = new Set(present.map(({ address }) => space.physical(BigInt(address)) ?? 0));
    for (const [address, disarm] of armed) if (!wanted.has(address) && armed.delete(address)) disarm();
    for (const address of wanted) {
      if (armed.has(address)) continue;
      const onReach = (arrived: Hart): unknown => arrived === hart && hart.mode === 'U' && this.report(hart);
      armed.set(address, this.machine.breakpoints.add(address, onReach));
    }
  }

  private watchRam({ address, length, on }: Exclude<Target, { code: Code[] }>): Disarm {
    const { watchpoints, harts } = this.machine;
    return watchpoints.add({ address, length, on, hit: ({ hart, write }) => this.report(harts[hart], { write }) });
  }

  private watchDevice({ address, length, on }: Exclude<Target, { code: Code[] }>): Disarm {
    return this.machine.observe((event) => {
      if (event.type !== 'mmio' || on === (event.write ? 'read' : 'write')) return;
      if (event.address >= address + length || event.address + event.size <= address) return;
      this.report(this.machine.harts[event.hart], { write: event.write, value: event.value });
    });
  }
}
