import { CYCLES_PER_SECOND } from '../../devices/device.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Snapshot } from '../../machine/snapshot.ts';
import { applyAction, type Input } from '../inputs.ts';
import type { CodeMap } from '../inspect/code-map.ts';
import { type Moment, momentOf } from '../moment.ts';
import { KEYBOARD, type Move, type Played } from './move.ts';
import { type Halt, isAtPoint, Mover } from './mover.ts';
import type { Focus, Grain } from './points.ts';
import { type Read, Reads, type ReadsState } from './reads.ts';

/** What is raced, as plain data. */
export interface Plan extends Focus {
  /** The bytes that land, in this order. */
  keys: number[];
  /** The number of the system call that reads. */
  readCall: number;
}

/** All that a stage knows besides its machine. Its parts are replaced and never changed. */
interface Notes {
  landed: number;
  output: string;
  /** Why each hart last stopped. */
  halts: readonly (Halt | undefined)[];
  /** The harts that can get nowhere until another has done something. */
  stalled: readonly number[];
}

interface Saved {
  machine: Snapshot;
  reads: ReadsState;
  notes: Notes;
  played: readonly Played[];
}

/** Long enough for a few ticks, and for anything that a device was about to do. */
export const PATIENCE = CYCLES_PER_SECOND / 40;
const OUTPUT_KEPT = 240;
/** A hart that spins again within so many bytes of where it spun is in the same loop. */
const LOOP_BYTES = 32;

/** A machine whose every turn and key press is chosen from outside, starting again and again from one moment. */
export class Stage {
  readonly machine: Machine;
  readonly plan: Plan;
  played: readonly Played[] = [];
  private readonly mover: Mover;
  private readonly watcher: Reads;
  private readonly start: Saved;
  private notes: Notes = { landed: 0, output: '', halts: [], stalled: [] };

  /** It takes the machine for its own, and starts when a hart first comes to a line in focus or at the cycle `latest`. */
  constructor(machine: Machine, code: CodeMap, plan: Plan, latest: number) {
    this.machine = machine;
    this.plan = plan;
    this.mover = new Mover(machine, code, plan);
    this.watcher = new Reads(machine, plan.readCall);
    this.mover.runToFocus(latest);
    this.watcher.state = { ...this.watcher.state, done: [] };
    machine.onOutput = (byte) => {
      this.notes = { ...this.notes, output: (this.notes.output + String.fromCharCode(byte)).slice(-OUTPUT_KEPT) };
    };
    this.start = this.save();
  }

  get origin(): Moment {
    return { step: this.start.machine.steps, time: this.start.machine.time };
  }

  /** How many of the keys have landed. */
  get landed(): number {
    return this.notes.landed;
  }

  get reads(): readonly Read[] {
    return this.watcher.state.done;
  }

  /** The end of what has been printed since the start, a character for each byte. */
  get output(): string {
    return this.notes.output;
  }

  /** Whether no hart can get anywhere, unless a key lands or time passes. */
  get atRest(): boolean {
    return this.machine.harts.every(({ id }) => !this.isUseful(id));
  }

  haltOf(hart: number): Halt | undefined {
    return this.notes.halts[hart];
  }

  canMove(actor: number): boolean {
    if (this.machine.exitCode !== undefined) return false;
    return actor === KEYBOARD ? this.landed < this.plan.keys.length : this.machine.harts[actor]?.waiting === false;
  }

  /** Whether a move could change anything. */
  isUseful(actor: number): boolean {
    return this.canMove(actor) && !this.notes.stalled.includes(actor);
  }

  rewind(): void {
    this.restore(this.start);
  }

  /** The actor must be able to move. */
  play({ actor, grain = 'line' }: Move): Played {
    const played = actor === KEYBOARD ? this.landKey() : this.moveHart(actor, grain);
    this.played = [...this.played, played];
    return played;
  }

  /** Lets the machine take its own turns for a while, after a key if one is given. It is for use within `lookAhead`. */
  letRun(key?: number): void {
    if (key !== undefined) applyAction(this.machine, { kind: 'land', byte: key });
    this.machine.run({ time: this.machine.now + PATIENCE });
  }

  /** Finds out what would happen, and then puts everything back. */
  lookAhead<Answer>(question: () => Answer): Answer {
    const saved = this.save();
    const answer = question();
    this.restore(saved);
    return answer;
  }

  private landKey(): Played {
    const { machine, landed } = this;
    const input: Input = { kind: 'land', byte: this.plan.keys[landed], ...momentOf(machine) };
    applyAction(machine, input);
    // A receiver with a trigger level interrupts only after a while.
    const limit = machine.now + PATIENCE;
    while (!machine.currentHart && machine.now < limit) machine.run({ time: Math.min(machine.nextActivity, limit) });
    this.notes = { ...this.notes, landed: landed + 1, stalled: [] };
    return { actor: KEYBOARD, grain: 'line', input, end: momentOf(machine) };
  }

  private moveHart(hart: number, grain: Grain): Played {
    const start = momentOf(this.machine);
    const { halt, gotNowhere } = this.advance(hart, grain);
    const halts = this.machine.harts.map(({ id }) => (id === hart ? halt : this.haltOf(id)));
    const others = gotNowhere ? this.notes.stalled : [];
    this.notes = { ...this.notes, halts, stalled: isStall(halt) ? [...others, hart] : others };
    this.confirmStalls();
    const end = momentOf(this.machine);
    const input: Input = { kind: 'turn', hart, steps: end.step - start.step, ...start };
    return {
      actor: hart,
      grain: isAtPoint(halt) ? halt : 'line',
      input,
      end,
      halt,
      pc: this.machine.harts[hart].pc,
    };
  }

  private advance(id: number, grain: Grain): { halt: Halt; gotNowhere: boolean } {
    const hart = this.machine.harts[id];
    const before = hart.pc;
    const halt = this.mover.move(hart, grain);
    const sameLoop = halt === 'computing' || Math.abs(Number(hart.pc - before)) < LOOP_BYTES;
    return { halt, gotNowhere: isStall(halt) && halt === this.haltOf(id) && sameLoop };
  }

  /** When only spinning harts are left, tries each, so that a deadlock is known as soon as it is there. */
  private confirmStalls(): void {
    const left = this.machine.harts.map(({ id }) => id).filter((id) => this.isUseful(id));
    if (!left.every((id) => this.haltOf(id) === 'spinning')) return;
    const stuck = left.filter((id) => this.lookAhead(() => this.advance(id, 'line').gotNowhere));
    this.notes = { ...this.notes, stalled: [...this.notes.stalled, ...stuck] };
  }

  private save(): Saved {
    return { machine: this.machine.snapshot(), reads: this.watcher.state, notes: this.notes, played: this.played };
  }

  private restore({ machine, reads, notes, played }: Saved): void {
    this.machine.restore(machine);
    this.watcher.state = reads;
    this.notes = notes;
    this.played = played;
  }
}

function isStall(halt: Halt): boolean {
  return halt === 'spinning' || halt === 'computing';
}
