import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { lacks, runOn } from './support/tools';

const read = (path) => readFileSync(`test/vectors/v1/${path}`);
const script = Array.from(
  readFileSync('docs/evidence.md', 'utf8').matchAll(/^```sh\n([^]*?)^```/gm),
  ([, block]) => block,
).join('');
const trusted = {
  'handback.json': read('trust/handback.json'),
  'authority.pem': read('trust/authority.pem'),
};

const follow = (files, steps = script) => runOn({ ...trusted, ...files }, 'sh', '-c', steps);
const onBundle = (path) =>
  follow(
    { 'evidence.zip': read(path) },
    script.replace(/^pdfdetach .* complaint.pdf$/m, 'mv evidence.zip attached'),
  );

describe.skipIf(lacks('pdfsig', 'qpdf', 'openssl', 'gpgv', 'jq', 'unzip', 'python3-dkim'))(
  'the commands in docs/evidence.md',
  () => {
    test('pass a complaint', () => {
      const output = follow({ 'complaint.pdf': read('complaint.pdf') });
      for (const line of [
        'OK letter attested',
        'Verified OK',
        'OK nothing more as of 2026-04-20',
        'mail.eml DKIM',
        'OK events/0002/message.sig',
        'Verification: OK',
      ]) {
        expect(output).toContain(line);
      }
      expect(onBundle('extended-and-delivered.zip')).toContain('OK events/0004/answerer.json');
      expect(onBundle('identified.zip')).toContain('OK login of {"givenName":"Erika"');
    });

    test('check a complaint’s signed pages', () => {
      const stored = (name) => readFileSync(`test/stored/v1.1/${name}`);
      const files = { 'handback.json': stored('complaint-key.json') };
      const pdf = stored('complaint.pdf');
      expect(follow({ ...files, 'complaint.pdf': pdf })).toContain('OK pages');
      const changed = Buffer.from(
        pdf.toString('latin1').replace('/MediaBox [ 0 0 5', '/MediaBox [ 0 0 4'),
        'latin1',
      );
      expect(() => follow({ ...files, 'complaint.pdf': changed })).toThrow('BAD signature');
    });

    test('do not let the complaint replace the key that is trusted', () => {
      const steps = `qpdf sound.pdf --add-attachment forged --key=handback.json --filename=handback.json -- complaint.pdf\n${script}`;
      expect(follow({ 'sound.pdf': read('complaint.pdf'), forged: '{}' }, steps)).toContain(
        'Verification: OK',
      );
    });

    test.each([
      'edited-letter',
      'edited-event',
      'shortened-chain',
      'edited-reasons',
      'no-salt',
      'wrong-answering-address',
      'operator-altered-mail-body',
      'note-signed-by-stranger',
      'token-without-usage',
    ])('stop at %s', (name) => {
      expect(() => onBundle(`invalid/${name}.zip`)).toThrow('Command failed');
    });
  },
);
