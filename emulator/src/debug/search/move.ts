import type { Input } from '../inputs.ts';
import type { Moment } from '../moment.ts';
import type { Halt } from './mover.ts';
import type { Grain } from './points.ts';

export const KEYBOARD = -1;

/** One choice of the scheduler's: a hart runs its next line, or the next key lands. */
export interface Move {
  /** A hart's id, or `KEYBOARD`. */
  actor: number;
  /** `line` unless given. */
  grain?: Grain;
}

/** A move that has been made. */
export interface Played extends Move {
  /** The coarsest that would have done the same. */
  grain: Grain;
  /** What makes a session do the same. */
  input: Input;
  end: Moment;
  halt?: Halt;
  /** Where the hart has stopped. */
  pc?: bigint;
}
