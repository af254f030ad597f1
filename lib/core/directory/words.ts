import { urlOf } from '../text/url';

/** Plain spellings of the letters that Unicode does not decompose into a base and an accent. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ħ: 'h',
};

/** What people type for these letters on a keyboard that lacks them. */
const SPELT_OUT: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', å: 'aa', ø: 'oe' };

const replacing = (text: string, table: Record<string, string>): string =>
  text.replace(/[^ -~]/gu, (letter) => table[letter] ?? letter);

/** Splits text into lower-case words without accents, at anything that is not a letter or digit. */
export const wordsOf = (text: string): string[] =>
  replacing(text.normalize('NFKD').toLowerCase(), PLAIN)
    .replace(/[\p{M}\p{Cf}'’]/gu, '')
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** Returns the words of `text` in both spellings: `München` gives `munchen` and `muenchen`. */
export const spellingsOf = (text: string): string[][] => [
  wordsOf(text),
  wordsOf(replacing(text.toLowerCase(), SPELT_OUT)),
];

/**
 * Extracts the host from a URL, a mail address or a bare domain, in its DNS form and without
 * `www.`. Returns undefined if the text is none of these.
 */
export function domainOf(text: string): string | undefined {
  const bare = text.trim().replace(/^[a-z]+:\/\/|^[^\s/]*@/i, '');
  if (!/^[^\s/]+\.\p{L}[^\s/]+(\/|$)/u.test(bare)) return undefined;
  return urlOf(`https://${bare}`)?.hostname.replace(/^www\d*\.|\.$/g, '');
}
