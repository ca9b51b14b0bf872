import { type Format, Saved } from './saved.ts';

/** Which of an experiment's choices the reader has predicted, from 0. */
export const GUESS: Format<{ choice: number | null }> = {
  version: 1,
  empty: { choice: null },
  accepts: ({ choice }) => choice === null || Number.isInteger(choice),
};

/** Whether the reader has been told something that is said only once. */
export const NOTICE: Format<{ told: boolean }> = {
  version: 1,
  empty: { told: false },
  accepts: ({ told }) => typeof told === 'boolean',
};

/** The notice that the browser may clear what it stores. */
export const STORAGE_NOTICE = 'storage';

export function savedGuess(experiment: string): Saved<typeof GUESS.empty> {
  return new Saved(`guess/experiment/${experiment}`, GUESS);
}

export function savedNotice(name: string): Saved<typeof NOTICE.empty> {
  return new Saved(`notice/${name}`, NOTICE);
}
