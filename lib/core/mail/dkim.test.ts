import { generateKeyPairSync } from 'node:crypto';
import PostalMime from 'postal-mime';
import { describe, expect, test } from 'vitest';
import { bytesOf } from '@/test/support/bundles';
import { lacks, PYTHON, runOn } from '@/test/support/tools';
import { verifyDkim } from './dkim';
import { draftMail } from './draft-mail';

const MAIL =
  'From: a@one.example\r\nTo:  b@two.example \r\nSubject: Folded\r\n\tover  two lines\r\n\r\nText \t with space \r\n\r\n\r\n';

describe.skipIf(lacks('python3-dkim'))('mail that python3-dkim signed', () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const dns = {
    name: 's._domainkey.one.example',
    record: `v=DKIM1; p=${publicKey.export({ type: 'spki', format: 'der' }).toString('base64')}`,
  };
  const signed = (options) => {
    const script = `import dkim, sys
sys.stdout.buffer.write(dkim.sign(open('mail', 'rb').read(), b's', b'one.example', open('key', 'rb').read(), ${options}))`;
    return (
      runOn(
        { mail: MAIL, key: privateKey.export({ type: 'pkcs1', format: 'pem' }) },
        PYTHON,
        '-c',
        script,
      ) + MAIL
    );
  };
  const outcome = (mail) => verifyDkim(bytesOf(mail), dns).catch(({ code }) => code);

  test.each(['simple/simple', 'relaxed/simple', 'relaxed/relaxed'])(
    'verifies as %s, until it is changed',
    async (form) => {
      const mail = signed(`canonicalize=b'${form}'.split(b'/')`);
      expect(await outcome(mail)).toBe('one.example');
      for (const altered of [
        mail.replace('Text', 'Next'),
        mail.replace('b@two', 'c@two'),
        `${mail}more\r\n`,
        `Cc: c@two.example\r\n${mail}`,
        `X: y\nSubject: z\r\n${mail}`,
      ]) {
        expect(await outcome(altered)).toBe('dkim-invalid');
      }
      expect(await outcome(`subject: Other\r\n${mail}`)).toBe('mail-duplicate-header');
    },
  );

  test('is refused when the signature leaves out the recipient, or the end of the body', async () => {
    expect(await outcome(signed("include_headers=[b'from', b'subject']"))).toBe('dkim-invalid');
    expect(await outcome(signed('length=True'))).toBe('dkim-invalid');
  });
});

test('a draft mail reads back as it was written, with its subject on one line', async () => {
  const subject = `Complaint: ${'Żółć 🦄 '.repeat(20)}\r\nBcc: spy@evil.example`;
  const file = draftMail({
    to: 'dpa@authority.example',
    subject,
    text: 'Line\n--handback--\n',
    pdf: { name: 'a.pdf', bytes: Uint8Array.of(1, 2, 3) },
  });
  const mail = await PostalMime.parse(file);
  expect(mail).toMatchObject({
    subject: subject.replace(' \r\n', ' '),
    to: [{ address: 'dpa@authority.example' }],
    text: expect.stringContaining('--handback--'),
  });
  expect(mail.bcc).toBeUndefined();
  expect(new Uint8Array(mail.attachments[0].content)).toEqual(Uint8Array.of(1, 2, 3));
  expect(Math.max(...file.split('\r\n').map((line) => line.length))).toBeLessThan(100);
});
