import { resolveSettings, type Settings } from '#emulator/machine/settings.ts';
import { type Format, Saved } from './saved.ts';

/** What the reader has chosen in the playground, over the book's own settings. */
export interface BoardChoice {
  settings: Partial<Settings>;
  defines: Record<string, string>;
}

export const BOARD: Format<BoardChoice> = {
  version: 1,
  empty: { settings: {}, defines: {} },
  accepts: ({ settings, defines }) =>
    typeof settings === 'object' &&
    !!resolveSettings(settings) &&
    Object.values(defines).every((value) => typeof value === 'string'),
};

export function savedBoard(): Saved<BoardChoice> {
  return new Saved('board/playground', BOARD);
}

/** As the command line would have it. */
export function flagsOf({ settings, defines }: BoardChoice): string {
  return [
    ...Object.entries(settings).map(([name, value]) => `--${name}\u00a0${value}`),
    ...Object.entries(defines).map(([name, value]) => `-D\u00a0${name}=${value}`),
  ].join(' ');
}
