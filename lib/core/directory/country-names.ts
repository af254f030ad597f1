import { COUNTRIES, type Country } from '../deadline/countries';
import { wordsOf } from './words';

const LANGUAGES =
  'bg cs da de el en es et fi fr ga hr hu is it lt lv mt nb nl pl pt ro sk sl sv'.split(' ');

const keyOf = (name: string): string => wordsOf(name.replace(/^(the|die) /i, '')).join('');

let known: Map<string, Country> | undefined;

/** Returns the EEA state that has this name in one of the EEA's languages, if there is one. */
export function countryNamed(name: string): Country | undefined {
  known ??= new Map([
    ['czechrepublic', 'CZ'],
    ['slovakrepublic', 'SK'],
    ['republicofireland', 'IE'],
    ['holland', 'NL'],
    ...LANGUAGES.flatMap((language) => {
      const names = new Intl.DisplayNames(language, { type: 'region' });
      return COUNTRIES.map((code) => [keyOf(names.of(code) ?? code), code] as const);
    }),
  ]);
  return known.get(keyOf(name));
}
