import { utf8 } from '@/lib/core/bytes';
import { linkKeys } from '@/lib/core/keys/link';

// The requests whose letters are pinned in test/released. They are written out here, and not made by
// the wizard's code, so that they stay the same when the wizard changes.

export const SECRET = '1'.repeat(35);
const TIME = '2027-03-05T09:30:00Z';

const PLAIN = {
  v: 1,
  template: 'request-1',
  case: '0123456789abcdefghjk',
  origin: 'https://handback.example',
  instanceKey: 'a'.repeat(64),
  practice: false,
  time: TIME,
  controller: { name: 'Acme GmbH', postalAddress: [] },
  answerer: { kind: 'domain', domain: 'acme.example' },
  person: { name: 'Erika Mustermann', email: 'erika@person.example', postalAddress: [] },
  identifiers: [],
  scope: { access: false, categories: [] },
  formats: [],
  recipients: [{ fingerprint: 'b'.repeat(40) }],
  link: linkKeys(SECRET).commitment,
};

const eid = (level, person, more = {}) => ({
  provider: 'Example eID',
  level,
  time: TIME,
  person: { givenName: 'Erika', familyName: 'Mustermann', ...person },
  ...more,
});
const longAddress = Array(5).fill('W'.repeat(100));

/** Between them, these use every text of the template, every font, and page breaks. */
export const SAMPLES = {
  plain: {},
  everything: {
    statement: {
      practice: true,
      controller: { name: 'Acme GmbH', postalAddress: ['Beispielstraße 1', '50667 Köln'] },
      answerer: { kind: 'address', address: 'dpo@acme.example' },
      identifiers: [{ label: 'Customer number', value: 'K-4711' }],
      scope: {
        access: true,
        categories:
          'account content messages contacts transactions activity location devices'.split(' '),
        details: "Rides in 2026: {host} <b>'{x}'</b> $& \\",
      },
      formats: ['csv', 'json', 'xml'],
      supersedes: '1'.repeat(20),
      follows: { case: '2'.repeat(20), origin: 'https://earlier.example', day: '2027-01-04' },
      receiver: { name: 'Next Ltd', address: 'in@next.example', fingerprint: 'd'.repeat(40) },
    },
    proven: {
      passkey: true,
      eid: eid('high', { birthDate: '1984-08-12' }, { wallet: { device: 'other' } }),
    },
  },
  scripts: {
    statement: {
      person: { ...PLAIN.person, name: 'Żaneta Γιώργος Йордан Nguyễn محمد (שרה) 王芳' },
      formats: ['json'],
    },
    proven: { eid: eid('low') },
  },
  longest: {
    statement: {
      controller: { name: 'Acme '.repeat(40).trim(), postalAddress: longAddress },
      person: { ...PLAIN.person, name: 'W'.repeat(200), postalAddress: longAddress },
      identifiers: Array(5).fill({ label: 'W'.repeat(60), value: 'W'.repeat(120) }),
      scope: { access: true, categories: [], details: 'W'.repeat(500) },
    },
    proven: { eid: eid('substantial') },
  },
};

/** Returns a sample in the shape of a verified request. */
export const sampleRequest = ({ statement, proven }, language) => ({
  statement: { ...PLAIN, ...statement, language },
  bytes: utf8('{}'),
  hash: 'c'.repeat(64),
  proofs: {
    eid: { token: 'e', attestation: 'a.b.c' },
    mailbox: 'd.e.f',
    v: 1,
  },
  proven: {
    mailbox: { address: PLAIN.person.email, confirmedAt: TIME },
    passkey: false,
    ...proven,
  },
});
