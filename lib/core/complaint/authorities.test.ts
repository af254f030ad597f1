import { expect, test } from 'vitest';
import { COUNTRIES } from '../deadline/countries';
import { isCanonicalAddress } from '../text/address';
import { AUTHORITIES, authorityById } from './authorities';

test('every EEA state and each of the 16 German states has an authority that can be reached and checked', () => {
  expect(COUNTRIES.filter((country) => !authorityById(country))).toEqual([]);
  expect(new Set(AUTHORITIES.flatMap(({ region }) => region ?? [])).size).toBe(16);
  expect(new Set(AUTHORITIES.map(({ id }) => id)).size).toBe(46);
  for (const { id, name, address, email, form, source, channel } of AUTHORITIES) {
    expect(name && address && (email ?? form), id).toBeTruthy();
    expect(email === undefined || isCanonicalAddress(email), id).toBe(true);
    expect(channel === 'form-only', id).toBe(email === undefined);
    for (const url of [form ?? source, source]) expect(url, id).toMatch(/^https?:\/\/[\w.-]+\//);
  }
});
