import type { Shared } from '../machine/companions.ts';

/** Allowances for an object's header, and for a reference. */
const [OBJECT_BYTES, POINTER_BYTES] = [128, 8];

/** Adds up the memory of shared things by counting references, so an entry costs only as much as is new in it. */
export class Ledger {
  bytes = 0;
  private readonly holders = new Map<Shared, number>();

  count(part: Shared, change: 1 | -1): void {
    const before = this.holders.get(part) ?? 0;
    if (before + change > 0) this.holders.set(part, before + change);
    else this.holders.delete(part);
    if (before > 0 && before + change > 0) return;
    const isLeaf = 'byteLength' in part;
    this.bytes += change * (OBJECT_BYTES + (isLeaf ? part.byteLength : part.length * POINTER_BYTES));
    if (!isLeaf) for (const inner of part) if (inner) this.count(inner, change);
  }
}
