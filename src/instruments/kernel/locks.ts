import type { Hart } from '#emulator/cpu/hart.ts';
import { type DebugFunction, type DebugInfo, findMember, type Type } from '#emulator/debug/info/index.ts';
import type { ByteStore } from '#emulator/devices/device.ts';
import { elementsOf, findVariable, memberOf, readInteger, readScalar, type Variable } from '../variables.ts';
import type { KernelNames } from './names.ts';

export interface Lock extends Variable {
  /** As C names it: `cons.lock`, `proc[2].lock`. */
  path: string;
}

/** More than any kernel has in its globals, and few enough to read on every frame. */
const MAX_LOCKS = 1024;
const [OPCODE_MASK, ATOMIC_OPCODE] = [0x7f, 0x2f];

/** A kernel's spinlocks, read from its memory. */
export class LockTable {
  /** Those in global variables, however deep. */
  readonly locks: Lock[] = [];
  /** Undefined if the program has no such struct, or the struct does not say whether it is held. */
  readonly type?: Type;
  private readonly ram: ByteStore;
  private readonly debug: DebugInfo;
  private readonly names: KernelNames['locks'];
  private readonly cpus: Variable[];

  constructor(ram: ByteStore, debug: DebugInfo, { locks, cpus }: KernelNames) {
    this.ram = ram;
    this.debug = debug;
    this.names = locks;
    this.cpus = elementsOf(findVariable(debug, cpus.table));
    const type = debug.type(locks.type);
    if (!type || !findMember(type, locks.held)) return;
    this.type = type;
    for (const global of debug.globals) this.collect(global, global.name);
  }

  isHeld(lock: Variable): boolean {
    return Boolean(readScalar(this.ram, memberOf(lock, this.names.held)));
  }

  /** Undefined for the few instructions in which a held lock does not name its holder. */
  holderOf(lock: Variable): number | undefined {
    const address = readScalar(this.ram, memberOf(lock, this.names.holder));
    const hart = this.cpus.findIndex((cpu) => cpu.address === address);
    return hart < 0 ? undefined : hart;
  }

  /** The lock that a hart cannot get past: it is in `acquire`, the lock is held, and its swap has not won it. */
  spunOnBy(hart: Hart): Variable | undefined {
    const { debug, type, names } = this;
    const pc = Number(hart.pc);
    const inside = hart.mode === 'U' ? undefined : debug.functionAt(pc);
    if (!type || inside?.name !== names.acquire) return undefined;
    const location = debug.localsAt(pc).find((local) => local.parameter)?.location;
    if (!location || !('register' in location)) return undefined;
    const lock = { address: Number(hart.register(location.register)), type };
    if (!this.isHeld(lock)) return undefined;
    const swap = this.swapIn(inside);
    if (!swap) return (this.holderOf(lock) ?? hart.id) === hart.id ? undefined : lock;
    const hasLost = debug.lineAt(pc)?.line === debug.lineAt(swap.address)?.line && hart.register(swap.result) !== 0n;
    return pc <= swap.address || hasLost ? lock : undefined;
  }

  /** The first atomic instruction of a function, and the register in which it leaves the old value. */
  private swapIn({ start, end }: DebugFunction): { address: number; result: number } | undefined {
    for (let address = start; address < end; ) {
      const low = readInteger(this.ram, address, 2);
      if ((low & OPCODE_MASK) === ATOMIC_OPCODE) return { address, result: (low >> 7) & 31 };
      address += (low & 3) === 3 ? 4 : 2;
    }
    return undefined;
  }

  private collect(variable: Variable, path: string): void {
    const { address, type } = variable;
    if (this.locks.length === MAX_LOCKS || !this.hasLock(type)) return;
    if (this.isLock(type)) this.locks.push({ address, type, path });
    else if ('members' in type) {
      for (const { name, offset, type: inner } of type.members) {
        this.collect({ address: address + offset, type: inner }, name ? `${path}.${name}` : path);
      }
    } else for (const [index, element] of elementsOf(variable).entries()) this.collect(element, `${path}[${index}]`);
  }

  private isLock(type: Type): boolean {
    return type.kind === 'struct' && type.name === this.names.type;
  }

  private hasLock(type: Type): boolean {
    if (type.kind === 'array') return this.hasLock(type.of);
    return this.isLock(type) || ('members' in type && type.members.some((member) => this.hasLock(member.type)));
  }
}
