export const LANGUAGES = ['en', 'zh-cn'] as const;
export type Language = (typeof LANGUAGES)[number];

/** Something said in every language of the book. */
export type Localized<T = string> = Record<Language, T>;

/** The language of a Starlight locale. English is the root locale, which has no name. */
export function languageOf(locale: string | undefined): Language {
  return LANGUAGES.find((language) => language === locale) ?? 'en';
}

/** For code that has no component to ask. */
export function pageLanguage(): Language {
  return languageOf(document.documentElement.lang.toLowerCase());
}

/** One feature's strings. The English sets the shape, so a string that Chinese lacks is a type error. */
export function defineStrings<T>(en: T, chinese: NoInfer<T>): Localized<T> {
  return { en, 'zh-cn': chinese };
}
