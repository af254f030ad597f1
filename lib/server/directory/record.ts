import { getDomain } from 'tldts';
import * as z from 'zod';
import { isCountry } from '@/lib/core/deadline/countries';
import { type Company, companySchema, MOST } from '@/lib/core/directory/company';
import { wordsOf } from '@/lib/core/directory/words';
import { ensure } from '@/lib/core/errors';
import { LIMITS } from '@/lib/core/request/terms';
import { parse } from '@/lib/core/schema';
import { readAddress, readWebAddress } from '@/lib/core/text/address';
import { cleanLine, cleanLines } from '@/lib/core/text/line';
import { countryNamed } from '@/lib/core/directory/country-names';

const text = z
  .string()
  .nullish()
  .transform((value) => value ?? '');
const texts = z.array(z.string()).default([]);
const element = z.object({ desc: z.string(), type: z.string() });

/** The part of datenanfragen/data's format that is used, with `country` and `identifiers` added. */
const recordSchema = z.object({
  slug: text,
  name: text,
  runs: texts,
  email: text,
  webform: text,
  web: text,
  address: text,
  country: text,
  'request-language': text,
  'required-elements': z.array(element).default([]),
  identifiers: texts,
  comments: texts,
  sources: texts,
  quality: text,
});

export type SourceRecord = z.input<typeof recordSchema>;

/** Validates and normalises a company record. Throws where a value would have to be guessed. */
export function readRecord(value: unknown, origin: Company['origin']): Company {
  const record = parse(recordSchema, value, 'record-invalid');
  const name = cleanLine(record.name);
  ensure(name, 'record-nameless');
  const lines = cleanLines(record.address);
  const elements = record['required-elements'];
  // An invalid website in a public record is dropped, so that the rest of the record stays usable.
  // In an operator's record it is an error, because the operator can correct it.
  const web = given(record.web, origin === 'operator' ? readWeb : readWebAddress);
  const company: Company = {
    slug: wordsOf(record.slug || name)
      .map(inAscii)
      .join('-')
      .slice(0, 200),
    origin,
    name,
    brands: distinct(record.runs),
    email: given(record.email, readEmail),
    webform: given(record.webform, readWeb),
    web,
    domain: (web && getDomain(web, { allowPrivateDomains: true })) ?? undefined,
    postalAddress: fitted(lines),
    country: cleanLine(record.country)
      ? readCountry(cleanLine(record.country))
      : countryNamed(lines.at(-1)?.split(',').at(-1)?.trim() ?? ''),
    language: given(record['request-language'], readLanguage),
    identifiers: distinct([
      ...record.identifiers,
      ...elements.filter(isIdentifier).map(({ desc }) => desc),
    ])
      .map((label) => shortened(label, LIMITS.identifierLabel))
      .slice(0, LIMITS.identifiers),
    needsPostalAddress: elements.some((asked) => asked.type === 'address' && !isIdentifier(asked)),
    notes: distinct(record.comments)
      .map((note) => shortened(note, MOST.note))
      .slice(0, MOST.notes),
    // Keep only web addresses. Some sources describe a letter that someone received instead.
    sources: distinct(record.sources)
      .flatMap((source) => readWebAddress(source) ?? [])
      .slice(0, MOST.sources),
    unchecked: /^(scraped|imported)$/.test(record.quality),
  };
  return parse(companySchema, company, 'record-invalid');
}

const given = <T>(typed: string, read: (value: string) => T): T | undefined =>
  cleanLine(typed) ? read(cleanLine(typed)) : undefined;

const distinct = (values: readonly string[]): string[] => [
  ...new Set(values.map(cleanLine).filter(Boolean)),
];

const shortened = (line: string, limit: number): string =>
  line.length > limit ? `${cleanLine(line.slice(0, limit - 1))}…` : line;

const inAscii = (word: string): string =>
  word.replace(/[^a-z0-9]/gu, (letter) => (letter.codePointAt(0) ?? 0).toString(36));

/**
 * Whether an element that a company requires is an extra identifier, such as a customer number. The
 * name, email address and postal address are not, as a request has its own fields for them. Records
 * often give other things those types, so the description is checked too.
 */
function isIdentifier({ type, desc }: z.infer<typeof element>): boolean {
  if (type === 'email' || /^(adresse )?e-?mail([ -]?ad+resse?)?$/i.test(desc.trim())) return false;
  if (type === 'name') return /user|nutzer|utilisateur|account|nick/i.test(desc);
  return type !== 'address' || /^(vor|früher|previous|former)/i.test(desc);
}

/**
 * Fits a postal address into the five lines that a letter has room for, by repeatedly joining the
 * shortest pair of adjacent lines. The last line, the country, is never joined.
 */
function fitted(lines: readonly string[]): string[] {
  if (lines.length <= LIMITS.addressLines) return [...lines];
  const pairs = lines.slice(0, -2).map((_, i) => lines.slice(i, i + 2).join(', '));
  const shortest = pairs.reduce((best, pair) => (pair.length < best.length ? pair : best));
  ensure(lines.length <= 4 * LIMITS.addressLines, 'record-invalid', {
    reason: 'address: too many lines',
  });
  return fitted(lines.toSpliced(pairs.indexOf(shortest), 2, shortest));
}

function readEmail(value: string): string {
  const address = readAddress(value);
  ensure(address, 'record-email', { value: shortened(value, 80) });
  return address;
}

function readWeb(value: string): string {
  const address = readWebAddress(value);
  ensure(address, 'record-web-address', { value: shortened(value, 80) });
  return address;
}

function readCountry(value: string): string | undefined {
  const code = value.toUpperCase().replace(/^EL$/, 'GR');
  if (/^([A-Z]{2}|OTHER)$/.test(code)) return isCountry(code) ? code : undefined;
  const named = countryNamed(value);
  ensure(named, 'record-country', { value: shortened(value, 80) });
  return named;
}

function readLanguage(value: string): string {
  const code = /^([a-z]{2})([-_][a-z]{2})?$/.exec(value.toLowerCase())?.[1];
  ensure(code, 'record-language', { value: shortened(value, 80) });
  return code;
}
