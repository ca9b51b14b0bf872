import type { Hart } from '../../cpu/hart.ts';
import type { TimedEvent } from '../../machine/events.ts';
import type { Machine } from '../../machine/machine.ts';
import { fingerprint } from '../diagnoses/activity.ts';
import type { CodeMap } from '../inspect/code-map.ts';
import { unwind } from '../inspect/stack.ts';
import { type Focus, GRAINS, type Grain, isInFocus, type Point, pointsOf } from './points.ts';

/**
 * Why a hart stopped: at a point, in `wfi`, in a loop that only someone else can end, after long work in user mode
 * (`computing`) or in the kernel (`working`), at the start of a panic, or because the machine powered off.
 */
export type Halt = Grain | 'idle' | 'spinning' | 'computing' | 'working' | 'panic' | 'off';

export function isAtPoint(halt: Halt | undefined): halt is Grain {
  return GRAINS.some((grain) => grain === halt);
}

const [FIRST_STRETCH, LONGEST_STRETCH] = [512, 8192];
/** Enough for a driver to poll through a few character times. */
const LONGEST_MOVE = 250_000;
const LONGEST_USER_WORK = 20_000;
/** A spin is watched for long enough that one which reads the time sees it change. */
const [SPIN_WATCH, LONGEST_SPIN_LOOP] = [128, 48];

interface Errand {
  hart: Hart;
  grain: Grain;
  startStep: number;
  startLine?: string;
  halt?: Halt;
}

/** Runs one hart at a time, from one point to the next, while the others stand still. */
export class Mover {
  private readonly machine: Machine;
  private readonly code: CodeMap;
  private readonly focus: Focus;
  private errand?: Errand;
  private deviceAccesses = 0;
  /** While set, any hart that comes to a line pauses the machine. */
  private awaiting = false;

  constructor(machine: Machine, code: CodeMap, focus: Focus) {
    this.machine = machine;
    this.code = code;
    this.focus = focus;
    for (const point of pointsOf(code, machine.harts[0], focus)) {
      machine.breakpoints.add(point.physical, (hart) => this.reach(hart, point));
    }
    const panic = code.kernel.debug.symbol(focus.panic ?? '');
    if (panic) machine.breakpoints.add(code.physical(panic.address) ?? 0, () => this.halt('panic'));
    machine.observe((event) => this.hear(event));
  }

  /** Lets the machine take its own turns until some hart comes to a line, or until the cycle `time`. */
  runToFocus(time: number): void {
    this.awaiting = true;
    this.machine.run({ time });
    this.awaiting = false;
  }

  /** The hart must be awake. */
  move(hart: Hart, grain: Grain): Halt {
    const { machine } = this;
    const errand: Errand = { hart, grain, startStep: machine.steps, startLine: this.lineOf(hart) };
    this.errand = errand;
    machine.giveTurn(hart.id, 2 * LONGEST_MOVE);
    for (let stretch = FIRST_STRETCH; !errand.halt; stretch = Math.min(2 * stretch, LONGEST_STRETCH)) {
      if (this.run(errand, stretch)) errand.halt = this.reasonToGiveUp(errand);
    }
    this.errand = undefined;
    machine.giveTurn(hart.id, 0);
    return errand.halt;
  }

  private lineOf(hart: Hart): string | undefined {
    const place = hart.mode === 'U' ? undefined : this.code.locate(hart);
    return place && `${place.file}:${place.line}`;
  }

  /** Whether the errand goes on afterwards. */
  private run(errand: Errand, steps: number): boolean {
    if (this.machine.run({ steps: this.machine.steps + steps }) === 'exit') errand.halt = 'off';
    return !errand.halt;
  }

  private reasonToGiveUp(errand: Errand): Halt | undefined {
    if (this.isSpinning(errand)) return 'spinning';
    if (errand.halt) return errand.halt;
    const steps = this.machine.steps - errand.startStep;
    if (errand.hart.mode === 'U' && steps > LONGEST_USER_WORK) return 'computing';
    return steps > LONGEST_MOVE ? 'working' : undefined;
  }

  /** A hart spins if it comes round to the same instruction with the same registers and stack, and has asked no device. */
  private isSpinning(errand: Errand): boolean {
    const { hart } = errand;
    const [pc, state, accesses] = [hart.pc, fingerprint(hart), this.deviceAccesses];
    if (!this.run(errand, SPIN_WATCH)) return false;
    for (let step = 0; step < LONGEST_SPIN_LOOP && accesses === this.deviceAccesses; step++) {
      if (hart.pc === pc) return fingerprint(hart) === state;
      if (!this.run(errand, 1)) break;
    }
    return false;
  }

  private reach(hart: Hart, point: Point): void {
    const { errand, machine } = this;
    if (this.awaiting && point.grain === 'line') machine.pause();
    if (!errand || GRAINS.indexOf(point.grain) > GRAINS.indexOf(errand.grain)) return;
    // A loop on one line is one move, or a spin would never be seen for what it is.
    const isNew = point.grain === 'store' ? machine.steps > errand.startStep : point.line !== errand.startLine;
    if (!isNew || (point.called && !this.isCalledFromFocus(hart))) return;
    this.halt(point.grain);
  }

  private isCalledFromFocus(hart: Hart): boolean {
    const [frame, caller] = unwind(this.code, hart, 2);
    return isInFocus(this.focus, frame, caller);
  }

  private hear(event: TimedEvent): void {
    if (event.type === 'mmio') this.deviceAccesses++;
    if (event.type === 'wait') this.halt('idle');
  }

  private halt(halt: Halt): void {
    if (!this.errand) return;
    this.errand.halt = halt;
    this.machine.pause();
  }
}
