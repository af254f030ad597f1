import { describe, expect, test } from 'vitest';
import { installedFonts } from '@/lib/server/fonts';
import { lacks, pdfText, runOn } from '@/test/support/tools';
import { utf8 } from '../bytes';
import { sha256 } from '../keys/hash';
import { linkKeys } from '../keys/link';
import { LANGUAGE_CODES } from '../text/language';
import { EMPTY_DRAFT, readDraft } from './draft';
import { renderLetter } from './letter';
import { CATEGORIES } from './terms';

const SECRET = '1'.repeat(35);
const TIME = '2027-03-05T09:30:00Z';

function letterFor(changes = {}) {
  const draft = {
    ...EMPTY_DRAFT,
    companyName: 'Acme GmbH',
    companyEmail: 'dpo@acme.example',
    country: 'DE',
    name: 'Erika Mustermann',
    email: 'erika@person.example',
    ...changes,
  };
  const { content, problems } = readDraft(draft);
  expect(problems).toEqual([]);
  const statement = {
    ...content,
    template: 'request-1',
    case: '0123456789abcdefghjk',
    origin: 'https://handback.example',
    instanceKey: 'a'.repeat(64),
    time: TIME,
    language: content.language ?? 'en',
    recipients: [{ fingerprint: 'b'.repeat(40) }],
    link: linkKeys(SECRET).commitment,
  };
  const proven = { mailbox: { address: draft.email, confirmedAt: TIME }, passkey: true };
  return renderLetter(
    { statement, bytes: utf8('{}'), hash: 'c'.repeat(64), proofs: { v: 1 }, proven },
    SECRET,
    installedFonts,
  );
}

// The next two tests cover the path from the wizard's draft to the letter.
// test/released-formats.test.ts pins every text.
test('template request-1 renders to the same bytes as ever', async () => {
  expect(sha256(await letterFor({ name: 'Żaneta محمد 王芳', access: true }))).toMatchInlineSnapshot(
    `"aa8778440e9da2d027bf8a9aab4cab634f1f0b730ce3e03e0a3f9b8ed9001e79"`,
  );
});

test('and so it does in every language', async () => {
  const digests = [];
  for (const language of LANGUAGE_CODES) {
    const letter = await letterFor({
      language,
      access: true,
      everything: false,
      categories: CATEGORIES,
    });
    digests.push(`${language} ${sha256(letter).slice(0, 32)}`);
  }
  expect(digests).toMatchInlineSnapshot(`
    [
      "da 60c763ea8bdc43de461d15782321520a",
      "de 31cd10c41ce217fcefa0782e35d3768e",
      "en efdef1520b0c65c0f066ab01e3769e28",
      "es 627973b40513f960068debe62aeb4c11",
      "fr aed560923b7a5740210e0f570f8ec2cd",
      "it 5c0043bd2a9cf156d6e9ad4739ecc8a4",
      "nl bd0421bb8402194e79f08d859ceff217",
      "pl c6d62bdb1fa146e7f5f76414b3cfa4f1",
      "ro fa6388487d67194942ef307daff14ea4",
    ]
  `);
});

test('a glyph that no font has is named', async () => {
  await expect(letterFor({ name: 'சுந்தர்' })).rejects.toMatchObject({
    code: 'glyph-missing',
    details: { characters: expect.stringContaining('U+0B9A') },
  });
});

describe.skipIf(lacks('pdftotext', 'pdftoppm'))('as Poppler reads and draws it', () => {
  /** Each word's box on the first page, in points. */
  const wordsOf = (pdf) =>
    Array.from(
      runOn({ 'a.pdf': pdf }, 'pdftotext', '-bbox', 'a.pdf', '-').matchAll(
        /xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.+?)</g,
      ),
      ([, ...fields]) => ({
        box: fields.slice(0, 4).map(Number),
        text: fields[4],
      }),
    );

  /**
   * Returns the share of a word's pixel columns that hold ink. A fault in font subsetting leaves
   * the extracted text correct but the page blank, so only the pixels show it.
   */
  function inkOf(pdf, [left, top, right, bottom]) {
    const [x, y, width, height] = [left, top + 2, right - left, bottom - top - 4].map((points) =>
      Math.round(points * 4),
    );
    const dump = runOn(
      { 'a.pdf': pdf },
      'sh',
      '-c',
      `pdftoppm -gray -r 288 -f 1 -l 1 -x ${x} -y ${y} -W ${width} -H ${height} a.pdf | base64`,
    );
    const pixels = Buffer.from(dump, 'base64').subarray(-width * height);
    return (
      new Set(
        Array.from(pixels.keys())
          .filter((i) => pixels[i] < 128)
          .map((i) => i % width),
      ).size / width
    );
  }

  test.each([
    'Ștefan Țăranu',
    'Żaneta Ħili',
    'Γιώργος',
    'Йордан',
    'Nguyễn',
    'Nguyễn'.normalize('NFD'),
    'محمد',
    '王芳',
  ])('%s', async (name) => {
    const pdf = await letterFor({ name });
    const letters = (text) => [...text.normalize('NFKC')].sort().join('');
    for (const word of name.split(' ')) {
      const drawn = wordsOf(pdf).find(({ text }) => letters(text) === letters(word));
      expect(inkOf(pdf, drawn.box)).toBeGreaterThan(0.6);
    }
    expect(pdfText(pdf).normalize('NFKC')).toContain(name.normalize('NFC'));
  });

  test('a company name of 105 characters, and every field at its longest, stay inside the margins', async () => {
    const companyName =
      'Allgemeine Rechtsschutzversicherungsgesellschaft für Datenverarbeitung und Telekommunikation mbH & Co. KG';
    expect(companyName).toHaveLength(105);
    const address = Array(5).fill('W'.repeat(100)).join('\n');
    const identifiers = Array(5).fill({ label: 'W'.repeat(60), value: 'W'.repeat(120) });
    const pdf = await letterFor({
      companyName,
      name: 'W'.repeat(200),
      address,
      companyAddress: address,
      identifiers,
      details: 'W'.repeat(500),
    });
    expect(pdfText(pdf)).toContain(companyName);
    expect(
      wordsOf(pdf).filter(
        ({ box: [left, top, right, bottom] }) =>
          left < 60 || right > 535 || top < 50 || bottom > 810,
      ),
    ).toEqual([]);
  });

  test('PDF syntax and message placeholders in a field stay text', async () => {
    const details = ") Tj ET /ByteRange [0 1 2 3] {host} <b>'{x}'</b> \\";
    expect(pdfText(await letterFor({ details: details.replace(' ', '\r\n') }))).toContain(details);
  });
});
