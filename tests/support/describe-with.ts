import { describe, it } from 'vitest';
import { type Reference, whyMissing } from './references.ts';

/** A suite that needs outside references: skipped by name, with how to get them, when one is missing. */
export function describeWith(needed: Reference[], title: string, suite: () => void): void {
  const reason = whyMissing(...needed);
  if (!reason) {
    describe(title, () => suite());
    return;
  }
  console.warn(`Skipped "${title}": ${reason}`);
  it.skip(`${title} (${reason})`, suite);
}
