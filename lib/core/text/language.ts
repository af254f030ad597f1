/** Each language under its own name, with the locale that gives its dates and plurals. */
export const LANGUAGES = {
  da: { name: 'Dansk', locale: 'da' },
  de: { name: 'Deutsch', locale: 'de' },
  en: { name: 'English', locale: 'en-GB' },
  es: { name: 'Español', locale: 'es' },
  fr: { name: 'Français', locale: 'fr' },
  it: { name: 'Italiano', locale: 'it' },
  nl: { name: 'Nederlands', locale: 'nl' },
  pl: { name: 'Polski', locale: 'pl' },
  ro: { name: 'Română', locale: 'ro' },
} as const;

export type Language = keyof typeof LANGUAGES;

export const LANGUAGE_CODES = Object.keys(LANGUAGES) as [Language, ...Language[]];

export const LANGUAGE_COOKIE = 'language';

export const isLanguage = (code: string | undefined): code is Language =>
  code !== undefined && Object.hasOwn(LANGUAGES, code);

/**
 * Returns the first supported language among tags such as `de-AT`, which are in order of
 * preference. It falls back to English.
 */
export const firstLanguage = (...tags: (string | undefined)[]): Language =>
  tags.map((tag) => tag?.trim().toLowerCase().split(/[-_]/)[0]).find(isLanguage) ?? 'en';

/** The tags of an `Accept-Language` header, the most wanted first. */
export const acceptedTags = (header: string): string[] =>
  header
    .split(',')
    .map((item) => ({
      tag: item.replace(/;.*/, ''),
      weight: Number(/;\s*q=(.*)/.exec(item)?.[1] ?? 1),
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag);
