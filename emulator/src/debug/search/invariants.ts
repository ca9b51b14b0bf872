import type { Hart } from '../../cpu/hart.ts';
import { STATUS } from '../../isa/privileged.ts';
import { WORD } from '../../memory/layout.ts';
import { AddressSpace } from '../inspect/address-space.ts';
import type { Stage } from './stage.ts';

/** A broken invariant, as plain data. */
export type Failure =
  /** These harts spin, and nobody is left to free them. */
  | { kind: 'deadlock'; harts: number[] }
  /** The kernel has given up, or the machine has powered off, with these last words. */
  | { kind: 'panic'; message: string }
  /** Read more often than typed, or read and never typed. */
  | { kind: 'doubled' | 'invented'; bytes: number[] }
  /** Typed and never read. After a lost wakeup they are still there, and the next key brings them out. */
  | { kind: 'lost' | 'lost-wakeup'; bytes: number[] }
  /** A read returned nothing, which a program takes for the end of its input. */
  | { kind: 'false-end' }
  /** Nothing is read even when nothing races. */
  | { kind: 'silent' };

/** Asked after every move. */
export type Invariant = (stage: Stage) => Failure | undefined;

const A0 = 10;
const LONGEST_MESSAGE = 120;

export function takesInterrupts(hart: Hart): boolean {
  return hart.mode === 'U' || (hart.mode === 'S' && (hart.words[WORD.mstatus] & STATUS.SIE) !== 0);
}

/** A hart that spins with interrupts on may only be waiting for a key. */
const noDeadlock: Invariant = (stage) => {
  if (!stage.atRest) return undefined;
  const spinning = stage.machine.harts.filter(({ id }) => stage.haltOf(id) === 'spinning');
  const deaf = !spinning.every(takesInterrupts);
  return deaf ? { kind: 'deadlock', harts: spinning.map(({ id }) => id) } : undefined;
};

const noPanic: Invariant = (stage) => {
  const { machine, output } = stage;
  if (machine.exitCode !== undefined) return { kind: 'panic', message: output.trim().split('\n').at(-1) ?? '' };
  const hart = machine.harts.find(({ id }) => stage.haltOf(id) === 'panic');
  if (!hart) return undefined;
  const [format] = new TextDecoder()
    .decode(AddressSpace.of(hart).bytes(hart.register(A0), LONGEST_MESSAGE))
    .split('\0');
  return { kind: 'panic', message: format.replace(/%\w+/g, '…') };
};

/**
 * Processes must read what they read when each key lands on a machine at rest. Taking that calm run as the standard
 * leaves the meaning of a key to the driver. The stage must be at its start.
 */
function sameInputAsCalmRun(start: Stage): Invariant {
  const { keys } = start.plan;
  const calm = start.lookAhead(() =>
    [undefined, ...keys].map((key) => {
      start.letRun(key);
      return { bytes: bytesRead(start), ends: endsRead(start) };
    }),
  );

  return (stage) => {
    const { bytes: due, ends } = calm[stage.landed];
    const [surplus] = without(bytesRead(stage), due);
    if (surplus !== undefined) return { kind: due.includes(surplus) ? 'doubled' : 'invented', bytes: [surplus] };
    if (!stage.atRest) return undefined;
    if (stage.landed === keys.length && due.length === 0) return { kind: 'silent' };
    if (without(due, bytesRead(stage)).length > 0) return stage.lookAhead(() => findMissing(stage, due));
    return endsRead(stage) > ends ? { kind: 'false-end' } : undefined;
  };
}

/** Waits for the bytes, and then presses the last key again to see whether they were only stuck. */
function findMissing(stage: Stage, due: number[]): Failure | undefined {
  stage.letRun();
  const bytes = without(due, bytesRead(stage));
  if (bytes.length === 0) return undefined;
  const before = bytesRead(stage).length;
  stage.letRun(stage.plan.keys.at(-1));
  const late = bytesRead(stage).slice(before, -1);
  return { kind: without(bytes, late).length === 0 ? 'lost-wakeup' : 'lost', bytes };
}

function bytesRead({ reads }: Stage): number[] {
  return reads.flatMap(({ bytes }) => bytes);
}

function endsRead({ reads }: Stage): number {
  return reads.filter(({ bytes }) => bytes.length === 0).length;
}

/** Each of `taken` removes one of its kind. */
function without(bytes: number[], taken: number[]): number[] {
  const left = [...bytes];
  for (const byte of taken) if (left.includes(byte)) left.splice(left.indexOf(byte), 1);
  return left;
}

/** All of the above, as one. */
export function consoleInvariant(start: Stage): Invariant {
  const all = [noPanic, noDeadlock, sameInputAsCalmRun(start)];
  return (stage) => all.reduce<Failure | undefined>((failure, invariant) => failure ?? invariant(stage), undefined);
}
