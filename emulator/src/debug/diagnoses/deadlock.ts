import type { Hart } from '../../cpu/hart.ts';
import { peekBytes } from '../../cpu/peek.ts';
import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { type Diagnosis, type Evidence, fact, formatPlace } from './diagnosis.ts';
import { type Check, type Examination, PATIENCE } from './examination.ts';
import { isRoutine } from './fault.ts';
import { milliseconds } from './format.ts';
import { isPanic } from './loops.ts';
import { holderOf, sleeplessFacts } from './processes.ts';
import type { SpinLoop } from './spin-loop.ts';

/** Enough looks that a hart which keeps taking and releasing the lock cannot be caught trying at each one. */
const SIGHTINGS = 12;
const PROOFS = 3;
const PATIENCE_WHEN_CERTAIN = 5 * CYCLES_PER_MILLISECOND;

/** A hart spins on a lock while no hart is doing anything that could end in its release. */
export const deadlock: Check = (examination) => {
  const { machine, activities, traps } = examination;
  if (!activities.some(({ circling }) => circling)) return undefined;
  // The handler of a fault may want a lock that the code under it holds, and then the fault is the cause.
  if (traps.some(({ fault }, id) => fault && !isRoutine(fault) && !activities[id].receptive)) return undefined;
  const loops = machine.harts.map((hart) => stuckIn(examination, hart));
  const spinners = machine.harts.filter((hart) => isHeld(hart, loops[hart.id]?.lock));
  const nobodyWorks = activities.every(({ receptive, usingUart }, id) => loops[id] || (receptive && !usingUart));
  for (const hart of spinners) {
    const suspicion = examination.suspect(`spin ${hart.id} ${loops[hart.id]?.lock}`);
    if (!nobodyWorks || ++suspicion.proofs < PROOFS || suspicion.sightings < SIGHTINGS) continue;
    // A panic that is held up by another is an effect of whatever caused them.
    if (examination.places.stackOf(hart).some(isPanic)) continue;
    const spun = machine.now - suspicion.since;
    // A hart that has woken several times and gone back to `wfi` has found no holder to run.
    const isCertain = activities.every(({ receptive, interruptedAt }, id) =>
      loops[id] ? !receptive : machine.harts[id].waiting && interruptedAt[0] > suspicion.since,
    );
    if (spun >= (isCertain ? PATIENCE_WHEN_CERTAIN : PATIENCE)) return describe(examination, spinners, loops, spun);
  }
  return undefined;
};

function stuckIn(examination: Examination, hart: Hart): SpinLoop | undefined {
  const { circling, usingUart } = examination.activities[hart.id];
  if (!circling || usingUart || hart.waiting) return undefined;
  const loop = examination.loopOf(hart);
  return loop?.lock === undefined || isHeld(hart, loop.lock) ? loop : undefined;
}

function isHeld(hart: Hart, lock: bigint | undefined): boolean {
  return lock !== undefined && (peekBytes(hart, lock, 4)?.some((byte) => byte !== 0) ?? false);
}

function describe(
  examination: Examination,
  spinners: Hart[],
  loops: (SpinLoop | undefined)[],
  spun: number,
): Diagnosis {
  const { places } = examination;
  const lockOf = (hart: Hart): string => places.lockName(loops[hart.id]?.lock ?? 0n);
  // A handler that has broken into the lock's holder is the cause, and any other hart that spins is a victim.
  const first = spinners.find((hart) => places.interrupted(hart)) ?? spinners[0];
  const evidence = spinners.flatMap((hart) => {
    const spins = fact('spins', { hart: hart.id, lock: lockOf(hart), at: formatPlace(places.ofHart(hart)) });
    const under = places.interrupted(hart);
    return under ? [spins, fact('interrupted', { hart: hart.id, at: formatPlace(under) })] : [spins];
  });
  const locks = new Set([first, ...spinners].map((hart) => loops[hart.id]?.lock ?? 0n));
  const holders = [...locks].flatMap((lock) => holderFacts(examination, lock, loops));
  return {
    code: 'deadlock',
    params: { hart: first.id, lock: lockOf(first) },
    ...examination.present(first),
    evidence: [...holders, ...evidence, fact('nobody-releases', { time: milliseconds(spun) })],
  };
}

function holderFacts(examination: Examination, address: bigint, loops: (SpinLoop | undefined)[]): Evidence[] {
  const { machine, calls, places, activities } = examination;
  const hart = holderOf(examination, address);
  if (hart === undefined) return [];
  const lock = places.lockName(address);
  // A holder that wants the lock again is still in its latest call.
  const call = calls.acquisition(machine.harts[hart], address, loops[hart]?.lock === address);
  const held = call
    ? fact('taken-by', { lock, hart, at: formatPlace(places.at(machine.harts[hart], call)) })
    : fact('held-by', { lock, hart });
  if (loops[hart]?.lock === address && places.interrupted(machine.harts[hart]))
    return [held, fact('held-open', { lock })];
  if (loops[hart]?.lock !== undefined || activities[hart].receptive) return [held];
  return [
    held,
    fact('holder-loops', { hart, at: formatPlace(places.ofHart(machine.harts[hart])) }),
    ...sleeplessFacts(examination, hart),
  ];
}
