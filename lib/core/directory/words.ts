import { urlOf } from '../text/url';

/** Letters that Unicode does not take apart into a base and an accent. */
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

/** What is typed on a keyboard that lacks the letter. */
const SPELT_OUT: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', å: 'aa', ø: 'oe' };

const replacing = (text: string, table: Record<string, string>): string =>
  text.replace(/[^ -~]/gu, (letter) => table[letter] ?? letter);

/** In lower case, with no accents, and split at all that is no letter or digit. */
export const wordsOf = (text: string): string[] =>
  replacing(text.normalize('NFKD').toLowerCase(), PLAIN)
    .replace(/[\p{M}\p{Cf}'’]/gu, '')
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** `München` can be typed as `munchen` or as `muenchen`. */
export const spellingsOf = (text: string): string[][] => [
  wordsOf(text),
  wordsOf(replacing(text.toLowerCase(), SPELT_OUT)),
];

/** The host that a web address, a mail address or a bare domain names, as DNS has it, without `www.`. */
export function domainOf(text: string): string | undefined {
  const bare = text.trim().replace(/^[a-z]+:\/\/|^[^\s/]*@/i, '');
  if (!/^[^\s/]+\.\p{L}[^\s/]+(\/|$)/u.test(bare)) return undefined;
  return urlOf(`https://${bare}`)?.hostname.replace(/^www\d*\.|\.$/g, '');
}
