import type { Hart } from '../../cpu/hart.ts';
import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import type { Machine } from '../../machine/machine.ts';
import { momentOf } from '../moment.ts';
import { Activity } from './activity.ts';
import type { CallRecord } from './call-record.ts';
import type { DeviceRecord } from './device-record.ts';
import type { Diagnosis } from './diagnosis.ts';
import type { CsrRecord, PollRecord } from './hart-record.ts';
import type { Mark } from './mark.ts';
import type { Places } from './places.ts';
import type { Recorder } from './recorder.ts';
import { type SpinLoop, spinLoopAt } from './spin-loop.ts';
import type { TrapRecord } from './trap-record.ts';

/** More than two of xv6's ticks, so that a kernel which acts at each tick gets its turn. */
export const PATIENCE = 250 * CYCLES_PER_MILLISECOND;

/** Looks for one fault. It runs at every examination, so it returns at once when there is no sign of it. */
export type Check = (examination: Examination) => Diagnosis | undefined;

/** Something amiss that has been seen at every examination since `since`. */
interface Suspicion {
  since: number;
  sightings: number;
  /** For the check's own use. */
  proofs: number;
  count?: number;
}

export type Scene = Pick<Diagnosis, 'place' | 'hart' | 'moment'>;

/** All that a check may look at. */
export class Examination {
  readonly machine: Machine;
  readonly places: Places;
  /** By hart. */
  readonly activities: Activity[];
  private readonly recorder: Recorder;
  private readonly loops = new Map<Hart, SpinLoop | undefined>();
  private previous = new Map<string, Suspicion>();
  private current = new Map<string, Suspicion>();

  constructor(machine: Machine, recorder: Recorder, places: Places) {
    this.machine = machine;
    this.recorder = recorder;
    this.places = places;
    this.activities = machine.harts.map(() => new Activity());
  }

  get devices(): DeviceRecord {
    return this.recorder.records.devices;
  }

  get calls(): CallRecord {
    return this.recorder.records.calls;
  }

  /** By hart, as are `csrs` and `polls`. */
  get traps(): TrapRecord[] {
    return this.recorder.records.traps;
  }

  get csrs(): CsrRecord[] {
    return this.recorder.records.csrs;
  }

  get polls(): PollRecord[] {
    return this.recorder.records.polls;
  }

  /** Whether the machine has stopped for good, so that waiting longer would prove nothing more. */
  get final(): boolean {
    return this.machine.idle || this.machine.exitCode !== undefined;
  }

  get isSuspicious(): boolean {
    return this.current.size > 0;
  }

  begin(): void {
    const { machine, recorder } = this;
    this.loops.clear();
    if (this.previous.size + this.current.size > 0) [this.previous, this.current] = [this.current, new Map()];
    for (const hart of machine.harts) {
      const { id } = hart;
      this.activities[id].look(hart, machine.now, this.traps[id].welcomed, recorder.uartAccesses[id]);
    }
  }

  /** The spin loop that a hart is in at this look. Several checks ask. */
  loopOf(hart: Hart): SpinLoop | undefined {
    if (!this.loops.has(hart)) this.loops.set(hart, spinLoopAt(hart));
    return this.loops.get(hart);
  }

  /** A suspicion lapses at the first examination that does not repeat its key. */
  suspect(key: string): Suspicion {
    const suspicion = this.previous.get(key) ?? { since: this.machine.now, sightings: 0, proofs: 0 };
    suspicion.sightings++;
    this.current.set(key, suspicion);
    return suspicion;
  }

  /** Whether so many cycles have gone by, or no more ever will. */
  hasWaited(since: number, cycles: number): boolean {
    return this.machine.now - since >= cycles || this.final;
  }

  /**
   * Whether every hart has had no work in hand at some time in the later half of a wait, and so is not on its way to
   * put things right. One that frees much memory under a lock can hold up all the others for seconds.
   */
  haveAllRested(since: number): boolean {
    const halfway = (since + this.machine.now) / 2;
    return this.activities.every(({ restedAt }) => restedAt >= halfway);
  }

  /** The marked instruction, just before it ran. */
  sceneOf(mark: Mark): Scene {
    return { place: this.places.ofMark(mark), hart: mark.hart, moment: { step: mark.step - 1 } };
  }

  /** Where a hart is now. */
  present(hart: Hart): Scene {
    return { place: this.places.ofHart(hart), hart: hart.id, moment: momentOf(this.machine) };
  }
}
