/** Other sites may share the origin, and so its localStorage. */
export const PREFIX = 'trapline:';

/** Every key that the book has stored, without the prefix. */
export function storedKeys(): string[] {
  try {
    return Object.keys(window.localStorage)
      .filter((key) => key.startsWith(PREFIX))
      .map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}

/** Whose record a key holds: `listing/uartstart` for `draft/listing/uartstart`. */
export function ownerOf(key: string): string {
  return key.slice(key.indexOf('/') + 1);
}

/** Whether a key holds work that no page would show: set aside, or a draft of something that this edition lacks. */
export function isStranded(key: string, owners: string[]): boolean {
  return key.startsWith('aside/') || (key.startsWith('draft/') && !owners.includes(ownerOf(key)));
}
