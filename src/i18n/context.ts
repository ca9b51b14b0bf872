import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Language, Localized } from './language.ts';

/** Each island provides the language of its page. */
export const LanguageContext = createContext<Language>('en');

/** Picks the page's language from a table of strings, or from a single text. */
export function useLocalized<T>(localized: Localized<T>): T {
  return localized[useContext(LanguageContext)];
}
