import { join } from 'node:path';
import * as openpgp from 'openpgp';
import OpenTimestamps from 'opentimestamps';
import { expect, test } from 'vitest';
import { buildReceipt } from '@/lib/client/company/receipt';
import { sha256 } from '@/lib/core/keys/hash';
import { readPdf } from '@/lib/core/pdf/read';
import { HOUR } from '@/lib/core/time';
import { installedFonts } from '@/lib/server/fonts';
import { attachment, linkIn } from './support/services';
import { filesIn, lacks, pdfText, PYTHON, runOn } from './support/tools';
import { COMPANY, source, startWorld } from './support/world';

test.skipIf(lacks('pdfsig', 'qpdf', 'zbarimg'))(
  'pdfsig, qpdf and a QR reader accept the letter',
  async () => {
    const world = await startWorld();
    await world.request();
    const mail = world.lastMail(COMPANY);
    const files = { 'a.pdf': attachment(mail, /pdf$/) };

    const report = runOn(files, 'pdfsig', '-nocert', 'a.pdf');
    for (const line of ['ETSI.CAdES.detached', 'Total document signed', 'Signature is Valid'])
      expect(report).toContain(line);
    expect(runOn(files, 'qpdf', '--check', 'a.pdf')).toContain(
      'No syntax or stream encoding errors',
    );
    expect(runOn(files, 'pdfdetach', '-list', 'a.pdf')).toMatch(
      /2 embedded files\n.*proofs\.json\n.*statement\.json/,
    );
    expect(
      runOn(
        files,
        'sh',
        '-c',
        'pdftoppm -r 200 a.pdf page && zbarimg -q --raw page*.ppm || true',
      ).trim(),
    ).toBe(linkIn(mail.parsed.text));
  },
);

test.skipIf(lacks('python3-dkim'))(
  'python3-dkim passes every mail, and no altered one',
  async () => {
    const world = await startWorld();
    await world.request({ name: 'Żaneta Ħili 王芳' });
    const script = `import dkim, sys
lookup = lambda name, timeout=5: sys.argv[2].encode() if name.decode().rstrip('.') == sys.argv[1] else None
print(dkim.verify(open('mail.eml', 'rb').read(), dnsfunc=lookup))`;
    const { name, record } = world.describe().dkim;
    const verdict = (raw) => runOn({ 'mail.eml': raw }, PYTHON, '-c', script, name, record).trim();
    expect(world.mails.map(({ raw }) => verdict(raw))).toEqual(['True', 'True', 'True']);
    expect(
      verdict(
        Buffer.from(world.lastMail(COMPANY).raw)
          .toString()
          .replace('Reply-To: erika', 'Reply-To: eve'),
      ),
    ).toBe('False');
  },
);

async function pendingAndAnchored() {
  const world = await startWorld();
  const sent = await world.request();
  const digest = sha256(sent.signed.submission.letter);
  const pending = (await sent.record()).stamps.get(digest).ots;
  await world.pass(2 * HOUR);
  return {
    digest,
    uri: world.calendar.url,
    proofs: [pending, (await sent.record()).stamps.get(digest).ots],
  };
}

test.skipIf(lacks('python3-opentimestamps'))(
  'python3-opentimestamps reads our proofs and writes them back the same',
  async () => {
    const { digest, proofs } = await pendingAndAnchored();
    const script = `from opentimestamps.core.serialize import *
from opentimestamps.core.timestamp import DetachedTimestampFile
data = open('a.ots', 'rb').read()
proof = DetachedTimestampFile.deserialize(BytesDeserializationContext(data))
out = BytesSerializationContext()
proof.serialize(out)
print(proof.file_digest.hex(), out.getbytes() == data, *sorted(type(a).__name__ for _, a in proof.timestamp.all_attestations()))`;
    expect(proofs.map((proof) => runOn({ 'a.ots': proof }, PYTHON, '-c', script).trim())).toEqual([
      `${digest} True PendingAttestation`,
      `${digest} True BitcoinBlockHeaderAttestation PendingAttestation`,
    ]);
  },
);

// Only the package's parser is used, because its `verify` contacts public hosts.
test('the opentimestamps package reads our proofs', async () => {
  const { digest, uri, proofs } = await pendingAndAnchored();
  const [pending, anchored] = proofs.map((proof) =>
    OpenTimestamps.info(OpenTimestamps.DetachedTimestampFile.deserialize(Array.from(proof))),
  );
  expect(pending).toContain(`File sha256 hash: ${digest}`);
  expect(pending).toContain(`PendingAttestation('${uri}')`);
  expect(anchored).toContain('BitcoinBlockHeaderAttestation(0)');
});

test('plain openpgp decrypts a stored segment with the exported case key', async () => {
  const world = await startWorld();
  const sent = await world.request();
  await world.deliver(sent, [source('a', 'first, '), source('b', 'second')]);
  const [, binaryMessage] = Object.entries(filesIn(join(world.dataDir, 'blobs'))).find(([path]) =>
    path.includes('/0-'),
  );
  const message = await openpgp.readMessage({ binaryMessage });
  expect(message.packets.at(-1)).toMatchObject({
    version: 2,
    cipherAlgorithm: openpgp.enums.symmetric.aes256,
    aeadAlgorithm: openpgp.enums.aead.gcm,
    chunkSizeByte: 12,
  });
  const decryptionKeys = await openpgp.readPrivateKey({ armoredKey: sent.own.entry.caseKey });
  expect((await openpgp.decrypt({ message, decryptionKeys })).data).toBe('first, second');
});

test.skipIf(lacks('gpg'))('GnuPG reads the exported case key, which names nobody', async () => {
  const { own } = await (await startWorld({ start: '2026-01-05T09:30:00Z' })).request();
  const listing = runOn(
    { 'key.asc': own.entry.caseKey },
    'gpg',
    '--homedir',
    '.',
    '--no-autostart',
    '--with-colons',
    '--show-keys',
    'key.asc',
  );
  expect(listing).toContain(own.statement.recipients[0].fingerprint.toUpperCase());
  expect(listing.match(/^uid.*/gm)).toEqual([expect.stringContaining(':Handback case key:')]);
});

test.skipIf(lacks('qpdf', 'pdftotext'))(
  'a receipt lists the files, and carries the signed and stamped event',
  async () => {
    const world = await startWorld();
    const { incoming, answer, event } = await world.deliver(await world.request(), [
      source('line\nbreak 🦄.csv', 'abc'),
    ]);
    const receipt = await buildReceipt(incoming, answer, installedFonts);
    expect(runOn({ 'a.pdf': receipt }, 'qpdf', '--check', 'a.pdf')).toContain('No syntax');
    expect(pdfText(receipt)).toContain('line break [U+1F984].csv (3 bytes)');

    const zip = { 'a.zip': (await readPdf(receipt)).attachment('evidence.zip') };
    const script = `import zipfile, hashlib
z = zipfile.ZipFile('a.zip')
sha = lambda *names: hashlib.sha256(b''.join(z.read('events/0002/' + name) for name in names)).hexdigest()
print(sha('event.jws'), z.read('events/0002/event.jws.ots')[33:65].hex(), sha('manifest.json.salt', 'manifest.json'))`;
    expect(runOn(zip, PYTHON, '-c', script).trim().split(' ')).toEqual([
      event.hash,
      event.hash,
      event.parts['manifest.json'],
    ]);
  },
);
