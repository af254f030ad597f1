export interface LegalName {
  /** All given names. Some people have none. */
  readonly givenName?: string;
  readonly familyName: string;
}

/** Plain spellings of letters that do not decompose, as typed on a keyboard that lacks them. */
const PLAIN: Partial<Record<string, string>> = {
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', þ: 'th', ð: 'd', đ: 'd' },
  ...{ ø: 'o', ł: 'l', ħ: 'h', ı: 'i', ς: 'σ' },
};
/** The other usual spelling, which passports use too (ICAO Doc 9303, part 3). */
const SPELLED_OUT: Partial<Record<string, string>> = {
  ä: 'ae',
  ö: 'oe',
  ü: 'ue',
  å: 'aa',
  ø: 'oe',
  đ: 'dj',
};

const TITLES = /^(dr|med|prof|mag|ing|dipl|mr|mrs|ms|jr|sr|phd|msc|bsc)$/;

/** One word, in each of its spellings. */
type Word = readonly string[];

const respell = (word: string, letters: typeof PLAIN): string =>
  Array.from(word, (letter) => letters[letter] ?? letter).join('');
const plain = (word: string): string =>
  respell(word.normalize('NFD').replace(/\p{M}/gu, ''), PLAIN);

const wordsOf = (name = ''): Word[] =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/['’ʼ`´]/g, '')
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter(Boolean)
    .map((word) => [plain(word), plain(respell(word, SPELLED_OUT))]);

const same = (a: Word, b: Word): boolean => a.some((spelling) => b.includes(spelling));
const joined = (words: readonly Word[]): Word => [0, 1].map((i) => words.map((w) => w[i]).join(''));

/**
 * Decides whether a typed name can be this person's. It must contain the whole family name and one
 * given name, in any order, case or spelling of diacritics. Further words must be given names,
 * their initials or titles. `middle-name` is a match with one unknown word in the middle.
 *
 * A match does not identify anyone, so whoever relies on it is shown the legal name itself.
 */
export function compareNames(typed: string, legal: LegalName): 'same' | 'middle-name' | 'other' {
  const [given, family, words] = [legal.givenName, legal.familyName, typed].map(wordsOf);
  if (!given || !words || !family?.length) return 'other';
  // Compare without spaces first, for scripts that have none and for names that can be written as
  // one word or two.
  const wholes = [joined([...given, ...family]), joined([...family, ...given])];
  if (wholes.some((whole) => same(whole, joined(words)))) return 'same';

  const rest = [...words];
  for (const part of family) {
    const at = rest.findLastIndex((word) => same(word, part));
    if (at < 0) return 'other';
    rest.splice(at, 1);
  }
  const isGiven = (word: Word): boolean => given.some((known) => same(word, known));
  const isInitial = ([word]: Word): boolean => given.some(([known]) => word === known?.[0]);
  const unknown = rest.filter(
    (word) => !isGiven(word) && !isInitial(word) && !TITLES.test(word[0] ?? ''),
  );
  if (given.length > 0 && !rest.some(isGiven)) return 'other';

  // Some providers know only the first given name. In that case, allow one unknown word between it
  // and the family name.
  const [middle, another] = unknown;
  if (!middle) return 'same';
  const at = words.indexOf(middle);
  const between = isGiven(words[at - 1] ?? []) && same(words[at + 1] ?? [], family[0] ?? []);
  const standsAlone = typed.split(/\s+/).some((part) => same(joined(wordsOf(part)), middle));
  return given.length === 1 && !another && between && standsAlone ? 'middle-name' : 'other';
}

export const nameMatches = (typed: string, legal: LegalName): boolean =>
  compareNames(typed, legal) !== 'other';

export const fullName = ({ givenName, familyName }: LegalName): string =>
  [givenName, familyName].filter(Boolean).join(' ');
