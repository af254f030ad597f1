import { readdirSync, readFileSync } from 'node:fs';
import { parse, TYPE } from '@formatjs/icu-messageformat-parser';
import { describe, expect, test } from 'vitest';
import { NEWEST_TEMPLATE } from '@/lib/core/request/templates/table';
import { acceptedTags, firstLanguage, LANGUAGE_CODES } from '@/lib/core/text/language';

const flat = (value, path) =>
  typeof value === 'string'
    ? [[path, value]]
    : Object.entries(value).flatMap(([key, inner]) => flat(inner, `${path}.${key}`));

const TEMPLATES = 'lib/core/request/templates';
const textsIn = (file, name) => flat(JSON.parse(readFileSync(file, 'utf8')), name);

const catalogueOf = (language) =>
  new Map([
    ...readdirSync(`messages/${language}`).flatMap((file) =>
      textsIn(`messages/${language}/${file}`, file.replace('.json', '')),
    ),
    ...textsIn(
      `${TEMPLATES}/${NEWEST_TEMPLATE}/texts/${language}.json`,
      `template/${NEWEST_TEMPLATE}`,
    ),
  ]);

const elementsOf = (elements) =>
  elements.flatMap((element) => [
    element,
    ...elementsOf(
      element.children ?? Object.values(element.options ?? {}).flatMap(({ value }) => value),
    ),
  ]);

/**
 * Describes a message's placeholders, as far as the code relies on them. Plural forms are left out,
 * because a language may have more or fewer than English.
 */
function placeholdersOf(message) {
  const described = elementsOf(parse(message)).flatMap(({ type, value, style, options }) => {
    if (type === TYPE.literal || type === TYPE.pound) return [];
    // `who` and `voice` count as one. English names the actor with a single word, but most
    // languages must also choose the verb's form to match.
    if (value === 'who' || value === 'voice') return 'who';
    if (type === TYPE.tag) return `<${value}>`;
    if (type === TYPE.select) return `${value}: ${Object.keys(options).sort()}`;
    return type === TYPE.date ? `${value}: date ${style}` : value;
  });
  return [...new Set(described)].sort().join(' | ');
}

function faultsOf(language, english, translated) {
  const forms = { pl: ['one', 'few', 'many'], ro: ['one', 'few'] }[language] ?? ['one'];
  return [...new Set([...english.keys(), ...translated.keys()])].flatMap((key) => {
    const [source, text] = [english.get(key), translated.get(key)];
    if (source === undefined) return `${key}: not in English`;
    if (!text?.trim()) return `${key}: missing`;
    try {
      if (placeholdersOf(text) !== placeholdersOf(source))
        return `${key}: needs ${placeholdersOf(source)}`;
    } catch (error) {
      return `${key}: ${error.message}`;
    }
    const elements = elementsOf(parse(text));
    const plurals = elements.filter(
      ({ type, options }) => type === TYPE.plural && (options.one || !options['=0']),
    );
    if (plurals.some(({ options }) => forms.some((form) => !options[form])))
      return `${key}: needs the plural forms ${forms}`;
    // A template fills in its placeholders itself, and supports no plurals, selects or dates.
    if (key.startsWith('template/') && elements.some(({ type }) => type > TYPE.argument))
      return `${key}: plain placeholders only`;
    const words = source.replace(/\{.*\}/s, '').split(' ').length;
    return language !== 'en' && text === source && words > 5 ? `${key}: not translated` : [];
  });
}

describe('the catalogues', () => {
  const english = catalogueOf('en');

  test.each(LANGUAGE_CODES)('%s has every key, with the same placeholders', (language) => {
    expect(faultsOf(language, english, catalogueOf(language))).toEqual([]);
  });

  test.each([
    [undefined, 'missing'],
    [
      '{firma} ma {count, plural, one {#} few {#} many {#} other {#}} <b>x</b>',
      'needs <b> | company | count',
    ],
    [
      "l'{company} {count, plural, one {#} few {#} many {#} other {#}} <b>x</b>",
      'needs <b> | company | count',
    ],
    [
      '{company} ma {count, plural, one {#} other {#}} <b>x</b>',
      'needs the plural forms one,few,many',
    ],
  ])('%s would be found out', (text, fault) => {
    const source = new Map([['a', '{company} has {count, plural, one {#} other {#}} <b>x</b>']]);
    expect(faultsOf('pl', source, new Map([['a', text]]))).toEqual([`a: ${fault}`]);
  });
});

test.each([
  ['de-AT,de;q=0.9,en;q=0.8', 'de'],
  ['sv, en;q=0.5, DA;q=0.8', 'da'],
  ['fr;q=0, constructor, *', 'en'],
  ['', 'en'],
])('a browser that accepts “%s” gets %s', (header, language) => {
  expect(firstLanguage(...acceptedTags(header))).toBe(language);
});
