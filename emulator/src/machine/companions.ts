import type { Snapshot } from './snapshot.ts';

/** Snapshots share large pieces, and arrays of them. */
export type Shared = { readonly byteLength: number } | readonly (Shared | undefined)[];

/** Something that follows a run without changing it, and goes back in time with the machine. */
export interface Companion<State = unknown> {
  /** What it gives must never change afterwards. */
  save(): State;
  /** There is no state in a snapshot that was made before it came along, or by another machine. */
  restore(state: State | undefined): void;
  /** The guest has reset the board. */
  reset?(): void;
  /** The large pieces of a state, which other states may share, so that a history can count its memory. */
  partsOf?(state: State): Shared;
}

export class Companions {
  all: readonly Companion[] = [];
  private readonly states = new WeakMap<Snapshot, Map<Companion, unknown>>();

  /** Returns the function that removes it. */
  add(companion: Companion): () => void {
    this.all = [...this.all, companion];
    return () => {
      this.all = this.all.filter((other) => other !== companion);
    };
  }

  saveWith(snapshot: Snapshot): Snapshot {
    this.states.set(snapshot, new Map(this.all.map((companion) => [companion, companion.save()])));
    return snapshot;
  }

  restoreFrom(snapshot: Snapshot): void {
    for (const companion of this.all) companion.restore(this.states.get(snapshot)?.get(companion));
  }

  partsOf(snapshot: Snapshot): Shared[] {
    return [...(this.states.get(snapshot) ?? [])].map(([companion, state]) => companion.partsOf?.(state) ?? []);
  }
}
