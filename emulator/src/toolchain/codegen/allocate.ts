/**
 * Register allocation. Values choose in order of how much they gain, and each keeps one home for its whole life, so a
 * reader who has found a variable in `s1` will find it there until the function returns.
 */
import {
  CALLEE_SAVED,
  CALLEE_SAVED_MASK,
  CALLER_SAVED_MASK,
  FIRST_VIRTUAL,
  inMask,
  isVirtual,
  maskOf,
  registerList,
} from '../ir/abi.ts';
import type { Invariant, IrFunction, Reg } from '../ir/ir.ts';
import type { BackEndReporter } from '../ir/messages.ts';
import { type Costs, estimateCosts } from './costs.ts';
import { findLifetimes, type Lifetimes } from './liveness.ts';
import { Occupancy } from './occupancy.ts';

export type Home =
  | { readonly kind: 'register'; readonly register: Reg }
  /** A word of the frame, counted from the first spill slot. */
  | { readonly kind: 'slot'; readonly index: number }
  | { readonly kind: 'remade'; readonly recipe: Invariant };

export interface Allocation {
  /** By register. Absent for one that the function never mentions. */
  readonly homes: readonly Home[];
  readonly slotCount: number;
  /** The machine registers that the function, or what it calls, may change. */
  readonly written: number;
}

/** a0 to a5 come first because compressed instructions can name them. */
const FOR_SHORT_LIVES = [...registerList('a5 a4 a3 a2 a1 a0 a6 a7 t0 t1 t2 t3 t4'), ...CALLEE_SAVED];
/** a4 and a5 are left for the steps of expressions. */
const FOR_LONG_LIVES = [...registerList('a3 a2 a1 a0 a6 a7 t0 t1 t2 t3 t4'), ...CALLEE_SAVED];
const ALLOCATABLE = maskOf(FOR_SHORT_LIVES);
/**
 * What a constant or an address must gain to be given a saved register. It is well above the cost of saving one: a
 * driver's loops are short, and `ld a5, uart_tx_r` is easier to read than `ld a5, 0(s3)`.
 */
const WORTH_SAVING = 40;

const MACHINE_HOMES = Array.from({ length: FIRST_VIRTUAL }, (_, register): Home => ({ kind: 'register', register }));

class Allocator {
  readonly homes: Home[];
  slotCount = 0;
  written = 0;
  private readonly code: IrFunction;
  private readonly costs: Costs;
  private readonly lifetimes: Lifetimes;
  private readonly occupancy: Occupancy;
  private readonly available: number;

  constructor(code: IrFunction, reserved: number) {
    this.code = code;
    this.costs = estimateCosts(code);
    this.lifetimes = findLifetimes(code, this.costs);
    this.occupancy = new Occupancy(this.lifetimes.pointCount);
    this.available = ALLOCATABLE & ~reserved;
    this.homes = MACHINE_HOMES.concat(new Array(code.registerCount - FIRST_VIRTUAL));
  }

  /** Marks the machine registers that instructions name or destroy. Gives the virtual registers, as they first appear. */
  takeFixedRegisters(): Set<Reg> {
    const virtual = new Set<Reg>();
    let point = 0;
    for (const block of this.code.blocks) {
      for (const instruction of block.instructions) {
        if (instruction.op === 'call') this.take([point + 1, point + 1], CALLER_SAVED_MASK);
        if (instruction.op === 'assembly') this.take([point, point + 1], instruction.clobbers);
        for (const register of instruction.uses) if (isVirtual(register)) virtual.add(register);
        for (const register of instruction.defs) {
          if (isVirtual(register)) virtual.add(register);
          else this.written |= 1 << register;
        }
        point += 2;
      }
    }
    for (let register = 0; register < FIRST_VIRTUAL; register++) {
      this.occupancy.take(this.lifetimes.ranges[register] ?? [], 1 << register);
    }
    return virtual;
  }

  placeAll(registers: Set<Reg>): void {
    const { benefits, partners } = this.costs;
    const [long, short]: Reg[][] = [[], []];
    for (const register of registers) {
      if (this.code.unspillable.has(register)) this.place(register, FOR_SHORT_LIVES, 0);
      else if (this.lifetimes.longLived.has(register) || this.code.named.has(register)) long.push(register);
      else short.push(register);
    }
    // A parameter should be able to stay where it arrived, even if others choose first.
    const wanted = long.flatMap((register) => partners.get(register) ?? []).map(({ register }) => register);
    const avoided = maskOf(wanted.filter((register) => !isVirtual(register)));
    for (const register of long.sort((a, b) => benefits[b] - benefits[a]))
      this.place(register, FOR_LONG_LIVES, avoided);
    for (const register of short) this.place(register, FOR_SHORT_LIVES, 0);
  }

  private take(ranges: number[], mask: number): void {
    this.occupancy.take(ranges, mask);
    this.written |= mask;
  }

  private place(virtual: Reg, order: Reg[], avoided: number): void {
    const ranges = this.lifetimes.ranges[virtual];
    const recipe = this.costs.recipes.get(virtual);
    let free = ranges ? this.available & ~this.occupancy.takenIn(ranges) : 0;
    if (recipe && this.costs.benefits[virtual] < WORTH_SAVING) free &= ~CALLEE_SAVED_MASK | this.written;
    const firstOf = (mask: number): Reg | undefined => order.find((register) => inMask(mask, register));
    const register =
      this.partnersChoice(virtual, free) ?? firstOf(free & ~avoided & ~CALLEE_SAVED_MASK) ?? firstOf(free);
    if (ranges && register !== undefined) {
      this.take(ranges, 1 << register);
      this.homes[virtual] = MACHINE_HOMES[register];
    } else {
      this.homes[virtual] = recipe ? { kind: 'remade', recipe } : { kind: 'slot', index: this.slotCount++ };
    }
  }

  /** The free register that saves the most frequent copy. */
  private partnersChoice(virtual: Reg, free: number): Reg | undefined {
    let best: Reg | undefined;
    let bestWeight = -1;
    for (const { register, weight } of this.costs.partners.get(virtual) ?? []) {
      const home: Home | undefined = this.homes[register];
      if (home?.kind === 'register' && inMask(free, home.register) && weight > bestWeight) {
        [best, bestWeight] = [home.register, weight];
      }
    }
    return best;
  }
}

/** `reserved` is a mask of registers that have another job in this function. */
export function allocate(code: IrFunction, reserved: number, reporter: BackEndReporter): Allocation {
  const allocator = new Allocator(code, reserved);
  allocator.placeAll(allocator.takeFixedRegisters());
  const { homes, slotCount, written } = allocator;
  const isHomeless = (register: Reg): boolean => code.unspillable.has(register) && homes[register].kind !== 'register';
  for (const block of code.unspillable.size > 0 ? code.blocks : []) {
    const starved = block.instructions.find(({ defs }) => defs.some(isHomeless));
    if (starved) reporter.fatal('asm-too-many-registers', starved.origin.position);
  }
  return { homes, slotCount, written };
}
