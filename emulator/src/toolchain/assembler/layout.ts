import type { Assembly } from './assembly.ts';
import { Mistake } from './messages.ts';
import { offsetOf, type Section, type Stretch } from './section.ts';

/** A branch that grows can push another out of reach, and so on. After so many rounds they all take their longest form. */
const PATIENT_ROUNDS = 24;
const MOST_ROUNDS = 32;

/** Gives every stretch its size. Branches start short and only grow, so that this ends. */
export function layOut(assembly: Assembly): void {
  assembly.evaluator.laidOut = true;
  const sections = [...assembly.sections.values()];
  let changed: Stretch | undefined;

  function measure(stretch: Stretch, round: number): void {
    assembly.origin = stretch.origin;
    const size = stretch.measure(offsetOf(stretch.position), round >= PATIENT_ROUNDS);
    if (size !== stretch.size) changed = stretch;
    stretch.size = size;
  }

  function place({ stretches, shifts }: Section, round: number): void {
    for (const [i, stretch] of stretches.entries()) {
      // Padding may depend on labels further on, which have no places before the first round.
      if (stretch.padding && round >= 0) measure(stretch, round);
      shifts[i + 1] = shifts[i] + stretch.size;
    }
  }

  for (const section of sections) place(section, -1);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    changed = undefined;
    for (const section of sections) place(section, round);
    for (const { stretches } of sections)
      for (const stretch of stretches) if (!stretch.padding) measure(stretch, round);
    if (!changed) return;
  }
  assembly.origin = (changed as Stretch).origin;
  throw new Mistake('asm-unsettled');
}
