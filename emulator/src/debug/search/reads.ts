import type { Hart } from '../../cpu/hart.ts';
import { activeRoot, peekBytes } from '../../cpu/peek.ts';
import type { Machine } from '../../machine/machine.ts';
import { AddressSpace } from '../inspect/address-space.ts';

/** A `read` that has returned to its process. */
export interface Read {
  hart: number;
  bytes: number[];
}

export interface ReadsState {
  done: readonly Read[];
  /** The page tables of the processes that were stopped by an interrupt, and not by a system call. */
  interrupted: ReadonlySet<number | undefined>;
}

const [RESULT, BUFFER, CALL_NUMBER] = [10, 11, 17];
const LONGEST_READ = 4096;

/**
 * Sees what processes are given, at the return to user mode, so it needs no name from the kernel. It relies on the
 * usual convention: the call's number in `a7`, its buffer in `a1` and its result in `a0`.
 */
export class Reads {
  /** Replaced and never changed, so that it can be kept and put back. */
  state: ReadsState = { done: [], interrupted: new Set() };
  private readonly call: bigint;

  constructor(machine: Machine, call: number) {
    this.call = BigInt(call);
    machine.observe((event) => {
      if (event.type === 'trap-return' && event.to === 'U') this.returnTo(machine.harts[event.hart]);
      if (event.type === 'trap' && event.from === 'U' && event.interrupt) this.interrupt(machine.harts[event.hart]);
    });
  }

  private interrupt(hart: Hart): void {
    const process = AddressSpace.below(hart).root;
    this.state = { ...this.state, interrupted: new Set(this.state.interrupted).add(process) };
  }

  private returnTo(hart: Hart): void {
    const { done } = this.state;
    const interrupted = new Set(this.state.interrupted);
    if (interrupted.delete(activeRoot(hart))) {
      this.state = { done, interrupted };
    } else if (hart.register(CALL_NUMBER) === this.call && hart.register(RESULT) <= LONGEST_READ) {
      const bytes = peekBytes(hart, hart.register(BUFFER), Number(hart.register(RESULT))) ?? [];
      this.state = { done: [...done, { hart: hart.id, bytes: [...bytes] }], interrupted };
    }
  }
}
