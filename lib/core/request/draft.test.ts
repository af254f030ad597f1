import { expect, test } from 'vitest';
import { draftOf, EMPTY_DRAFT, readDraft } from './draft';

const SOUND = {
  ...EMPTY_DRAFT,
  companyName: 'Acme',
  companyEmail: 'dpo@acme.example',
  country: 'other',
  name: 'Erika',
  email: 'e@person.example',
};

test.each([
  [{ name: ' \u200b' }, 'name', 'missing'],
  [{ companyName: 'x'.repeat(201) }, 'companyName', 'too-long'],
  [{ name: 'x'.repeat(201) }, 'name', 'too-long'],
  [{ details: 'x'.repeat(501) }, 'details', 'too-long'],
  [{ identifiers: [{ label: 'x'.repeat(61), value: '7' }] }, 'identifiers.0.label', 'too-long'],
  [{ identifiers: [{ label: 'No.', value: 'x'.repeat(121) }] }, 'identifiers.0.value', 'too-long'],
  [
    {
      channel: 'webform',
      companyDomain: 'acme.example',
      webform: 'https://acme.example/'.padEnd(501, 'x'),
    },
    'webform',
    'too-long',
  ],
  [{ email: 'DPO@acme.example' }, 'email', 'same-address'],
  [{ address: 'a\n'.repeat(6) }, 'address', 'too-many-lines'],
  [{ address: 'a'.repeat(101) }, 'address', 'line-too-long'],
  [
    {
      identifiers: [
        { label: '', value: '' },
        { label: '', value: '7' },
      ],
    },
    'identifiers.1.label',
    'missing',
  ],
  [{ everything: false }, 'categories', 'missing'],
])('%j is one named problem', (changes, field, kind) => {
  expect(readDraft({ ...SOUND, ...changes }).problems).toMatchObject([{ field, kind }]);
});

test('a sent request becomes the draft that gives it again', () => {
  const { content } = readDraft({
    ...SOUND,
    address: '1 Road\r\n\r\n Town ',
    everything: false,
    categories: ['location'],
    details: 'a\nb',
  });
  expect(content.person.postalAddress).toEqual(['1 Road', 'Town']);
  expect(readDraft(draftOf(content))).toEqual({ content, problems: [] });
});
